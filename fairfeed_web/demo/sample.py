"""The demo's first round: invented proposals for an invented town, with ratings by simulated citizens."""

import csv
import io
import random
from collections.abc import Callable
from datetime import datetime, timedelta
from importlib import resources
from typing import Any

from django.db import transaction
from django.db.models import F, Max

from fairfeed_web.demo import _past, _visitors
from fairfeed_web.feed import tallies
from fairfeed_web.feed.models import Tally
from fairfeed_web.imports import files, importing
from fairfeed_web.rounds import catalogue
from fairfeed_web.rounds.models import Round

SLUG = "alderwick"
CITIZENS = 80
DAYS = 14

_Row = dict[str, str]


@transaction.atomic
def create_sample_round() -> Round:
    round, characters = add_round(
        slug=SLUG,
        title="Alderwick’s citizens’ budget",
        description="Residents have sent in their ideas for the town.",
        next_steps="The shortlist goes to a final vote of all residents.",
        budget=500_000,
        opens_at=_past.days_ago(DAYS),
    )
    _visitors.rate(round, characters, CITIZENS, random.Random(1))
    return round


def add_round(
    opens_at: datetime, *, only: Callable[[_Row], object] = bool, **settings: Any
) -> tuple[Round, dict[int, str]]:
    """With the sample's proposals, or `only` some, and the character of each."""
    rows, file = list(filter(only, _rows())), io.StringIO()
    csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
    round = Round.objects.create(currency="EUR", is_sample=True, **settings)
    importing.import_proposals(round, files.read_proposals(file.getvalue().encode(), "sample_round.csv"))
    latest = round.proposals.aggregate(latest=Max("submitted"))["latest"]
    round.proposals.update(submitted=F("submitted") + timedelta(days=(opens_at - latest).days - 7))
    catalogue.mark_changed(round.pk)
    Round.objects.filter(pk=round.pk).update(opens_at=opens_at, frozen_at=opens_at)
    round.refresh_from_db()
    characters = {row["id"]: row["character"] for row in rows}
    return round, {pk: characters[number] for pk, number in round.proposals.values_list("pk", "external_id")}


def count(round: Round) -> None:
    """The tallies for ratings that were stored directly."""
    Tally.objects.bulk_create(
        Tally(cohort_id=cohort, proposal_id=proposal, **counts._asdict())
        for (cohort, proposal), counts in tallies.recount(round).items()
    )


def _rows() -> list[_Row]:
    text = resources.files("fairfeed_web.demo").joinpath("sample_round.csv").read_text("utf-8")
    return list(csv.DictReader(io.StringIO(text)))
