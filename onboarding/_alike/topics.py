"""The topic of an idea: the nearest proposals vote for theirs, and each topic's name votes for itself."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from .ideas import Idea
from .shelf import Shelf, nearest

VOTERS = 15
TEMPERATURE = 0.08  # a voter that is this much nearer has e times the weight
NAME = 0.1  # the head start of a topic's name
DOUBT = 0.35  # it votes too, as if it were this near, and wins where nothing else is
AGREEMENT = 0.5


def topic_of(idea: Idea, proposals: Shelf, tags: Sequence[Sequence[int]], names: Shelf) -> int | None:
    """A row of `names`, or None where that is unsure. `tags` has those rows for each of the proposals."""
    nearness = proposals.nearness(idea)
    voters = nearest(nearness, np.fromiter(map(bool, tags), bool), VOTERS)
    ballots = [(tags[row], nearness[row]) for row in voters]
    ballots += [([topic], near + NAME) for topic, near in enumerate(names.nearness(idea))]
    ballots.append(([], DOUBT))

    weights = np.exp(np.array([near for _, near in ballots]) / TEMPERATURE)
    shares: dict[int, float] = defaultdict(float)
    for (topics, _), share in zip(ballots, weights / weights.sum(), strict=True):
        for topic in topics:
            shares[topic] += share
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best is not None and shares[best] >= AGREEMENT else None
