"""What the compiled loop reads and writes: tuples of numbers and arrays, which is all that Numba takes."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking.estimated import COUNTED_DRAWS
from ranking.feeds import FeedRule, Weights
from ranking.jury import even_tickets
from ranking.registry import Rule, find
from simulation.engine.kernels import kernel_of
from simulation.model.interests import Interests, Signals
from simulation.model.outcome import Visits as Visits
from simulation.model.parameters import Rules

# How a card came to her. The numbers below these are her counted draws, and a late card only counts as cast.
LATE, WANTED, OTHER, WAYS = range(COUNTED_DRAWS, COUNTED_DRAWS + 4)
# In `Room.notes`: the views of the least seen and how many tie for that; the scores that were no number; the last
# citizen for whom everything was scored; how many proposals lead, and the key that no other passes.
LEAST, TIED, NONSENSE, WIDENED, LEADERS, CEILING = range(6)


class Gate(IntEnum):
    D21 = 0
    UNLOCK = 1
    NONE = 2


class Policy(NamedTuple):
    rule: int  # its number in `FeedRule`, or -1 for a researcher's own
    weights: Weights
    floor_min: float
    reject_rate: float
    gate: Gate
    supports_per_reject: int
    kernel: int = 0  # the address of the compiled rule
    # As in `ranking.registry.Rule`
    reads_signals: bool = True
    holds_floor: bool = False
    draws_cards: bool = False
    is_bounded: bool = False
    has_leaders: bool = False  # it ranks on a count of each proposal's own
    reads_popularity: bool = True  # or dates: anything but exposure and rejects
    bounds_hints: bool = False


class Arrivals(NamedTuple):
    """For each citizen. Her `seed` draws her lots and rolls her dice."""

    seed: NDArray[np.uint64]
    most_cards: NDArray[np.int64]
    adaptive: bool
    true: Signals
    declared: Signals
    approved: NDArray[np.bool_]  # her real ballot; empty unless an election is replayed


class Topics(NamedTuple):
    """The proposals of topic t are `proposals[starts[t] : starts[t + 1]]`, ascending."""

    proposals: NDArray[np.uint32]
    starts: NDArray[np.int64]
    has_topic: NDArray[np.bool_]


class Records(NamedTuple):
    """What happened in the feeds. The two tables have no positions unless the shortlist needs them."""

    visits: Visits
    feed_views: NDArray[np.int32]  # for each proposal
    views_at: NDArray[np.int32]  # proposals × positions × wanted; the last position stands for all later ones
    supports_at: NDArray[np.int32]


class Lottery(NamedTuple):
    """The odds of the lot, and what the estimate needs. It has no rows unless the feed draws cards."""

    ends: NDArray[np.int64]  # the running sum of the tickets
    views: NDArray[np.int64]  # proposals × `WAYS`
    supports: NDArray[np.int64]

    @classmethod
    def even(cls, proposals: int) -> "Lottery":
        return cls(even_tickets(proposals).cumsum(), *np.zeros((2, proposals, WAYS), np.int64))


def policy_of(rules: Rules) -> Policy:
    rule = find(rules.feed)
    return Policy(
        rule=FeedRule.named(rule.name) if rule.is_built_in else -1,
        weights=Weights(rules.off_topic_match, rules.boost_weight, rules.reject_weight),
        floor_min=rules.floor_min,
        reject_rate=rules.reject_rate,
        gate=Gate[rules.gate.upper()],
        supports_per_reject=rules.supports_per_reject,
        bounds_hints=rules.hints == "bounded",
        **_traits_of(rule),
    )


def _traits_of(rule: Rule) -> dict[str, Any]:
    return {
        "kernel": kernel_of(rule).address,
        "reads_signals": rule.reads_signals,
        "holds_floor": rule.holds_floor,
        "draws_cards": rule.draws_cards,
        "is_bounded": rule.is_bounded,
        "has_leaders": rule.is_built_in and not rule.reads_signals,
        "reads_popularity": not (rule.is_built_in and rule.reads_signals),
    }


def topics_of(interests: Interests) -> Topics:
    has_topic = interests.has_topic
    starts = np.concatenate([[0], has_topic.sum(axis=1).cumsum()])
    return Topics(has_topic.nonzero()[1].astype(np.uint32), starts, has_topic)
