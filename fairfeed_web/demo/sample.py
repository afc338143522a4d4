"""The demo's round: invented proposals for an invented town, with ratings by simulated citizens."""

import csv
import io
import random
from datetime import datetime, timedelta
from importlib import resources
from typing import Any

from django.db import transaction
from django.utils import timezone

from fairfeed_web.citizens.joining import main_cohort
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed import tallies
from fairfeed_web.feed.models import Rating, Reason, Tally, Value
from fairfeed_web.imports import files, importing
from fairfeed_web.rounds.models import Round
from ranking import gate

SLUG = "alderwick"
CITIZENS = 240
DAYS = 14
# For each character of proposal: the chance of a support, then of a reject, and the reason given.
HABITS = {
    "strong": (0.7, 0.0, ""),
    "ordinary": (0.35, 0.01, Reason.OPPOSED),
    "divisive": (0.4, 0.35, Reason.OPPOSED),
    "duplicate": (0.2, 0.3, Reason.DUPLICATE),
    "weak": (0.05, 0.35, Reason.INFEASIBLE),
}


@transaction.atomic
def create_sample_round() -> Round:
    round, characters = add_round(
        slug=SLUG,
        title="Alderwick’s citizens’ budget",
        description="Residents have sent in their ideas for the town.",
        next_steps="The shortlist goes to a final vote of all residents.",
        budget=500_000,
        opens_at=timezone.now() - timedelta(days=DAYS),
    )
    _add_ratings(round, characters)
    count(round)
    return round


def add_round(opens_at: datetime, **settings: Any) -> tuple[Round, dict[int, str]]:
    """With the sample's proposals, and the character of each."""
    data = resources.files("fairfeed_web.demo").joinpath("sample_round.csv").read_bytes()
    round = Round.objects.create(currency="EUR", is_sample=True, **settings)
    importing.import_proposals(round, files.read_proposals(data, "sample_round.csv"))
    round.opens_at = round.frozen_at = opens_at
    round.save(update_fields=["opens_at", "frozen_at"])
    characters = {row["id"]: row["character"] for row in csv.DictReader(io.StringIO(data.decode()))}
    return round, {pk: characters[number] for pk, number in round.proposals.values_list("pk", "external_id")}


def opinion(
    character: str, earlier: list[int], chance: random.Random, liking: float = 1.0
) -> tuple[int, str]:
    """A value and a reason, after her `earlier` values."""
    (support, reject, reason), draw = HABITS[character], chance.random() / liking
    if draw < support:
        return Value.SUPPORT, ""
    may_reject = gate.holds(earlier.count(Value.SUPPORT), earlier.count(Value.REJECT) + 1)
    return (Value.REJECT, reason) if draw < support + reject and may_reject else (Value.NEUTRAL, "")


def count(round: Round) -> None:
    Tally.objects.bulk_create(
        Tally(cohort_id=cohort, proposal_id=proposal, **counts._asdict())
        for (cohort, proposal), counts in tallies.recount(round).items()
    )


def _add_ratings(round: Round, characters: dict[int, str]) -> None:
    """Earlier visitors, who met some proposals often and others hardly at all."""
    chance = random.Random(1)
    ids = sorted(characters)
    reach = [chance.choice([0.15, 1, 1, 1, 1.5]) for _ in ids]
    cohort = main_cohort(round)
    now = timezone.now()
    citizens = Citizen.objects.bulk_create(
        Citizen(
            round=round,
            cohort=cohort,
            simulated=True,
            joined_at=now - timedelta(days=chance.uniform(0, DAYS)),
        )
        for _ in range(CITIZENS)
    )

    ratings = []
    for citizen in citizens:
        values: list[int] = []
        for place, pk in enumerate(dict.fromkeys(chance.choices(ids, reach, k=chance.randint(4, 16)))):
            value, reason = opinion(characters[pk], values, chance)
            values.append(value)
            rating = Rating(
                citizen=citizen, proposal_id=pk, value=value, reason=reason, created_at=citizen.joined_at
            )
            rating.position = place - 1 if place else None  # the first is the one that brought her
            ratings.append(rating)
    Rating.objects.bulk_create(ratings, 500)
