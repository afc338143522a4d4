"""The odds of a cohort's lot. A worker sets new ones now and then; a request only reads them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from django.db import transaction
from django.db.models import Q
from numpy.typing import NDArray

from fairfeed_web.citizens.models import Cohort
from fairfeed_web.feed.jury import draws
from fairfeed_web.feed.models import Odds
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.rounds.models import Round, Rule
from ranking import jury
from ranking.estimated import Evidence, Group


@dataclass(frozen=True)
class Urn:
    odds_id: int
    ends: NDArray[np.int64]  # the running sum of the tickets, in the order of the catalogue


def urn_of(cohort: Cohort, round: Round) -> Urn:
    urn = _urn(cohort.present_odds, round.revision, round) if cohort.present_odds else None
    return urn or _adapt(cohort, round)


def refresh_all() -> None:
    drawing = Q(feed_rule=Rule.FAIRFEED_JURY) | Q(feed_rule="", round__feed_rule=Rule.FAIRFEED_JURY)
    for cohort in Cohort.objects.filter(drawing, round__in=Round.objects.unclosed()).select_related("round"):
        refresh(cohort)


def refresh(cohort: Cohort) -> bool:
    """Set new odds from the cohort's own ratings, if enough citizens have come since the last."""
    places, citizens = catalogue_of(cohort.round).places, cohort.citizens.all()
    ids = list(places)
    present, count = Odds.objects.filter(cohort=cohort).last(), draws.raters(citizens).count()
    if not ids or count < jury.next_refresh(present.citizens if present else 0, len(ids)):
        return False
    groups = (Group(places[group[0]], *group[1:]) for group in draws.groups(citizens) if group[0] in places)
    tickets = jury.tickets(Evidence.of(groups, len(ids), count), cohort.round.shortlist_size)
    with transaction.atomic():
        adopt(_locked(cohort), count, ids, tickets.tolist())
    return True


def adopt(cohort: Cohort, citizens: int, proposals: list[int], tickets: list[int]) -> Odds:
    odds = Odds.objects.create(cohort=cohort, citizens=citizens, proposals=proposals, tickets=tickets)
    cohort.present_odds = odds.pk
    cohort.save(update_fields=["present_odds"])
    return odds


@lru_cache(maxsize=32)
def _urn(odds_id: int, revision: int, round: Round) -> Urn | None:
    """None where these odds are not for the proposals that are eligible now."""
    odds = Odds.objects.filter(pk=odds_id).first()
    fits = odds and odds.proposals == catalogue_of(round).ids.tolist()
    return Urn(odds_id, np.cumsum(odds.tickets)) if odds and fits else None


@transaction.atomic
def _adapt(cohort: Cohort, round: Round) -> Urn:
    """Even odds at first. Later, a new proposal gets the average share until the next refresh."""
    locked, ids = _locked(cohort), catalogue_of(round).ids.tolist()
    odds = Odds.objects.filter(pk=locked.present_odds or 0).first()
    if odds is None:
        odds = adopt(locked, 0, ids, jury.even_tickets(len(ids)).tolist())
    elif odds.proposals != ids:
        held, average = dict(zip(odds.proposals, odds.tickets, strict=True)), int(np.mean(odds.tickets))
        odds = adopt(locked, odds.citizens, ids, [held.get(pk, average) for pk in ids])
    return Urn(odds.pk, np.cumsum(odds.tickets))


def _locked(cohort: Cohort) -> Cohort:
    return Cohort.objects.select_for_update(no_key=True).get(pk=cohort.pk)
