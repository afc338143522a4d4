"""A worker's sign of life: a file that it touches while its event loop turns."""

import socket
import time
from pathlib import Path
from typing import Any

from celery import bootsteps
from django.conf import settings

EVERY = 10  # seconds
STALE_AFTER = 60


class Heartbeat(bootsteps.StartStopStep):
    requires = ("celery.worker.components:Timer",)

    def start(self, parent: Any) -> None:
        _file().touch()
        parent.timer.call_repeatedly(EVERY, _file().touch)


def is_alive() -> bool:
    return _file().exists() and time.time() - _file().stat().st_mtime < STALE_AFTER


def any_is_alive() -> bool:
    """Whether a worker on any host that shares the data folder has given a sign of life within the last minute."""
    signs = Path(settings.DATA_DIR).glob("worker-*.alive")
    return any(time.time() - sign.stat().st_mtime < STALE_AFTER for sign in signs)


def _file() -> Path:
    return Path(settings.DATA_DIR) / f"worker-{socket.gethostname()}.alive"
