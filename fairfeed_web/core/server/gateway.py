"""From ASGI to Django's WSGI. A request gets a thread only once all of it is here, and loses it before it is sent."""

import asyncio
import sys
from collections.abc import Awaitable, Callable
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from urllib.parse import unquote_to_bytes

from django.db import Error, close_old_connections

from fairfeed_web.core.db.connections import drop_dead_connection
from fairfeed_web.core.server._threads import PATIENT_THREADS, QUICK, QUICK_THREADS, THREADS, Threads
from fairfeed_web.core.web import _bodies

__all__ = ["PATIENT_THREADS", "QUICK", "QUICK_THREADS", "THREADS", "Gateway"]

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]

SILENCE = 60  # seconds between two parts of a request
# Caddy keeps an idle connection for 120 seconds, and answers 502 if it is dropped just as a post is sent.
IDLE = 150
IN_MEMORY = 64_000  # bytes; a longer body waits on disk
LOOPBACK = ("127.0.0.1", "::1")


class Gateway:
    def __init__(self, application: Callable[..., Any]) -> None:
        self.application = application
        self.threads = Threads()

    async def __call__(
        self, scope: Message, receive: Receive, send: Callable[[Message], Awaitable[None]]
    ) -> None:
        with SpooledTemporaryFile(IN_MEMORY) as body:
            try:
                is_whole = await self._receive(scope, receive, body)
            except (TimeoutError, ConnectionError):
                status, headers, content = (
                    408,
                    [(b"connection", b"close")],
                    b"The request did not arrive whole.\n",
                )
            else:
                status, headers, content = await self.threads.run(
                    scope["method"], scope["path"], partial(self._answer, scope, body, is_whole)
                )
        await send({"type": "http.response.start", "status": status, "headers": headers})
        await send({"type": "http.response.body", "body": content})

    async def _receive(self, scope: Message, receive: Receive, body: IO[bytes]) -> bool:
        """Whether all of the body is here. Who sends it is asked only once it is longer than a citizen's may be."""
        if _bodies.takes_a_picture(scope["path"]) and _announced(scope) > _bodies.public_limit(scope["path"]):
            return False
        if await _read(receive, body, _bodies.public_limit(scope["path"])):
            return True
        limit = _bodies.body_limit(scope["path"])
        if limit <= body.tell():
            return False
        if await self.threads.run(scope["method"], scope["path"], partial(_is_from_staff, scope)):
            return await _read(receive, body, limit)
        # Heard out but not kept. A proxy would cut off a clerk whose session has ended, before she got the answer.
        await _read(receive, None, limit - body.tell())
        return False

    def _answer(
        self, scope: Message, body: IO[bytes], is_whole: bool
    ) -> tuple[int, list[tuple[bytes, bytes]], bytes]:
        started: list[Any] = []
        environ = _environ(scope, body) | {_bodies.CUT_SHORT: not is_whole}
        parts = self.application(environ, lambda status, headers: started.extend((status, headers)))
        try:
            content = b"".join(parts)
        finally:
            parts.close()
        headers = [(name.encode("latin-1"), value.strip().encode("latin-1")) for name, value in started[1]]
        return int(started[0][:3]), headers, content


async def _read(receive: Receive, body: IO[bytes] | None, limit: int) -> bool:
    """Up to a little past the limit, which is enough for Django to refuse it in its own words."""
    length = body.tell() if body else 0
    while length <= limit:
        async with asyncio.timeout(SILENCE):
            message = await receive()
        if message["type"] == "http.disconnect":
            raise ConnectionError
        length += body.write(message["body"]) if body else len(message["body"])
        if not message["more_body"]:
            return True
    return False


def _announced(scope: Message) -> int:
    """The body's length, which the server has checked to be a number."""
    return int(dict(scope["headers"]).get(b"content-length", 0))


def _is_from_staff(scope: Message) -> bool:
    cookies = b"; ".join(value for name, value in scope["headers"] if name == b"cookie")
    drop_dead_connection()
    try:
        return _bodies.is_from_staff(cookies.decode("latin-1"))
    except Error:
        return False
    finally:
        close_old_connections()


def _environ(scope: Message, body: IO[bytes]) -> dict[str, Any]:
    (host, port), client = scope["server"], (scope["client"] or ("",))[0]
    client = client.removeprefix("::ffff:") if "." in client else client  # IPv4, on a socket for both kinds
    environ: dict[str, Any] = {}
    for raw_name, raw_value in scope["headers"]:
        if b"_" not in raw_name:  # or X_Forwarded_For could pass for the proxy's header
            name, value = (
                "HTTP_" + raw_name.decode("latin-1").upper().replace("-", "_"),
                raw_value.decode("latin-1"),
            )
            environ[name] = (
                environ[name] + ("; " if name == "HTTP_COOKIE" else ",") + value if name in environ else value
            )
    is_secure = client in LOOPBACK and environ.get("HTTP_X_FORWARDED_PROTO") == "https"
    environ |= {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(scope["raw_path"]).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "CONTENT_TYPE": environ.pop("HTTP_CONTENT_TYPE", ""),
        "CONTENT_LENGTH": environ.pop("HTTP_CONTENT_LENGTH", str(body.tell())),
        "REMOTE_ADDR": client,
        "SERVER_NAME": f"[{host}]" if ":" in host else host,
        "SERVER_PORT": str(port),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "wsgi.input": body,
        "wsgi.errors": sys.stderr,
        "wsgi.url_scheme": "https" if is_secure else "http",
    }
    body.seek(0)
    return environ
