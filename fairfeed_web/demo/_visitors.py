"""Simulated citizens. They use the services that people use: they join, name a topic, are dealt cards and rate."""

import random
from datetime import datetime

from django.utils import timezone

from fairfeed_web.citizens.joining import main_cohort
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed import batches, ratings
from fairfeed_web.feed.jury import odds
from fairfeed_web.feed.models import Reason, Value
from fairfeed_web.interests import services as interests
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.models.proposal import Tag
from onboarding.signals import Signal, Stance
from ranking import gate
from ranking.feeds import draws_cards

# For each character of proposal: the chance of a support, then of a reject, and the reason given.
HABITS = {
    "strong": (0.7, 0.0, ""),
    "ordinary": (0.35, 0.01, Reason.OPPOSED),
    "divisive": (0.4, 0.35, Reason.OPPOSED),
    "duplicate": (0.2, 0.3, Reason.DUPLICATE),
    "weak": (0.05, 0.35, Reason.INFEASIBLE),
}
OFF_TOPIC = 0.45  # how much less often she supports a proposal outside her topic
CAMPAIGN = 0.12  # the author of one dull proposal brings this many, for each other visitor
BETWEEN_ODDS = 50  # citizens. In a live round the worker sets the jury's odds.


def opinion(
    character: str, earlier: list[int], chance: random.Random, liking: float = 1.0
) -> tuple[int, str]:
    """A value and a reason, after her `earlier` values."""
    (support, reject, reason), draw = HABITS[character], chance.random() / liking
    if draw < support:
        return Value.SUPPORT, ""
    may_reject = gate.holds(earlier.count(Value.SUPPORT), earlier.count(Value.REJECT) + 1)
    return (Value.REJECT, reason) if draw < support + reject and may_reject else (Value.NEUTRAL, "")


def arrivals(
    round: Round, count: int, start: datetime, end: datetime, chance: random.Random
) -> list[Citizen]:
    cohort = main_cohort(round)
    return Citizen.objects.bulk_create(
        Citizen(round=round, cohort=cohort, simulated=True, seed=chance.getrandbits(53), joined_at=when)
        for when in sorted(start + (end - start) * chance.random() for _ in range(count))
    )


def topics_of(round: Round) -> dict[int, str]:
    """One for each proposal."""
    tags = Tag.objects.filter(proposal__round=round).order_by("proposal", "topic__name")
    return dict(tags.values_list("proposal", "topic__name"))


def rate(
    round: Round, characters: dict[int, str], count: int, chance: random.Random, until: datetime | None = None
) -> None:
    """Each comes by a link to one proposal, of which some are shared far more, and takes its topic as hers."""
    assert round.opens_at
    ids, topics = sorted(characters), topics_of(round)
    appeal, reach = {pk: chance.uniform(0.4, 1.1) for pk in ids}, [chance.paretovariate(1.5) for _ in ids]
    for place in [place for place, pk in enumerate(ids) if characters[pk] == "ordinary"][:1]:
        reach[place], appeal[ids[place]] = sum(reach) * CAMPAIGN, 0.1
    for number, citizen in enumerate(arrivals(round, count, round.opens_at, until or timezone.now(), chance)):
        if number % BETWEEN_ODDS == 0 and draws_cards(citizen.feed_rule):
            odds.refresh(citizen.cohort)
            citizen.cohort.refresh_from_db(fields=["present_odds"])
        [entry] = chance.choices(ids, reach)
        values: list[int] = [Value.SUPPORT]
        ratings.rate(citizen, entry, Value.SUPPORT)
        interests.confirm(citizen, [Signal(topics[entry], Stance.WANT)])
        for card in batches.serve(citizen).cards[: chance.randint(3, batches.BATCH_SIZE)]:
            pk = card.proposal_id
            liking = appeal[pk] * (1 if card.want else OFF_TOPIC)
            value, reason = opinion(characters[pk], values, chance, liking)
            values.append(value)
            ratings.rate(citizen, pk, value, reason)
        citizen.ratings.update(created_at=citizen.joined_at)
