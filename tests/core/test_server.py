import asyncio
import io
from unittest.mock import AsyncMock, Mock

import pytest
from uvicorn.config import Config
from uvicorn.server import ServerState

from fairfeed_web.core.server import Server, gateway
from fairfeed_web.core.server.worker import Connection

CADDY_KEEPS = 120  # seconds, an idle connection
TOKEN = "a token that is long enough"
POST = b"POST / HTTP/1.1\r\nContent-Length: 2\r\n\r\n"


@pytest.mark.django_db
@pytest.mark.parametrize("host", ["web:8000", "10.0.0.7", "fairfeed_web_1"])
def test_only_the_monitors_pages_answer_under_an_internal_name(client, settings, host):
    settings.METRICS_TOKEN, settings.SECURE_SSL_REDIRECT = TOKEN, True

    def status(path, **headers):
        return client.get(path, headers={"Host": host, **headers}).status_code

    assert status("/healthz") == status("/metrics", Authorization=f"Bearer {TOKEN}") == 200
    assert status("/metrics") == 401
    assert status("/") == status("/healthz/") == status("/admin/login/") == 400


@pytest.mark.django_db
def test_pages_cannot_be_framed(client):
    response = client.get("/")
    assert response["X-Frame-Options"] == "DENY"
    assert "frame-ancestors 'none'" in response["Content-Security-Policy"]


def closes_after(*parts):
    """The seconds until a connection that has sent these parts is dropped. It is answered at once."""

    async def refuse(scope, receive, send):
        await send({"type": "http.response.start", "status": 413})
        await send({"type": "http.response.body"})

    async def talk():
        keep_alive = Server("127.0.0.1", 0, 1).cfg.keepalive
        config = Config(refuse, log_config=None, ws="none", timeout_keep_alive=keep_alive)
        connection = Connection(config, ServerState(), {})
        connection.connection_made(Mock(is_closing=lambda: False, get_extra_info=lambda *name: None))
        for part in parts:
            connection.data_received(part)
            await asyncio.sleep(0.01)
        timers = filter(None, [connection.waiting, connection.timeout_keep_alive_task])
        return min(timer.when() for timer in timers) - connection.loop.time()

    return asyncio.run(talk())


@pytest.mark.parametrize(
    "parts", [[], [POST + b"{}"], [POST, b"{}"]], ids=["unused", "used", "refused early"]
)
def test_the_proxy_drops_an_idle_connection_before_the_server_does(parts):
    assert CADDY_KEEPS + 10 < closes_after(*parts) < 300


@pytest.mark.parametrize("parts", [[b"POST / HT"], [POST + b"{}", b"POST / HT"], [POST, b"{"]])
def test_a_request_that_stalls_is_dropped_after_a_minute(parts):
    assert closes_after(*parts) == pytest.approx(gateway.SILENCE, abs=5)


def test_line_ends_alone_keep_no_connection_open():
    assert closes_after(POST + b"{}", b"\r\n") < 300


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("is_signed_in", "kept"), [(False, 1_100_000), (True, 9_000_000)])
def test_a_large_upload_is_heard_out_but_stored_only_for_staff(admin_client, is_signed_in, kept):
    parts = [{"type": "http.request", "body": b"a" * 100_000, "more_body": n > 0} for n in range(90)]
    cookie = admin_client.cookies["sessionid"].value if is_signed_in else "a" * 32
    scope = {
        "method": "POST",
        "path": "/admin/",
        "raw_path": b"/admin/",
        "query_string": b"",
        "http_version": "1.1",
    }
    scope |= {
        "server": ("localhost", 80),
        "client": None,
        "headers": [(b"cookie", f"sessionid={cookie}".encode())],
    }
    stored = []

    def application(environ, start):
        stored.append(len(environ["wsgi.input"].read()))
        start("200 OK", [])
        return io.BytesIO()

    asyncio.run(gateway.Gateway(application)(scope, AsyncMock(side_effect=lambda: parts.pop()), AsyncMock()))
    assert (stored, parts) == ([kept], [])
