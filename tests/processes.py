"""Running the `fairfeed` program as an operator would."""

import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

from tests.factories import CHECKOUT

PROGRAM = [sys.executable, str(CHECKOUT / "manage.py")]


def environment(folder, **variables):
    inherited = {k: v for k, v in os.environ.items() if k not in {"DJANGO_SETTINGS_MODULE", "DATABASE_URL"}}
    return {**inherited, "FAIRFEED_DATA_DIR": str(folder), **variables}


def fairfeed(folder, *arguments, **variables):
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(
        command, env=environment(folder, **variables), capture_output=True, text=True, timeout=180
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


def answers(url):
    with suppress(OSError), urllib.request.urlopen(url, timeout=5):
        return True
    return False


@contextmanager
def running(command, log, env=None):
    """A process that is gone afterwards, with all its children."""
    with log.open("ab") as output:
        process = subprocess.Popen(command, env=env, stdout=output, stderr=output, start_new_session=True)
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def serving(folder, *arguments, port=None, **variables):
    """`fairfeed demo` or `fairfeed serve`, once it answers. The process has the site's address as `url`."""
    port, log = port or free_port(), folder / "server.log"
    command = [*PROGRAM, *map(str, arguments), "--port", str(port)]
    with running(command, log, environment(folder, **variables)) as process:
        process.url = f"http://127.0.0.1:{port}"
        wait_until(lambda: process.poll() is not None or answers(f"{process.url}/healthz"))
        assert process.poll() is None, log.read_text()
        yield process
