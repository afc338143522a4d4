"""The demo's final votes: one that is open, and last year's with its funded projects."""

import random
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from fairfeed_web.demo import _past, _visitors, jury_sample, sample
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import casting, delivering, sealing, setting_up
from fairfeed_web.voting.models import Status, Update, Verdict, VoteSeal

SLUG = "alderwick-small-projects"
RATERS, VOTERS_SO_FAR, VOTERS_LAST_YEAR = 40, 40, 200
SMALL = 25_000
ESTIMATE = Decimal(10_000)  # for a shortlisted proposal that names no cost
WEEK = timedelta(weeks=1)
STARTED, FINISHED = (Status.UNDER_WAY, "Work has started."), (Status.DONE, "Finished, and in use.")
NEWS = [[STARTED, FINISHED], [STARTED, FINISHED], [STARTED], [(Status.PLANNED, "The work is out to tender.")]]


@transaction.atomic
def create_voting_round() -> Round:
    closed, chance = _past.days_ago(14), random.Random(3)
    round, characters = sample.add_round(
        slug=SLUG,
        title="Alderwick’s fund for small projects",
        description="Residents have made a shortlist. Now they choose which projects get the money.",
        opens_at=closed - 2 * WEEK,
        only=_is_small,
        budget=60_000,
        shortlist_size=12,
    )
    _visitors.rate(round, characters, RATERS, chance, until=closed)
    _past.close_rating(round, closed)
    _hold(round, closed + WEEK, timezone.now(), VOTERS_SO_FAR, chance)
    return round


@transaction.atomic
def create_finished_round() -> Round:
    round = jury_sample.create_closed_round()
    assert round.closes_at
    opened, closed = round.closes_at + 2 * WEEK, round.closes_at + 4 * WEEK
    _hold(round, opened, closed, VOTERS_LAST_YEAR, random.Random(4))
    round.windows.update(closes_at=closed)
    with _past.at(closed, round):
        sealing.seal(round)
    VoteSeal.objects.filter(vote__round=round).update(sealed_at=closed)

    funded = setting_up.vote_of(round).projects.filter(verdict=Verdict.FUNDED).order_by("cost", "pk")
    for step in range(2):
        for place, project in enumerate(funded):
            for status, note in NEWS[place * len(NEWS) // len(funded)][step : step + 1]:
                with _past.at(when := closed + (8 + 24 * step + place) * WEEK, round):
                    update = delivering.report(round, project.pk, status, note, by=_past.CLERK)
                Update.objects.filter(pk=update.pk).update(at=when)
    return round


def _is_small(row: dict[str, str]) -> bool:
    return int(row["id"]) % 2 == 1 and row["character"] != "weak" and 0 < int(row["cost"] or 0) <= SMALL


def _hold(round: Round, opened: datetime, until: datetime, voters: int, chance: random.Random) -> None:
    """Each voter has a topic, and mostly chooses its projects."""
    with _past.at(opened - timedelta(days=1), round):
        setting_up.set_up(round, by=_past.CLERK)
        vote = setting_up.vote_of(round)
        unpriced = dict.fromkeys(vote.projects.filter(cost=None).values_list("pk", flat=True), ESTIMATE)
        setting_up.set_up(round, by=_past.CLERK, costs=unpriced)
        setting_up.publish_ballots(round, True, by=_past.CLERK)
    round.windows.update(opens_at=opened, frozen_at=opened)

    topics = _visitors.topics_of(round)
    appeal = {pk: chance.uniform(0.05, 0.35) for pk in vote.projects.values_list("pk", flat=True)}
    for citizen in _visitors.arrivals(round, voters, opened, until, chance):
        [favourite] = chance.choices(list(appeal), list(appeal.values()))
        liked = (
            pk for pk in appeal if chance.random() < (0.8 if topics[pk] == topics[favourite] else appeal[pk])
        )
        casting.cast(citizen, {favourite, *liked})
