"""The demo's round that takes ideas: some are accepted, some declined, and the latest wait for review."""

import random

from django.db import transaction
from django.utils import timezone

from fairfeed_web.demo import _past, _visitors, sample
from fairfeed_web.ideas import reviewing, sending
from fairfeed_web.ideas.drafts import Draft
from fairfeed_web.ideas.models import STOCK_REASONS, Idea
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds import stages
from fairfeed_web.rounds.models import Round, Topic, Window
from fairfeed_web.voting.stage import VOTE

SLUG = "alderwick-next-year"
NUMBERS = {*range(1, 130, 10), 23, 32, 36, 40, 47, 65, 66}  # with those that the duplicates repeat
WAITING = 8


@transaction.atomic
def create_ideas_round() -> Round:
    now = timezone.now()
    round = Round.objects.create(
        slug=SLUG,
        title="Alderwick’s citizens’ budget, next year",
        description="What should the town do next? Send in your idea.",
        currency="EUR",
        budget=500_000,
        is_sample=True,
    )
    opened = _past.days_ago(sample.DAYS)
    Window.objects.create(round=round, stage=IDEAS.name, opens_at=opened, frozen_at=opened)
    stages.add(round, VOTE, by=_past.CLERK)
    rows = [row for row in sample._rows() if int(row["id"]) in NUMBERS or row["character"] == "duplicate"]
    topics = sorted({row["topics"].split("|")[0] for row in sample._rows()})
    Topic.objects.bulk_create(Topic(round=round, name=name) for name in topics)

    authors = _visitors.arrivals(round, len(rows), opened, now, random.Random(5))
    ideas = []
    for citizen, row in zip(authors, rows, strict=True):
        draft = Draft(row["title"], row["description"], row["topics"].split("|")[0], row["district"])
        ideas.append(sending.send(citizen, draft))
        Idea.objects.filter(pk=ideas[-1].pk).update(sent_at=citizen.joined_at)

    weak = [idea for idea, row in zip(ideas[:-WAITING], rows, strict=False) if row["character"] == "weak"]
    reviewing.decline(round, weak, str(STOCK_REASONS[3]), by=_past.CLERK)
    reviewing.accept(round, [idea for idea in ideas[:-WAITING] if idea not in weak], by=_past.CLERK)
    round.refresh_from_db()
    return round
