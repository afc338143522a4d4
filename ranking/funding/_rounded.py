"""Equal Shares in 64-bit integers, for the many counts of Add1. It gives the exact winners, or gives up.

Money is in *ticks*, so small that all voters together have 2**62. Sums are exact. Only a cost and a payment are
rounded down, which in one turn misplaces less than one tick for the cost and one for each supporter.

Those errors add up but never grow. Paying takes a fixed sum, and a voter never ends with less because somebody
began with more, so two sets of purses differ in total by no more after a payment than before it. `drift` therefore
bounds the error of all purses together. With it, it bounds the error of any project's largest payment, since a
tick more on that payment raises at least a tick. A decision that the drift could turn raises `TooClose`.
"""

import heapq
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ranking.funding._tally import Project, Tally

ALL_TICKS = 2**62
PADDING = 2**-40  # far more than a float's rounding
EMPTY = -1  # a purse that holds nothing beyond doubt


class TooClose(Exception):
    """Only the exact count can tell."""


def winners(tally: Tally, share: Fraction) -> list[Project]:
    """In no set order. A *price* is 1 / effective votes, and the queue holds the least that each can be."""
    each = ALL_TICKS // (voters := sum(tally.sizes))
    purses = np.full(voters, each, dtype=np.int64)
    countdown = np.arange(tally.candidates[0].votes - 1, -1, -1)
    top, bottom = (each / share).as_integer_ratio()

    queue = [(1 / project.votes, project.precedence, project) for project in tally.candidates if project.cost]
    heapq.heapify(queue)
    funded = [project for project in tally.candidates if not project.cost]
    offers: dict[Project, tuple[int, float, float] | None] = {}  # of this turn
    drift = 1
    while queue:
        _, precedence, project = heapq.heappop(queue)
        supporters = tally.supporters[project]
        if project not in offers:
            cost = project.cost.numerator * top // (project.cost.denominator * bottom)
            offers[project] = _offer(purses[supporters], cost, drift, countdown)
        if (offer := offers[project]) is None:
            continue
        payment, least, most = offer
        if not queue or (most, precedence) < queue[0]:
            left = purses[supporters] - payment
            purses[supporters] = np.where(left < -2 * drift, EMPTY, np.maximum(left, 0))
            funded.append(project)
            offers.clear()
            drift += project.votes + 1
        elif (least, precedence) > queue[0]:
            heapq.heappush(queue, (least, precedence, project))
        else:
            raise TooClose
    return funded


def _offer(
    money: NDArray[np.int64], cost: int, drift: int, countdown: NDArray[np.int64]
) -> tuple[int, float, float] | None:
    """The largest payment, and the least and most that the price can be. None if the supporters have too little."""
    money.sort()
    money = money[money.searchsorted(0) :]
    if not (payers := len(money)):
        return None
    if (int(money[0]) - drift) * payers > cost:
        return cost // payers, 1 / payers, 1 / payers  # all pay alike: certain, even in a tie
    running = money.cumsum()
    if (spare := int(running[-1]) - cost) < -drift:
        return None
    if spare <= drift or not cost:
        raise TooClose
    raised = running + money * countdown[-payers:]  # if each purse in turn were the largest payment
    drained = int(raised.searchsorted(cost))
    payment = (cost - (int(running[drained - 1]) if drained else 0)) // (payers - drained)
    least, most = (payment - drift) / (cost + 1), (payment + 1 + drift) / cost
    return payment, least * (1 - PADDING), most * (1 + PADDING)
