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


def _file() -> Path:
    return Path(settings.DATA_DIR) / f"worker-{socket.gethostname()}.alive"
