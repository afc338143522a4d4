"""Handing work to Celery. What must be done is recorded in the database, so a lost message is only a delay."""

import logging
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from kombu.exceptions import OperationalError

from fairfeed_web.celery import app
from fairfeed_web.core.jobs.supervisor import PATIENCE, stop

logger = logging.getLogger(__name__)


def enqueue(task: Any, *calls: tuple[object, ...]) -> bool:
    """Queue the task once for each tuple of arguments. False, within a second or two, if the broker is down."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            for arguments in calls:
                task.apply_async(arguments, connection=connection, retry=False)
    except (OperationalError, OSError) as error:
        logger.warning("The job queue cannot be reached: %s", error)
        return False
    return True


@contextmanager
def background_worker() -> Iterator[None]:
    """A worker in a process of its own, for as long as the block lasts. If it dies, another is started."""
    owner = os.getpid()
    command = [sys.executable, "-c", "from fairfeed_web.cli import main; main()", "worker", "--verbosity=0"]
    supervisor = [sys.executable, "-m", "fairfeed_web.core.jobs.supervisor"]
    worker = subprocess.Popen([*supervisor, *command, f"--concurrency={min(os.cpu_count() or 1, 4)}"])
    try:
        yield
    finally:
        if os.getpid() == owner:  # a forked web worker leaves through here too
            stop(worker, PATIENCE + 3)
