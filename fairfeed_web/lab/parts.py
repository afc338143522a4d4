"""A worker's side of a job.

A part is leased, not owned. Its worker renews the lease while it lives; if it dies, the part becomes due again.
Runs depend only on the scenario, so a part that is done twice gives the same rows.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from fairfeed_web.lab.models import ACTIVE, Job, Part, ReportFile, Status

LEASE = timedelta(seconds=20)
LOST_AFTER = timedelta(seconds=20)  # a queued part that nobody has taken is then queued again
MAX_ATTEMPTS = 3

logger = logging.getLogger(__name__)


def due(job_id: int) -> list[int]:
    """The parts that should be queued now. The report is due only when every run is in."""
    runs_left = Part.objects.filter(job=job_id, rows__isnull=True, stop__gt=F("start")).exists()
    parts = _free().filter(Q(queued_at=None) | Q(queued_at__lt=timezone.now() - LOST_AFTER), job=job_id)
    return list((parts.filter(stop__gt=F("start")) if runs_left else parts).values_list("pk", flat=True))


def work_on(part_id: int, worker: str) -> Part | None:
    """Do the part, unless it is done, cancelled or in other hands."""
    lease = {"leased_until": timezone.now() + LEASE, "attempts": F("attempts") + 1, "worker": worker}
    if not _free().filter(pk=part_id).update(**lease):
        return None
    part = Part.objects.select_related("job").get(pk=part_id)
    if part.attempts > MAX_ATTEMPTS:
        end_job(
            part.job_id, Status.FAILED, error=f"{MAX_ATTEMPTS} workers died on it, perhaps out of memory."
        )
        return None
    Job.objects.filter(pk=part.job_id, status=Status.WAITING).update(status=Status.RUNNING)
    try:
        with _renewing_lease(part_id):
            _report(part.job) if part.is_report else _run(part)
    except DatabaseError:
        raise  # not the job's fault: the lease runs out, and the part is tried again
    except Exception as error:
        logger.exception("Simulation %s failed", part.job_id)
        end_job(part.job_id, Status.FAILED, error=f"{type(error).__name__}: {error}")
    return part


def end_job(job_id: int, status: Status, **outcome: Any) -> bool:
    """The first ending stands: a job that was cancelled does not become done."""
    unfinished = Job.objects.filter(pk=job_id, status__in=ACTIVE)
    return bool(unfinished.update(status=status, finished_at=timezone.now(), **outcome))


def _free() -> QuerySet[Part]:
    unleased = Q(leased_until=None) | Q(leased_until__lt=timezone.now())
    # A subquery, not a join: an update must test the lease on the very row that it locks.
    return Part.objects.filter(unleased, rows__isnull=True, job__in=Job.objects.filter(status__in=ACTIVE))


def _run(part: Part) -> None:
    from simulation.playing.runner import run_slice  # Numba stays out of the web server

    Part.objects.filter(pk=part.pk).update(rows=run_slice(part.job.parsed(), part.start, part.stop))


def _report(job: Job) -> None:
    from simulation.reporting.report import report_files
    from simulation.reporting.summary import summarise

    scenario = job.parsed()
    rows = [row for part in job.parts.all() for row in part.rows or []]
    summary = summarise(scenario, rows)
    files = report_files(scenario, rows, summary)
    with transaction.atomic():
        if end_job(job.pk, Status.DONE, summary=summary):
            ReportFile.objects.bulk_create(
                ReportFile(job=job, name=file.name, title=file.title, content=file.content) for file in files
            )


@contextmanager
def _renewing_lease(part_id: int) -> Iterator[None]:
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(LEASE.total_seconds() / 4):
            with suppress(DatabaseError):
                Part.objects.filter(pk=part_id).update(leased_until=timezone.now() + LEASE)
            connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def queue_age() -> float:
    """How long the oldest simulation that no worker has begun has waited."""
    oldest = (
        Job.objects.filter(status=Status.WAITING).order_by("pk").values_list("created_at", flat=True).first()
    )
    return (timezone.now() - oldest).total_seconds() if oldest else 0
