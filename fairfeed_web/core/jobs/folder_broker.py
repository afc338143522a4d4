"""Kombu's queue in a folder, mended: its worker could read a message that was only half written, and then die."""

import time
import uuid
from pathlib import Path
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    def _put(self, queue: str, message: Any, **options: Any) -> None:  # type: ignore[override]  # its two stubs disagree
        draft = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4().hex}"
        draft.write_text(dumps(message), "utf-8")
        draft.rename(f"{draft}.{queue}.msg")  # only now does a worker take it for a message

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        while True:
            try:
                return super()._get(queue)
            except ValueError:  # cut short by a crash. Its job is in the database, and is queued again
                continue


class Transport(filesystem.Transport):
    Channel = Channel
