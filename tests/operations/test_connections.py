"""What proxies, monitors and unusual clients send to the server, and what it does while requests wait."""

import http.client
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest

from fairfeed_web.core.server.gateway import QUICK_THREADS
from tests.operations.clients import Browser, ok
from tests.processes import PROGRAM, answers, free_port, running, wait_until

H2C = "Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n"
BODY = '{"value": 1}'


def connect(site):
    return socket.create_connection(("127.0.0.1", urlsplit(site.url).port), 20)


def answer(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    response.read()
    return response


def test_an_idle_connection_is_kept_for_the_proxy(on_sqlite):
    with connect(on_sqlite) as connection:
        for pause in (0, 5.5):  # uvicorn's own limit is 5 seconds
            time.sleep(pause)
            connection.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert answer(connection).status == 200


@pytest.mark.parametrize("pause", [0, 0.1])
@pytest.mark.parametrize(
    ("headers", "body"),
    [
        (f"{H2C}Content-Length: 12", BODY),
        (f"{H2C}Transfer-Encoding: chunked", f"c\r\n{BODY}\r\n0\r\n\r\n"),
        ("Connection: close, upgrade\r\nUpgrade: websocket\r\nContent-Length: 12", BODY),
    ],
    ids=["h2c", "chunked", "closing"],
)
def test_a_request_that_offers_another_protocol_keeps_its_body(on_sqlite, headers, body, pause):
    citizen = (round := on_sqlite.open_round()).join()
    head = (
        f"PUT {round.api}ratings/{round.ids[0]}/ HTTP/1.1\r\nHost: localhost\r\n"
        f"Authorization: Bearer {citizen.token}\r\nContent-Type: application/json\r\n{headers}\r\n\r\n"
    )
    with connect(on_sqlite) as connection:
        for _ in range(1 if "close" in headers else 2):
            for part in [head, body] if pause else [head + body]:
                connection.sendall(part.encode())
                time.sleep(pause)
            assert answer(connection).status == 200
    assert citizen.ratings() == {round.ids[0]: 1}


def test_a_request_for_a_tunnel_is_refused(on_sqlite):
    with connect(on_sqlite) as connection:
        connection.sendall(f"CONNECT /healthz/ HTTP/1.1\r\nHost: localhost\r\n{H2C}\r\n".encode())
        assert answer(connection).status in (400, 404)


@pytest.mark.parametrize("path", ["/admin/login/", "/lab/"])
@pytest.mark.parametrize("cookie", ["", "sessionid=" + "a" * 32])
def test_a_large_upload_leads_somebody_who_has_not_signed_in_to_the_login(on_sqlite, path, cookie):
    head = (
        f"POST {path} HTTP/1.1\r\nHost: localhost\r\nCookie: {cookie}\r\n"
        "Content-Type: multipart/form-data; boundary=x\r\nContent-Length: 5000000\r\n\r\n"
    )
    with connect(on_sqlite) as connection:
        connection.sendall(head.encode() + b"a" * 5_000_000)
        response = answer(connection)
    assert (response.status, response.headers["Location"].endswith(f"/login/?next={path}")) == (302, True)


def test_a_large_upload_by_staff_is_read_to_its_end(on_sqlite):
    clerk = Browser(on_sqlite.url).log_in()
    token = clerk.headers.pop("X-CSRFToken")
    parts = [("file", ("list.csv", b"a" * 3_000_000)), ("csrfmiddlewaretoken", (None, token))]
    assert clerk.post("/admin/logout/", files=parts, allow_redirects=False).status_code in (200, 302)
    assert clerk.get("/admin/", allow_redirects=False).status_code == 302


@pytest.mark.parametrize("crowd", [QUICK_THREADS, 20])
def test_ratings_that_wait_for_a_lock_hold_up_no_feed_page_or_health_check(install, crowd):
    site = install("postgresql")
    round = site.open_round()
    with site.serving(workers=1), ThreadPoolExecutor(crowd + 1) as pool:
        (first, second, *_), citizens = round.ids, [round.join() for _ in range(crowd)]
        ok(round.join().rate(first, 1))

        def others():
            assert Browser(site.url).get("/healthz").ok
            assert Browser(site.url).get(f"/r/{round.slug}/").ok
            newcomer = round.join()
            assert ok(newcomer.call("GET", "feed/"))["cards"]
            if crowd == QUICK_THREADS:
                ok(newcomer.rate(second, 1))

        with site.connect() as connection, connection.transaction():
            connection.execute("SELECT 1 FROM feed_tally WHERE proposal_id = %s FOR UPDATE", [first])
            ratings = [pool.submit(citizen.rate, first, 1) for citizen in citizens]
            wait_until(lambda: site.waiting_for_locks() >= QUICK_THREADS)
            pool.submit(others).result(15)
            assert not any(rating.done() for rating in ratings)
        assert [rating.result().status_code for rating in ratings] == [200] * crowd
    assert round.audit() == (crowd + 1 + (crowd == QUICK_THREADS),) * 2


def test_the_server_listens_on_ipv6(install):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("This computer has no IPv6")
    site, port = install("sqlite"), free_port()
    command = [*PROGRAM, "serve", "--host=::1", f"--port={port}", "--workers=1"]
    with running(command, log := site.folder / "log", site.shell_environment()) as server:
        wait_until(lambda: server.poll() is not None or answers(f"http://[::1]:{port}/healthz"))
        assert server.poll() is None, log.read_text()
        assert Browser(f"http://[::1]:{port}").get("/").ok
    assert f"http://[::1]:{port}/" in log.read_text()
