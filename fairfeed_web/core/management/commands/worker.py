import os
import signal
import socket
import warnings
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from billiard.process import active_children
from celery.exceptions import SecurityWarning
from celery.signals import beat_embedded_init, worker_shutting_down
from django.core.management import CommandError
from django.db import connections

from fairfeed_web.celery import app
from fairfeed_web.core.commands import SiteCommand
from fairfeed_web.core.jobs.heartbeat import Heartbeat
from fairfeed_web.core.jobs.supervisor import end_with_parent

LAST_JOBS = 15  # seconds in which a worker that is asked to stop may finish them. Compose waits for 20


class Command(SiteCommand):
    help = "Run a Celery worker for simulations and indexing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--concurrency", type=int, default=os.cpu_count() or 1, help="default: every core"
        )

    def handle(self, *args: Any, concurrency: int, verbosity: int, **options: Any) -> None:
        if not 1 <= concurrency <= 256:
            raise CommandError("--concurrency must be between 1 and 256.")
        if verbosity == 0:
            warnings.simplefilter("ignore", SecurityWarning)  # about root; it would bury the demo's addresses
        connections.close_all()
        app.steps["worker"].add(Heartbeat)
        asked_to_stop: list[bool] = []

        def stopping(**details: Any) -> None:
            if not asked_to_stop:  # Celery would wait for its processes for ever
                signal.signal(signal.SIGALRM, _give_up)
                signal.alarm(LAST_JOBS)
            asked_to_stop.append(True)

        worker_shutting_down.connect(stopping, weak=False)
        pid = os.getpid()
        beat_embedded_init.connect(lambda **details: end_with_parent(pid), weak=False)
        # Each worker has its own clock for the periodic tasks, which may safely run twice. So none is special.
        app.start(
            [
                *(["--quiet"] if verbosity == 0 else []),
                "worker",
                "--beat",
                "--scheduler=celery.beat:Scheduler",
                f"--concurrency={concurrency}",
                f"--hostname=fairfeed-{pid}@{socket.gethostname()}",
                f"--loglevel={'info' if verbosity > 1 else 'warning'}",
                *("--without-gossip", "--without-mingle", "--without-heartbeat"),
            ]
        )
        if not asked_to_stop:  # Celery reports success after an error that it cannot recover from
            raise CommandError("The worker has died. The log above says why.")


def _give_up(*details: object) -> None:
    os.write(2, b"The worker did not stop in time. Its unfinished jobs will be taken up again.\n")
    for child in active_children():
        if child.pid:
            with suppress(ProcessLookupError):
                os.kill(child.pid, signal.SIGKILL)
    os._exit(1)
