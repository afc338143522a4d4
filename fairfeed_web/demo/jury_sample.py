"""Last year's round in the demo, as far as its shortlist: some of the sample's proposals under the jury rule."""

import random
from datetime import timedelta

from django.db import transaction

from fairfeed_web.demo import _past, _visitors, sample
from fairfeed_web.rounds.models import Round, Rule, ShortlistRule

SLUG = "alderwick-last-year"
CITIZENS = 220
BUDGET = 150_000


@transaction.atomic
def create_closed_round() -> Round:
    closed = _past.days_ago(365)
    round, characters = sample.add_round(
        slug=SLUG,
        title="Alderwick’s citizens’ budget, last year",
        description="What residents chose, and how far each project has come.",
        opens_at=closed - timedelta(days=sample.DAYS),
        only=lambda row: int(row["id"]) % 2 == 0 and int(row["cost"] or 0) <= BUDGET * 2 // 3,
        budget=BUDGET,
        feed_rule=Rule.FAIRFEED_JURY,
        shortlist_rule=ShortlistRule.ESTIMATED,
        shortlist_size=10,
        publish_ratings=True,
    )
    _visitors.rate(round, characters, CITIZENS, random.Random(2), until=closed)
    _past.close_rating(round, closed)
    return round
