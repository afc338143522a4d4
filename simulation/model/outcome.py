"""What a simulated round leaves behind. The web server reads this, so it does not import the compiled engine."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Visits(NamedTuple):
    """What each citizen did in the feed, so without her entry proposal."""

    cards: NDArray[np.int32]
    on_topic_cards: NDArray[np.int32]
    supports: NDArray[np.int32]
    robust_supports: NDArray[np.int32]  # those with a fit of at least a half
    rejects: NDArray[np.int32]


class Outcome(NamedTuple):
    # For each proposal, with entries and attacks
    exposure: NDArray[np.int64]
    supports: NDArray[np.int64]
    rejects: NDArray[np.int64]
    comments: NDArray[np.int64]
    feed_views: NDArray[np.int64]  # the exposure that citizens' feeds gave it
    lots: NDArray[np.int64]  # settle ties on the shortlist
    visits: Visits
    shortlist: NDArray[np.intp]  # best first


def reject_share(visits: Visits) -> float:
    return int(visits.rejects.sum()) / max(int(visits.supports.sum() + visits.rejects.sum()), 1)
