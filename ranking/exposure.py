"""How evenly proposals have been seen. Exposure is the number of citizens who rated a proposal."""

import numpy as np
from numpy.typing import ArrayLike


def floor(mean_exposure: float, at_least: float = 0.0) -> float:
    """The visibility floor: half the mean exposure, so that it grows with turnout."""
    return max(mean_exposure / 2, at_least)


def coverage(exposure: ArrayLike) -> float:
    """The share of proposals that clear the floor. An empty round has nothing uncovered."""
    views = np.asarray(exposure, dtype=np.float64)
    if views.size == 0:
        return 1.0
    return float(np.mean(views >= floor(float(views.mean()))))


def gini(exposure: ArrayLike) -> float:
    """0 when all proposals are seen equally often, nearly 1 when one proposal has every view."""
    views = np.sort(np.asarray(exposure, dtype=np.float64))
    if views.sum() == 0:
        return 0.0
    weights = 2 * np.arange(1, views.size + 1) - views.size - 1
    return float(weights @ views / (views.size * views.sum()))
