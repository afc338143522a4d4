"""From what her signals fit to what `ranking.wishes` takes. It needs no database, so the benchmarks call it too."""

from collections.abc import Mapping

import numpy as np

from onboarding._needs.wishes import Asked
from onboarding.matching import Relation
from ranking.wishes import Tier, Wishes

TIERS = {
    Relation.MATCH: Tier.MATCH,
    Relation.REMEDY: Tier.MATCH,
    Relation.RELATED: Tier.RELATED,
    Relation.FAINT: Tier.FAINT,
}


def wishes_of(asked: Asked, places: Mapping[int, int], *, is_first_batch: bool) -> Wishes | None:
    """None where the paper's rule says it all: she has one wish at most, and all that it fits ties at 1."""
    is_graded = any(grade.value < 1 for grade in asked.wanted.values())
    takes_turns = is_first_batch and (is_graded or len(asked.turns) > 1)
    if not (is_graded or takes_turns or asked.dismissed):
        return None
    levels = {pk: TIERS[grade.relation] for pk, grade in asked.wanted.items()}
    levels |= dict.fromkeys(asked.merely_there, Tier.RELATED) | dict.fromkeys(asked.dismissed, Tier.DISMISSED)

    def by_place(values: Mapping[int, int]) -> dict[int, int]:
        return {places[pk]: value for pk, value in values.items() if pk in places}

    tiers, known = np.zeros(len(places), np.int64), by_place(levels)
    tiers[list(known)] = list(known.values())
    return Wishes(tiers, [by_place(fit) for fit in asked.turns] if takes_turns else ())
