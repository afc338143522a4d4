"""Which ratings are the jury's. A drawn proposal counts as drawn wherever she rates it, and whenever."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from django.db.models import Exists, OuterRef, QuerySet

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed.models import Batch, Odds, Rating, Value
from fairfeed_web.rounds.models import Round
from ranking import jury
from ranking.estimated import is_late


class ProposalGroup(NamedTuple):
    """As `ranking.estimated.Group`, with the proposal's id for its index."""

    proposal_id: int
    in_feed: bool
    wanted: bool
    draw: int | None
    ratings: int
    supports: int
    late: bool


def raters(citizens: QuerySet[Citizen]) -> QuerySet[Citizen]:
    return citizens.filter(Exists(Rating.objects.filter(citizen=OuterRef("pk"))), revoked=False)


def numbers(citizens: QuerySet[Citizen]) -> dict[tuple[int, int], int]:
    """By citizen and proposal, which of her draws it was."""
    return {
        (citizen, proposal): number
        for citizen, draws in Batch.objects.filter(citizen__in=citizens)
        .values_list("citizen", "draws")
        .iterator()
        for number, (proposal, used_up, _) in enumerate(draws)
        if not used_up
    }


def groups(citizens: QuerySet[Citizen]) -> list[ProposalGroup]:
    drawn, ratings, supports = numbers(citizens), Counter[tuple](), Counter[tuple]()
    counted = Rating.objects.counted().filter(citizen__in=citizens)
    rows = counted.values_list("citizen", "proposal", "position", "wanted", "value", "no_hint")
    for citizen, proposal, position, wanted, value, no_hint in rows.iterator():
        late = no_hint or is_late(position)
        key = proposal, position is not None, wanted, drawn.get((citizen, proposal)), late
        ratings[key] += 1
        supports[key] += value == Value.SUPPORT
    return [ProposalGroup._make((*key[:-1], count, supports[key], key[-1])) for key, count in ratings.items()]


def differences(round: Round) -> Iterator[str]:
    """Draws every lot again, from her seed and the odds of that moment."""
    urns = {
        odds.pk: (odds.proposals, np.cumsum(odds.tickets))
        for odds in Odds.objects.filter(cohort__round=round)
    }
    for batch in (
        Batch.objects.filter(citizen__round=round).select_related("citizen").order_by("pk").iterator()
    ):
        for number, (proposal, _, odds_id) in enumerate(batch.draws):
            ids, ends = urns.get(odds_id, ([], None))
            if not ids or ids[jury.draw(batch.citizen.seed, number, ends)] != proposal:
                yield f"Citizen {batch.pk}: draw {number + 1} does not follow from her seed and the odds."
        live = [proposal for proposal, used_up, _ in batch.draws if not used_up]
        if len(set(live)) < len(live):
            yield f"Citizen {batch.pk}: one proposal counts as drawn twice."
        if any(card.drawn and card.proposal_id not in live for card in batch.cards):
            yield f"Citizen {batch.pk}: a card was shown as drawn, but no draw is stored for it."
