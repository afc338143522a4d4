from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from fairfeed_web.lab import jobs, modelling, parts, tasks
from fairfeed_web.lab.models import Part
from simulation.playing.runner import run_locally
from simulation.reporting.summary import summarise
from simulation.scenario import parse, parse_toml
from tests.factories import make_round
from tests.lab.scenarios import SMALL

SCENARIO = parse_toml(SMALL)


@pytest.fixture
def job(researcher, queue):
    return jobs.start(SCENARIO, researcher)


def finished(job, queue):
    queue.drain()
    job.refresh_from_db()
    return job


def test_a_job_gives_the_local_numbers_even_if_every_message_arrives_twice(job, queue):
    tasks.requeue()
    queue.extend(list(queue))
    assert finished(job, queue).summary == summarise(SCENARIO, run_locally(SCENARIO))
    assert (job.status, job.seed, job.runs_done, parse(job.scenario)) == ("done", 5, 12, SCENARIO)
    assert set(job.parts.values_list("attempts", flat=True)) == {1}
    assert {"runs.csv", "scenario.toml"} < {file.name for file in job.files.all()}


def test_a_cancelled_job_does_no_more_work(job, queue, researcher):
    tasks.requeue()
    tasks.run_part(*queue.pop(0))
    jobs.cancel(job, researcher)
    assert (finished(job, queue).status, job.runs_done, job.summary) == ("cancelled", 2, None)


def test_only_its_owner_cancels_a_job(job):
    with pytest.raises(jobs.NotYourJob):
        jobs.cancel(job, User.objects.create_user("other"))


def test_a_job_waits_for_the_queue_and_says_so(job, queue):
    queue.up = False
    assert "queue cannot be reached" in finished(job, queue).message
    queue.up = True
    assert (finished(job, queue).status, job.message) == ("done", "")


def test_a_part_is_taken_over_only_when_its_lease_has_run_out(job):
    first = Part.objects.filter(pk=job.parts.first().pk)
    first.update(leased_until=timezone.now() + timedelta(seconds=9), attempts=1)
    assert parts.work_on(first.get().pk, "second") is None
    first.update(leased_until=timezone.now())
    assert parts.work_on(first.get().pk, "second").attempts == 2


def test_a_part_that_keeps_killing_workers_fails_the_job(job, queue):
    job.parts.update(attempts=parts.MAX_ATTEMPTS)
    assert (finished(job, queue).status, "workers died" in job.message) == ("failed", True)


def test_unfinished_jobs_are_limited(job, researcher):
    for _ in range(jobs.MAX_ACTIVE_JOBS - 1):
        jobs.rerun(job, researcher)
    with pytest.raises(jobs.TooManyJobs):
        jobs.rerun(job, researcher)


@pytest.mark.parametrize("size", [0, 3, 25])
def test_a_round_is_a_template_that_runs(db, size):
    scenario = parse(modelling.scenario_like(make_round(size=size, boost_weight=0.9, feed_rule="newest")))
    case = scenario.cases[0][1]
    assert (case.population.proposals, case.rules.feed, case.rules.boost_weight) == (
        max(size, 2),
        "newest",
        0.9,
    )
    assert case.population.topic_shares == {0: None, 3: (1, 1, 1), 25: (9, 8, 8)}[size]
    assert len(run_locally(scenario)) == scenario.run_count


def test_a_round_with_a_study_is_modelled_by_its_arms_and_expected_turnout(db):
    round = make_round(expected_turnout=900, shortlist_rule="adjusted")
    for name, rule in (("A", "newest"), ("B", "fairfeed_jury"), ("C", "newest")):
        round.cohorts.create(name=name, feed_rule=rule)
    [cases] = parse(modelling.scenario_like(round)).cases
    assert [(case.rules.feed, case.rules.shortlist, case.population.citizens) for case in cases] == [
        ("newest", "adjusted", 900),
        ("fairfeed_jury", "adjusted", 900),
    ]
