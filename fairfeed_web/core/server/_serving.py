"""The production web server, configured here so that there is nothing else to set up.

Gunicorn keeps the processes. In each, uvicorn reads whole requests without a thread, and only then does Django get one.
"""

import gc
import logging
import os
import resource
import socket
import sys
from contextlib import suppress
from typing import Any

from django.core.handlers.wsgi import WSGIHandler
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.dispatch import Signal
from django.template.loader import get_template
from django.urls import reverse
from gunicorn.app.base import BaseApplication

from fairfeed_web.core.server import cores
from fairfeed_web.core.server.gateway import IDLE
from fairfeed_web.core.web import metrics

OPEN_FILES = 10_000  # a phone that has lost its signal holds one for a minute

logger = logging.getLogger(__name__)
warming = Signal()  # receivers load whatever a first request would wait for


def address(host: str, port: int) -> str:
    """As a URL writes it, with an IPv6 address in brackets."""
    return f"[{host.strip('[]')}]:{port}" if ":" in host else f"{host}:{port}"


def require_free_port(host: str, port: int) -> None:
    if "GUNICORN_PID" in os.environ:  # after SIGUSR2 the old server hands its socket over
        return
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host.strip("[]"), port), family=family).close()
    except (OSError, OverflowError) as error:
        raise CommandError(
            f"Cannot listen on {address(host, port)} ({error}). Choose another with --port."
        ) from error


def warm_up() -> None:
    reverse("home")
    get_template("rounds/base.html")
    for _, failure in warming.send_robust(None):
        if isinstance(failure, Exception):
            logger.warning("The server starts cold: %s", failure)
    connections.close_all()  # the workers are forked, and must not share a connection
    gc.freeze()  # or each collection would walk the indexes, and unshare their memory
    gc.set_threshold(10_000)  # at Python's 700, each request would pay for several


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, host: str, port: int, workers: int) -> None:
        self.options: dict[str, Any] = {
            "bind": address(host, port),
            "workers": workers,
            "worker_class": "fairfeed_web.core.server.worker.Worker",
            "pre_fork": cores.assign,
            "post_fork": cores.occupy,
            "post_worker_init": lambda worker: warm_up(),
            "timeout": 120,
            "keepalive": IDLE,
            "graceful_timeout": 15,
            "loglevel": "warning",
            "control_socket_disable": True,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            if name in self.cfg.settings:  # older gunicorns have no control socket to turn off
                self.cfg.set(name, value)

    def load(self) -> WSGIHandler:
        return get_wsgi_application()

    def run(self) -> None:
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(OPEN_FILES, hard % 2**63)), hard))
        with metrics.shared_between_processes():
            if sys.platform != "darwin":  # there, numerical libraries do not survive a fork
                warm_up()  # before the port opens, and once for all workers
            connections.close_all()
            super().run()
