"""Her wishes come before the score: each leads with its best fits, and no boost carries a card past a closer one.

The paper's match is all or nothing, so its boost only reorders within what she wants. A match in her own words
is graded, and this restores that premise. With a single topic there is nothing to restore, and it is not used.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

TURNS = 3  # as many as a chip shows


class Tier(IntEnum):
    """Higher ones come first. Within each, the rule's score decides."""

    AVOIDED = -2
    DISMISSED = -1  # "This isn't what I meant"
    OTHER = 0
    FAINT = 1
    RELATED = 2
    MATCH = 3


class Wishes(NamedTuple):
    tiers: NDArray[np.int64]  # for each candidate
    fits: Sequence[dict[int, int]] = ()  # for each wish that takes turns, how well it fits, by place


def arranged(
    wishes: Wishes,
    keys: NDArray[np.int64],
    among: NDArray[np.bool_],
    sunk: NDArray[np.bool_],
    count: int,
) -> tuple[NDArray[np.intp], set[int]]:
    """The places of the first `count` cards, and those that owe theirs to a turn.

    A card that rejects have `sunk` loses its turn, unless it is a wish's very best fit. A match then waits
    among the faint ones, and any other among the rest.
    """
    tiers = np.where(sunk, np.minimum(wishes.tiers, (wishes.tiers == Tier.MATCH) * Tier.FAINT), wishes.tiers)
    first, later = _turns(wishes, keys, among, sunk)
    places, left = first.copy(), among.copy()
    left[first + later] = False
    for tier in reversed(Tier):
        places += (place for place in later if tiers[place] == tier)
        if len(places) < count:
            places += highest(keys, left & (tiers == tier), count - len(places)).tolist()
    return np.array(places[:count], np.intp), {*first, *later}


def highest(keys: NDArray[np.int64], among: NDArray[np.bool_], count: int) -> NDArray[np.intp]:
    places = np.flatnonzero(among)
    if count < len(places):
        places = places[np.argpartition(-keys[places], count)[:count]]
    return places[np.argsort(-keys[places])]


def _turns(
    wishes: Wishes, keys: NDArray[np.int64], among: NDArray[np.bool_], sunk: NDArray[np.bool_]
) -> tuple[list[int], list[int]]:
    """The cards of the first turn, and of the later ones. Equal fits go by the score, and then by her lot."""
    queues = []
    for fit in wishes.fits:
        places, steps = np.fromiter(fit, np.intp, len(fit)), np.fromiter(fit.values(), np.int64, len(fit))
        places = places[np.lexsort((-keys[places], -steps))]
        queues.append(places[among[places] & (wishes.tiers[places] > Tier.OTHER)])
    first = list(dict.fromkeys(int(queue[0]) for queue in queues if len(queue)))
    first.sort(key=lambda place: -wishes.tiers[place])
    rests = [queue[1:][~sunk[queue[1:]]][: TURNS - 1].tolist() for queue in queues]
    later = (rest[turn] for turn in range(TURNS - 1) for rest in rests if turn < len(rest))
    return first, [place for place in dict.fromkeys(later) if place not in first]
