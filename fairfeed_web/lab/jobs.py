"""Starting, cancelling and repeating simulations."""

import math
from datetime import timedelta
from importlib.metadata import version

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.lab import parts, tasks
from fairfeed_web.lab.models import ACTIVE, ElectionFile, Job, Part, Status
from simulation.scenario import Scenario, ScenarioError

MAX_ACTIVE_JOBS = 10  # for each researcher
DOUBLE_CLICK = timedelta(seconds=10)
MAX_PARTS = 200
PART_WORK = 150_000_000  # citizens × proposals: about fifty Munich-sized runs, or a second


class TooManyJobs(Refusal):
    code = "too_many_jobs"
    status = 429


class NoElection(Refusal):
    code = "no_election"
    status = 400


class NotYourJob(Refusal):
    code = "not_your_job"
    status = 403


@transaction.atomic
def start(scenario: Scenario, owner: User | None, *, once: bool = False) -> Job:
    """With `once`, a form that is sent twice in a row gets the job that it has just started."""
    if once and owner and (same := _just_started(scenario, owner)):
        return same
    if scenario.is_replay and scenario.ballots is None:
        raise NoElection(
            say("A replay needs its Pabulib file. Upload it in the lab: the server opens no paths.")
        )
    if owner and Job.objects.filter(owner=owner, status__in=ACTIVE).count() >= MAX_ACTIVE_JOBS:
        raise TooManyJobs(
            say(
                "You have %(max_active_jobs)s unfinished simulations. Wait for one, or cancel it.",
                max_active_jobs=MAX_ACTIVE_JOBS,
            )
        )
    runs = scenario.run_count
    job = Job.objects.create(
        title=(scenario.title or "Untitled scenario")[:200],
        owner=owner,
        scenario=scenario.to_dict(),
        seed=scenario.seed,
        version=version("fairfeed"),
        run_count=runs,
    )
    if scenario.ballots is not None:
        ElectionFile.objects.create(job=job, content=scenario.ballots)
    size = math.ceil(runs / min(max(scenario.work // PART_WORK, 8), MAX_PARTS))
    bounds = [(first, min(first + size, runs)) for first in range(0, runs, size)]
    Part.objects.bulk_create(Part(job=job, start=first, stop=stop) for first, stop in [*bounds, (runs, runs)])
    transaction.on_commit(lambda: tasks.dispatch(job.pk))
    return job


def _just_started(scenario: Scenario, owner: User) -> Job | None:
    User.objects.select_for_update(no_key=True).get(pk=owner.pk)
    last = Job.objects.filter(owner=owner, status__in=ACTIVE, created_at__gte=timezone.now() - DOUBLE_CLICK)
    return next((job for job in last if job.parsed() == scenario), None)


def rerun(job: Job, owner: User) -> Job:
    try:
        return start(job.parsed(), owner, once=job.status not in ACTIVE)
    except ScenarioError as error:
        raise Refusal(say("This version cannot run that scenario: %(error)s", error=error)) from error


def may_cancel(user: User, job: Job) -> bool:
    return job.owner_id == user.pk or user.has_perm("lab.change_job")


def cancel(job: Job, user: User) -> None:
    if not may_cancel(user, job):
        raise NotYourJob(say("Only the researcher who started a simulation can cancel it."))
    parts.end_job(job.pk, Status.CANCELLED)
    job.refresh_from_db()
