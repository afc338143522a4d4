from celery import Task
from django.utils import timezone

from fairfeed_web.celery import app
from fairfeed_web.core.jobs.queue import enqueue
from fairfeed_web.lab import parts
from fairfeed_web.lab.models import ACTIVE, Job, Part


@app.task(bind=True)
def run_part(task: Task, part_id: int) -> None:
    if part := parts.work_on(part_id, task.request.hostname or ""):
        dispatch(part.job_id, again=False)


@app.task
def requeue() -> None:
    """Picks up what a dead worker or an absent broker left. It waits in the same queue as the parts, and expires
    there while they are many, so it does not queue them all again merely because the workers are busy."""
    for job_id in Job.objects.filter(status__in=ACTIVE).order_by("pk").values_list("pk", flat=True):
        dispatch(job_id)


def dispatch(job_id: int, *, again: bool = True) -> None:
    due = Part.objects.filter(pk__in=parts.due(job_id))
    ids = list((due if again else due.filter(queued_at=None)).values_list("pk", flat=True))
    if ids and enqueue(run_part, *((pk,) for pk in ids)):
        Part.objects.filter(pk__in=ids).update(queued_at=timezone.now())
