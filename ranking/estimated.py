"""The estimated shortlist: how many of those who took part would have supported a proposal, had all seen it.

    supporters = supports cast + (citizens who never rated it) × its support rate on drawn cards

Every real support counts once, by link or by feed. Only drawn cards speak for those who were not asked.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking.adjusted import Z_95
from ranking.shortlist import SIZE

# Only her first cards speak for others, so that one person weighs little however long she goes on.
COUNTED_CARDS = 15
COUNTED_DRAWS = 5  # the draws among those
LEAST_TURNOUT = 2  # citizens for each proposal
MOST_PRIOR = 20.0  # supports
HINT_PRIOR = 6.0  # supports
LEADER, TESTED = 0.98, 0.6  # hints may claim that quantile of all hints, given this share of the largest jury
LEEWAY = 1.15  # on the intervals, for the error in the regression and in the correction for position
FITTING_ROUNDS = 8

# Measured by benchmarks/simulation_agreement.py: a row for each number of proposals.
AGREEMENT_TURNOUTS = (0.5, 2, 5, 15, 50, 200)  # citizens for each proposal
AGREEMENT = {
    40: (0.7, 0.75, 0.81, 0.87, 0.9, 0.93),
    120: (0.38, 0.52, 0.7, 0.83, 0.89, 0.9),
    459: (0.13, 0.28, 0.57, 0.71, 0.84, 0.91),
    1500: (0.08, 0.19, 0.44, 0.66, 0.84, 0.92),
}

Counts = NDArray[np.int64]
Reals = NDArray[np.float64]


class Group(NamedTuple):
    """Ratings of one proposal that came about in the same way. A group may come twice."""

    place: int  # the proposal's index
    in_feed: bool  # False: by its link, or from a search
    wanted: bool  # the card matched one of her wants
    draw: int | None  # which of her draws it was, from 0
    ratings: int
    supports: int
    late: bool = False  # no hint: a card after her first `COUNTED_CARDS`, or what `ranking.hints` rules out


def is_late(position: int | None) -> bool:
    return position is not None and position >= COUNTED_CARDS


class Evidence(NamedTuple):
    """For each proposal. The two tables have a column for each counted draw."""

    citizens: int  # who rated anything
    exposure: Counts
    supports: Counts
    link_supports: Counts  # those that are hints
    wanted_views: Counts  # counted cards that were not drawn
    wanted_supports: Counts
    other_views: Counts  # counted cards neither drawn nor wanted
    other_supports: Counts
    drawn_views: Counts
    drawn_supports: Counts

    @classmethod
    def of(cls, groups: Iterable[Group], proposals: int, citizens: int) -> "Evidence":
        exposure, supports, by_link, wanted_views, wanted_supports = np.zeros((5, proposals), np.int64)
        other_views, other_supports = np.zeros((2, proposals), np.int64)
        drawn_views, drawn_supports = np.zeros((2, proposals, COUNTED_DRAWS), np.int64)
        for place, in_feed, wanted, draw, ratings, won, late in groups:
            exposure[place] += ratings
            supports[place] += won
            if draw is not None:
                if draw < COUNTED_DRAWS:
                    drawn_views[place, draw] += ratings
                    drawn_supports[place, draw] += won
            elif late:
                continue
            elif not in_feed:
                by_link[place] += won
            elif wanted:
                wanted_views[place] += ratings
                wanted_supports[place] += won
            else:
                other_views[place] += ratings
                other_supports[place] += won
        ordinary = wanted_views, wanted_supports, other_views, other_supports
        return cls(citizens, exposure, supports, by_link, *ordinary, drawn_views, drawn_supports)


class Estimate(NamedTuple):
    """For each proposal. `low` and `high` bound a 95% interval."""

    supporters: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    reliable: bool  # False where too few took part for the estimate to mean much


def estimate(evidence: Evidence) -> Estimate:
    """Hints can be steered, so they lift a proposal only as far as the lot has put them to the test.

    The top of its interval allows for their being right.
    """
    return _estimate(evidence, cautious=True)


def at_face_value(evidence: Evidence) -> Estimate:
    """With the hints believed in full. It decides where to draw, and never who wins."""
    return _estimate(evidence, cautious=False)


def _estimate(evidence: Evidence, cautious: bool) -> Estimate:
    if not len(evidence.exposure):
        return Estimate(np.zeros(0), np.zeros(0), np.zeros(0), False)
    won, views = evidence.drawn_supports.sum(axis=1), _attended(evidence)
    hinted = _fitted(_hints(evidence), won, views)
    weight = _prior_weight(won, views, hinted)
    tested = np.minimum(hinted, _ceiling(hinted, views)) if cautious else hinted
    rate, hoped = ((won + weight) / (views + weight / prior) for prior in (tested, hinted))

    unasked = np.maximum(evidence.citizens - evidence.exposure, 0)
    # What is unknown of the rate, and the chance in who of the unasked would support it at that rate.
    variance = np.maximum(1 - rate, 0.25) / (won + weight) + 1 / (unasked * rate + 1)
    margin = np.exp(Z_95 * LEEWAY * np.sqrt(variance))
    supporters, low, high = (
        evidence.supports + unasked * np.minimum(share, 1) for share in (rate, rate / margin, hoped * margin)
    )
    return Estimate(
        supporters, low, high, bool(evidence.citizens >= LEAST_TURNOUT * len(won) and views.any())
    )


def _overall(supports: Counts, views: Counts | Reals) -> float:
    return float((supports.sum() + 0.5) / (views.sum() + 1))


def _attended(evidence: Evidence) -> Reals:
    """Drawn views, each counted by the support that cards get at its position, relative to her first draw."""
    views, won = evidence.drawn_views.sum(axis=0), evidence.drawn_supports.sum(axis=0)
    rates = (won + MOST_PRIOR) / (views + MOST_PRIOR / _overall(won, views))
    return np.asarray(evidence.drawn_views @ (rates / rates[0]), np.float64)


def _hints(evidence: Evidence) -> Reals:
    """Two columns of logarithms: its supports on ordinary cards over what is usual there, and those by link."""
    usual = evidence.wanted_views * _overall(evidence.wanted_supports, evidence.wanted_views)
    usual = usual + evidence.other_views * _overall(evidence.other_supports, evidence.other_views)
    liking = (evidence.wanted_supports + evidence.other_supports + HINT_PRIOR) / (usual + HINT_PRIOR)
    hints = np.log([liking, evidence.link_supports + 1])
    return np.asarray(hints - hints.mean(axis=1, keepdims=True)).T


def _fitted(hints: Reals, won: Counts, views: Reals) -> Reals:
    """The rate on drawn cards that each proposal's hints predict: a gamma-Poisson regression, by Newton's method.

    A hint counts only as much as it predicts in this round, and with no draws it counts for nothing.
    """
    overall, terms = _overall(won, views), np.array([np.ones(len(won)), *hints.T])
    slopes, rate = np.zeros(len(terms)), np.full(len(won), overall)
    ridge, level = np.eye(len(slopes)), np.log(overall)
    for _ in range(FITTING_ROUNDS):
        expected = views * rate
        say = 1 / (1 + expected / MOST_PRIOR)
        curvature = (terms * (say * expected)) @ terms.T + ridge
        slopes += np.linalg.solve(curvature, terms @ (say * (won - expected)) - slopes).clip(-1, 1)
        rate = np.exp(np.minimum(np.maximum(level + slopes @ terms, -20), 0))
    return rate


def _prior_weight(won: Counts, views: Reals, hinted: Reals) -> float:
    """What the prediction is worth, in supports: less, the more the juries differ from it beyond chance."""
    expected = views * hinted
    say = 1 / (1 + expected / MOST_PRIOR) ** 2
    excess = say @ ((won - expected) ** 2 - expected * (1 - hinted))
    return float(1 / np.clip(excess / (say @ expected**2 + 1), 1 / MOST_PRIOR, 1))


def _ceiling(hinted: Reals, views: Reals) -> Reals:
    """The most that hints may claim: the average with no jury, and a leader's rate with a large one."""
    lead = max(float(np.quantile(hinted, LEADER) - hinted.mean()), 0)
    return np.asarray(hinted.mean() + lead * views / (TESTED * views.max() or 1))


def expected_agreement(proposals: int, citizens: int) -> float:
    """The share of a shortlist of 20 to expect in the top 20 of full ballots, by the simulation's voter model."""
    if proposals <= SIZE:
        return 1.0
    turnout, measured = np.log1p(max(citizens, 0) / proposals), np.log1p([0, *AGREEMENT_TURNOUTS])
    by_size = [np.interp(turnout, measured, [SIZE / size, *row]) for size, row in AGREEMENT.items()]
    return float(np.interp(np.log(proposals), np.log([SIZE, *AGREEMENT]), [1, *by_size]))


def too_close(points: NDArray[np.float64], found: Estimate, size: int) -> NDArray[np.bool_]:
    """Which proposals' intervals hold the cut, halfway between the last place on the shortlist and the next.

    `points` are what they are ranked by: the supporters, less rejects.
    """
    if size >= len(points):
        return np.zeros(len(points), bool)
    line, lost = cut(points, size), found.supporters - points
    return (found.low - lost <= line) & (line <= found.high - lost)


def cut(points: NDArray[np.float64], size: int) -> float:
    return float(np.sort(points)[::-1][size - 1 : size + 1].mean())
