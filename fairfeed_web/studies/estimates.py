"""Means, ratios and differences with 95% intervals. The participant is the unit, never the card."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

FEWEST = 5  # participants; with fewer, an interval would promise what it cannot keep
RESAMPLES = 200


class Estimate(NamedTuple):
    value: float
    error: float | None  # its standard error
    participants: int
    freedom: float

    def interval(self, low: float = -math.inf, high: float = math.inf) -> tuple[float, float] | None:
        from scipy.special import stdtrit  # SciPy takes 20 MB, which a web worker rarely needs

        if not self.error:  # where all gave the same, the data say nothing of the spread
            return None
        half = float(stdtrit(self.freedom, 0.975)) * self.error
        return max(self.value - half, low), min(self.value + half, high)

    @property
    def p_value(self) -> float:
        """Two-sided, for the hypothesis that the value is zero."""
        from scipy.special import stdtr

        if self.error is None or math.isclose(self.value, 0, abs_tol=1e-12):
            return 1.0
        return 2 * float(stdtr(self.freedom, -abs(self.value) / self.error)) if self.error else 0.0


def ratio(pairs: Sequence[tuple[float, float]]) -> Estimate | None:
    """The sum of the parts over the sum of the wholes, from one (part, whole) for each participant.

    Its error is that of a ratio in a cluster sample. With wholes of 1, this is a mean and its usual error.
    """
    parts, wholes = np.array([pair for pair in pairs if pair[1]], dtype=np.float64).reshape(-1, 2).T
    if not (count := len(parts)):
        return None
    value = float(parts.sum() / wholes.sum())
    if count < FEWEST:
        return Estimate(value, None, count, 0)
    error = np.std(parts - value * wholes, ddof=1) / wholes.mean() / math.sqrt(count)
    return Estimate(value, round(float(error), 12), count, count - 1)


def of_exposure(
    measure: Callable[[ArrayLike], float], rated: Sequence[Sequence[int]], size: int
) -> Estimate | None:
    """A measure of an arm's exposure, from the places (below `size`) that each participant rated.

    The error is a bootstrap's over participants. It is rough: a feed that evens exposure out ties them together.
    """
    if not (rated := [places for places in rated if places]):
        return None
    places = np.concatenate(rated)
    raters = np.repeat(np.arange(len(rated)), [len(hers) for hers in rated])

    def measured(times: NDArray) -> float:
        return measure(np.bincount(places, times[raters], size))

    value = measured(np.ones(len(rated)))
    if len(rated) < FEWEST:
        return Estimate(value, None, len(rated), 0)
    draws = np.random.default_rng(0).multinomial(len(rated), np.full(len(rated), 1 / len(rated)), RESAMPLES)
    return Estimate(
        value, float(np.std([measured(times) for times in draws], ddof=1)), len(rated), len(rated) - 1
    )


def difference(one: Estimate | None, other: Estimate | None) -> Estimate | None:
    """`one` minus `other`, by Welch's method."""
    if one is None or other is None:
        return None
    value, count = one.value - other.value, one.participants + other.participants
    if one.error is None or other.error is None:
        return Estimate(value, None, count, 0)
    variance = one.error**2 + other.error**2
    spread = one.error**4 / one.freedom + other.error**4 / other.freedom
    return Estimate(value, math.sqrt(variance), count, variance**2 / spread if spread else count - 2)


def holm(p_values: Sequence[float], level: float = 0.05) -> list[bool]:
    """Which differences stand, if the chance of even one false alarm among them all is to stay below `level`."""
    stands = [False] * len(p_values)
    for step, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        if p_values[index] > level / (len(p_values) - step):
            break
        stands[index] = True
    return stands
