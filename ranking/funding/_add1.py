"""Add1: raise every share by one unit and count again, until the budget is exceeded or all that can win have won.

A larger share can fund less, so the shares are gone through in order and not searched by halving.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from ranking.funding import _rounded
from ranking.funding._equal_shares import Purses, turns
from ranking.funding._tally import Project, Tally, cost_of

Progress: TypeAlias = Callable[[float], object]

# These decide the outcome of a count that reaches the bound, so a change can break a seal.
FEW_BLOCS = 100  # up to here the exact count is about as quick as the rounded one, and lets us leap
WORK = 300_000_000  # in approvals looked at
WORK_OF_A_PROJECT = 600
LEAST_COUNTS = 2_000
COUNTS_PER_STRIDE = 50


class Trial(NamedTuple):
    winners: frozenset[Project]
    spent: Fraction
    course: object  # of an exact count: who won each turn, and who would have been drained by each offer


class Add1:
    """A *step* is the number of units by which the first share has been raised."""

    def __init__(self, tally: Tally, first_share: Fraction, progress: Progress | None = None) -> None:
        self.tally, self.first_share, self.progress = tally, first_share, progress
        self.can_win = {project for project in tally.candidates if project.cost <= tally.budget}
        self.goal = min(tally.budget, cost_of(self.can_win))
        size = sum(project.votes + WORK_OF_A_PROJECT for project in tally.candidates)
        self.counts_left = max(LEAST_COUNTS, WORK // max(size, 1))
        self.stride = 1
        self.trial = lru_cache(maxsize=64)(self._count)
        self._done = 0.0

    def last_step(self) -> int:
        """The step whose outcome is kept."""
        end = self._walk()
        return end - 1 if self.trial(end).spent > self.tally.budget else end

    def _ends(self, step: int) -> bool:
        trial = self.trial(step)
        return trial.spent > self.tally.budget or trial.winners >= self.can_win

    def _walk(self) -> int:
        """The first step that ends the raising.

        Along one course every amount is linear in the share, and every decision compares two such amounts. So if two
        shares take the same course, all between them do, and leaping over those changes nothing.
        """
        step, leap = 0, 1
        while not self._ends(step):
            if self.counts_left <= 0:
                return self._hurry(step)
            course = self.trial(step).course
            if course is not None and course == self.trial(step + leap).course:
                step, leap = step + leap, leap * 2
            elif leap > 1:
                leap //= 2
            else:
                step += 1
            self._report(step)
        return step

    def _hurry(self, step: int) -> int:
        """Beyond the bound on work: ever longer strides, then halving the last. It can miss a brief excess."""
        self.stride, counts = max(2, (self.first_share + step) // 1000), 0
        while not self._ends(end := step + self.stride):
            step, counts = end, counts + 1
            self._report(step)
            if counts % COUNTS_PER_STRIDE == 0:
                self.stride *= 2
        while end - step > 1:
            middle = (step + end) // 2
            step, end = (step, middle) if self._ends(middle) else (middle, end)
        return end

    def _count(self, step: int) -> Trial:
        self.counts_left -= 1
        share, few = self.first_share + step, len(self.tally.sizes) <= FEW_BLOCS
        if not few and share and self.tally.candidates:
            with suppress(_rounded.TooClose):
                funded = _rounded.winners(self.tally, share)
                return Trial(frozenset(funded), cost_of(funded), None)
        funded, course = [], []
        for winner, offers in turns(self.tally, Purses(self.tally, share)):
            funded += [winner] if winner else []
            if few:
                course.append(
                    (winner, {project: offer and set(offer.drained) for project, offer in offers.items()})
                )
        return Trial(frozenset(funded), cost_of(funded), course or None)

    def _report(self, step: int) -> None:
        """Nobody knows how many steps are to come, but the money spent shows how near the end is."""
        if self.progress and self.goal:
            self._done = max(self._done, min(float(self.trial(step).spent / self.goal), 0.99))
            self.progress(self._done)
