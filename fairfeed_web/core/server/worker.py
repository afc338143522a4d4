"""What uvicorn leaves open: headers that never end, offers of another protocol, and a request that meets a stop."""

import asyncio
from typing import Any

from httptools import HttpParserUpgrade, HttpRequestParser
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol
from uvicorn_worker import UvicornWorker

from fairfeed_web.core.server import gateway

MAX_HEADERS = 100_000  # bytes
GRACE = 1  # seconds in which an idle connection may still send one request to a server that is stopping


class Parser(HttpRequestParser):
    """It takes all that follows an `Upgrade` header's request for the new protocol, even the body. That is kept."""

    unread = b""

    def __init__(self, protocol: Any) -> None:
        super().__init__(protocol)
        self.set_dangerous_leniencies(lenient_data_after_close=True)  # as uvicorn's: such data is ignored

    def feed_data(self, data: Any) -> None:
        try:
            super().feed_data(data)
        except HttpParserUpgrade as offer:
            self.unread = data[offer.args[0] :]


class Connection(HttpToolsProtocol):
    parser: Parser
    waiting: asyncio.TimerHandle | None = None  # for a request, or for the end of its headers
    header_bytes = 0
    is_stopping = False
    is_idle = True  # between two requests
    declined = b""  # the head of a request that offered another protocol, without the offer

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self.parser = Parser(self)
        self._await_headers()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_waiting()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        while self.declined and not self.transport.is_closing():
            again, self.declined = self.declined + self.parser.unread, b""
            self.parser = Parser(self)
            super().data_received(again)
        if self.cycle is None or self.cycle.response_complete:
            self._await_headers()
            self.header_bytes += 0 if self.cycle and self.cycle.scope is self.scope else len(data)
            if self.header_bytes > MAX_HEADERS and not self.transport.is_closing():
                self.send_400_response(f"The headers are larger than {MAX_HEADERS:,} bytes.")

    def on_message_begin(self) -> None:
        self.is_idle = False
        self._stop_waiting()
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        self._stop_waiting()
        if self.parser.should_upgrade() and any(name == b"upgrade" for name, _ in self.headers):
            version = self.parser.get_http_version().encode()
            lines = [b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)]
            lines += [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
            self.declined = b"\r\n".join([*lines, b"", b""])
            return
        super().on_headers_complete()
        if self.is_stopping and self.cycle:
            self.cycle.keep_alive = False

    def on_message_complete(self) -> None:
        if not self.declined:
            self.is_idle = True
            self._stop_waiting()
            super().on_message_complete()

    def shutdown(self) -> None:
        self.is_stopping = True
        if self.cycle and not self.cycle.response_complete:
            self.cycle.keep_alive = False
        else:
            self.loop.call_later(GRACE, super().shutdown)

    def _await_headers(self) -> None:
        seconds = gateway.IDLE if self.is_idle else gateway.SILENCE
        self.waiting = self.waiting or self.loop.call_later(seconds, self.transport.close)

    def _stop_waiting(self) -> None:
        if self.waiting:
            self.waiting.cancel()
        self.waiting, self.header_bytes = None, 0


class Worker(UvicornWorker):  # type: ignore[misc]
    CONFIG_KWARGS = {
        "http": Connection,
        "interface": "asgi3",
        "lifespan": "off",
        "ws": "none",
        "proxy_headers": False,  # Django reads them, by FAIRFEED_PROXIES
        "access_log": False,
        "server_header": False,
        "timeout_graceful_shutdown": 10,
    }

    def load_wsgi(self) -> None:
        super().load_wsgi()
        self.wsgi: Any = gateway.Gateway(self.wsgi)
