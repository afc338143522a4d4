"""The adjusted score: how well a proposal was liked by those who met it in their feed.

    score = (supports + k) / (expected supports + k)

The expected supports are what a typical proposal gets from the same views: at the same positions, matching a
want as often. So 1 is typical and 2 is twice as well liked, and `k` draws a little-seen proposal toward 1.
All of it is estimated from the round's own ratings. A reject counts as a view without a support.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

BANDS = (0, 1, 2, 3, 4, 5, 7, 10, 14, 20, 30)  # where each starts; later positions are rare, and more alike
LEAST_PRIOR, MOST_PRIOR = 1.0, 10.0
FITTING_ROUNDS = 25
Z_95 = 1.959964


class FeedCounts(NamedTuple):
    """Ratings given in a feed, in groups. The arrays are of equal length, and a group may come twice."""

    place: NDArray[np.int64]  # the proposal's index
    position: NDArray[np.int64]  # in her feed, from 0
    wanted: NDArray[np.int64]  # 1 where the card matched one of her wants
    views: NDArray[np.int64]  # ratings of any value
    supports: NDArray[np.int64]

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[int, int, bool, int, int]]) -> "FeedCounts":
        return cls(*np.array(list(rows), dtype=np.int64).reshape(-1, len(cls._fields)).T)


class Adjusted(NamedTuple):
    """For each proposal. `low` and `high` bound a 95% interval for its score."""

    score: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    views: NDArray[np.int64]
    supports: NDArray[np.int64]
    expected: NDArray[np.float64]


def adjusted_support(counts: FeedCounts, proposals: int) -> Adjusted:
    """A gamma-Poisson model in which proposal, position and match multiply, each fitted given the others."""
    views, supports = _tables(counts, proposals)
    won, won_in = supports.sum(axis=(1, 2)), supports.sum(axis=0)
    overall = won.sum() / max(views.sum(), 1)
    score, by_match = np.ones(proposals), np.ones(2)
    for _ in range(FITTING_ROUNDS):
        chances = overall * np.einsum("p,pbw->bw", score, views)
        by_band = (won_in.sum(axis=1) + 1) / (chances @ by_match + 1)
        by_match = (won_in.sum(axis=0) + 1) / (by_band @ chances + 1)
        expected = overall * np.einsum("pbw,b,w->p", views, by_band, by_match)
        expected *= won.sum() / (expected.sum() or 1)
        prior = _prior(won, expected, overall)
        score = (won + prior) / (expected + prior)
    low, high = (score * _gamma_quantile(won + prior, z) for z in (-Z_95, Z_95))
    return Adjusted(score, low, high, views.sum(axis=(1, 2)), won, expected)


def _tables(counts: FeedCounts, proposals: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Views and supports by proposal, band of positions and match."""
    if np.any((counts.place < 0) | (counts.place >= proposals)):
        raise ValueError(f"A rating is for a proposal that is not among the {proposals}.")
    if np.any(counts.position < 0):
        raise ValueError("A position in the feed cannot be negative.")
    if np.any((counts.supports < 0) | (counts.supports > counts.views)):
        raise ValueError("A group's supports must be between 0 and its views.")
    views, supports = np.zeros((2, proposals, len(BANDS), 2), dtype=np.int64)
    cells = counts.place, np.digitize(counts.position, BANDS) - 1, (counts.wanted != 0).astype(np.intp)
    np.add.at(views, cells, counts.views)
    np.add.at(supports, cells, counts.supports)
    return views, supports


def _prior(won: NDArray[np.int64], expected: NDArray[np.float64], overall: float) -> float:
    """`k`: one over the variance of the true scores, which is the spread that chance does not explain.

    The spread is taken at the top of its own interval, or thin data would give narrow intervals by luck.
    """
    if not expected.any():
        return LEAST_PRIOR
    spread = np.sum((won - expected) ** 2) - (1 - overall) * expected.sum()
    variance = (spread + Z_95 * np.sqrt(np.sum(expected + 2 * expected**2))) / np.sum(expected**2)
    return float(1 / np.clip(variance, 1 / MOST_PRIOR, 1 / LEAST_PRIOR))


def _gamma_quantile(shape: NDArray[np.float64], z: float) -> NDArray[np.float64]:
    """Of a gamma distribution with mean 1, by Wilson and Hilferty's approximation."""
    return (1 - 1 / (9 * shape) + z / (3 * np.sqrt(shape))) ** 3
