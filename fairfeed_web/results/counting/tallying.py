"""Counting a round as it is now. A result comes from the ratings themselves, never from the running tallies."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed.jury import draws
from fairfeed_web.feed.models import Rating, Tally, Value
from fairfeed_web.feed.tallies import COLUMNS, Counts
from fairfeed_web.results import counting
from fairfeed_web.rounds.models import Access, Proposal, Round, Rule


@dataclass(frozen=True)
class Turnout:
    """Who took part, and what a reader of the result must know about them."""

    citizens: int  # who rated at least once
    verified: bool
    simulated: bool


def count(round: Round, flipped: Proposal | None = None) -> tuple[Turnout, counting.Ranking]:
    """With `flipped`, as if that proposal had been withdrawn, or restored."""
    totals, turnout = _totals_from_ratings(round), turnout_of(round)
    running = Q(eligible=True) ^ Q(pk=flipped.pk) if flipped else Q(eligible=True)
    eligible = round.proposals.filter(running).order_by("pk").values_list("pk", "external_id", "title")
    return turnout, counting.rank(
        [
            counting.Entry(external_id, title, *totals.get(pk, Counts()))
            for pk, external_id, title in eligible
        ],
        size=round.shortlist_size,
        cap=round.reject_cap,
        seed=round.lot_seed,
        rule=round.shortlist_rule,
        feed=_feed_rows(round),
        jury=_jury(round, turnout) if round.feed_rule == Rule.FAIRFEED_JURY else None,
        needs_support=round.needs_support,
    )


def _totals_from_ratings(round: Round) -> dict[int, Counts]:
    ratings = Rating.objects.counted().filter(citizen__round=round)
    rows = ratings.values_list("proposal").annotate(
        **{name: Count("pk", filter=Q(value=value)) for value, name in COLUMNS.items()}
    )
    return {proposal: Counts(*counts) for proposal, *counts in rows}


def _jury(round: Round, turnout: Turnout) -> counting.Jury:
    numbers = dict(round.proposals.values_list("pk", "external_id"))
    groups = [(numbers[pk], *rest) for pk, *rest in draws.groups(round.citizens.all())]
    return counting.Jury(turnout.citizens, groups)


def _feed_rows(round: Round) -> Iterable[Any]:
    in_feeds = Rating.objects.counted().filter(citizen__round=round).exclude(position=None)
    groups = in_feeds.values_list("proposal__external_id", "position", "wanted")
    return groups.annotate(views=Count("pk"), supports=Count("pk", filter=Q(value=Value.SUPPORT)))


def totals_of(round: Round) -> dict[int, Counts]:
    """The tallies of all cohorts together, for each eligible proposal that has any. Not for a result."""
    tallies = Tally.objects.filter(cohort__round=round, proposal__eligible=True)
    rows = tallies.values_list("proposal").annotate(*map(Sum, Counts._fields))
    return {proposal: Counts(*counts) for proposal, *counts in rows}


def raters_of(round: Round) -> QuerySet[Citizen]:
    return draws.raters(round.citizens.all())


def turnout_of(round: Round) -> Turnout:
    found = raters_of(round).aggregate(
        everybody=Count("pk"),
        guests=Count("pk", filter=Q(verified=False)),
        made_up=Count("pk", filter=Q(simulated=True)),
    )
    verified = round.access != Access.GUEST and not found["guests"]
    return Turnout(found["everybody"], verified, found["made_up"] > 0)
