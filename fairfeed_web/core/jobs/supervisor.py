"""Runs a command, and starts it again whenever it ends: `python -m fairfeed_web.core.jobs.supervisor COMMAND…`.

It is a process of its own, since the web server collects every child of the process that it runs in.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

LONGEST_PAUSE = 30  # seconds
PATIENCE = (
    5  # seconds for a child to end before it is killed. Its jobs are in the database, and are taken up again
)


def supervise(command: list[str]) -> None:
    """Until a signal asks it to stop, or its parent is gone."""
    parent, signals = os.getppid(), []
    for number in (signal.SIGTERM, signal.SIGINT):  # only noted, so that a second one interrupts nothing
        signal.signal(number, lambda number, frame: signals.append(number))

    def goes_on() -> bool:
        time.sleep(0.2)
        return not signals and os.getppid() == parent

    pause = 1.0
    while not signals and os.getppid() == parent:
        started, child = time.monotonic(), subprocess.Popen(command)
        while goes_on() and child.poll() is None:
            pass
        if not goes_on():
            return stop(child, PATIENCE)
        pause = 1 if time.monotonic() - started > LONGEST_PAUSE else min(2 * pause, LONGEST_PAUSE)
        print(
            f"The worker ended with status {child.returncode}, and starts again in {pause:g} s.",
            file=sys.stderr,
        )
        restart = time.monotonic() + pause
        while goes_on() and time.monotonic() < restart:
            pass


def stop(child: subprocess.Popen, seconds: float) -> None:
    """Ask it to end, and kill it if it has not after so many seconds."""
    for end in (child.terminate, child.kill):
        end()
        with suppress(subprocess.TimeoutExpired):
            child.wait(seconds)
            return


def end_with_parent(parent: int) -> None:
    """For Celery's clock, which would outlive a worker that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    supervise(sys.argv[1:])
