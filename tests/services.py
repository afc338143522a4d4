"""Private copies of Redis and PostgreSQL on loopback, which a test may stop and start."""

import shutil
import socket
from contextlib import ExitStack, suppress

import pytest

from tests.processes import free_port, running, wait_until


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
        return True
    return False


class Redis(ExitStack):
    def __init__(self, folder):
        super().__init__()
        if not shutil.which("redis-server"):
            pytest.skip("Redis is not installed")
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = [
            "redis-server",
            "--bind",
            "127.0.0.1",
            "--port",
            str(self.port),
            "--save",
            "",
            "--dir",
            self.folder,
        ]
        self.enter_context(running(command, self.folder / "redis.log"))
        wait_until(lambda: listens(self.port))
        return self

    def stop(self):
        self.close()
