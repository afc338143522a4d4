"""From scores to an order: avoided proposals last, then by score, then by each citizen's own lot."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking import Values
from ranking.exposure import floor
from ranking.feeds import FeedRule, Pool, Score, Standing, Weights, reads_signals, score

LOT_BITS = 22
SCORE_STEPS = 1e6  # scores that agree to six decimals are a tie, whatever floating point made of them
MAX_SCORE = 250_000  # what a sort key has room for
AVOIDED = 1 << 62


def lot(seed: int | np.uint64, proposal_id: Values) -> Values:
    """A random number below 2**LOT_BITS, fixed by the seed and the proposal (the SplitMix64 mixer).

    It does not depend on which other proposals exist, so adding one mid-round reshuffles nothing.
    """
    bits = np.uint64(seed) + np.uint64(proposal_id) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(64 - LOT_BITS))


def sort_key(total: Values, avoided: Values, drawn: Values) -> Values:
    """The whole order in one integer. The highest key is shown first."""
    return (np.int64(np.rint(total * SCORE_STEPS)) << LOT_BITS) + drawn - avoided * AVOIDED


class Candidates(NamedTuple):
    """One citizen's view of every eligible proposal, as arrays of equal length."""

    ids: NDArray[np.int64]
    wanted: NDArray[np.bool_]
    avoided: NDArray[np.bool_]
    rated: NDArray[np.bool_]


class Ranked(NamedTuple):
    """`places` index the candidates, best first; `scores` has the parts of those same cards."""

    places: NDArray[np.intp]
    scores: Score
    pool: Pool


def rank(
    rule: FeedRule, candidates: Candidates, standing: Standing, weights: Weights, *, seed: int, count: int
) -> Ranked:
    """The next `count` cards among those that she has not rated."""
    pool = Pool(
        floor=floor(float(standing.exposure.sum()) / max(len(candidates.ids), 1)),
        max_rejects=float(standing.rejects.max(initial=0)),
    )
    avoided = candidates.avoided & reads_signals(rule)
    scores = score(rule, candidates.wanted & ~avoided, standing, pool, weights)
    keys = sort_key(scores.total, avoided, lot(seed, candidates.ids))

    places = np.flatnonzero(~candidates.rated)
    if count < len(places):
        places = places[np.argpartition(-keys[places], count)[:count]]
    places = places[np.argsort(-keys[places])]
    return Ranked(places, Score(*(part[places] for part in scores)), pool)
