"""The shortlist: which proposals go on to the final vote."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking import Values

SIZE = 20
REJECT_CAP = 0.5


class Shortlist(NamedTuple):
    order: NDArray[np.intp]  # every proposal's index, best first
    size: int
    decided_by: str  # what separates the last one in from the first one out: "score", "supports" or "lot"

    @property
    def chosen(self) -> NDArray[np.intp]:
        return self.order[: self.size]


def net_support(supports: Values, rejects: Values, cap: float = REJECT_CAP) -> Values:
    """Supports minus rejects. Rejects count only up to `cap` times the supports: they vet, but cannot veto."""
    return supports - np.minimum(rejects, cap * supports)


def shortlist(scores: NDArray, supports: NDArray, lots: NDArray, size: int = SIZE) -> Shortlist:
    """The top `size` by score. Ties go to more supports, then to the higher lot."""
    scores = np.round(scores, 9)
    order = np.lexsort((-lots, -supports, -scores))
    decided_by = "score"
    if 0 < size < len(order):
        last_in, first_out = order[size - 1], order[size]
        if scores[last_in] == scores[first_out]:
            decided_by = "lot" if supports[last_in] == supports[first_out] else "supports"
    return Shortlist(order, min(size, len(order)), decided_by)
