"""What citizens care about, and what onboarding made of it. The first drives her ratings, the second her feed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulation.model.parameters import Behaviour
from simulation.model.pools import Pool

NO_TOPIC = -1


class Signals(NamedTuple):
    """A row of topics for each citizen, filled up with `NO_TOPIC`. An avoid wins over a want."""

    wants: NDArray[np.int16]
    avoids: NDArray[np.int16]


class Interests(NamedTuple):
    has_topic: NDArray[np.bool_]  # topics × proposals; a proposal may have any number
    true: Signals
    declared: Signals

    def check(self, pool: Pool) -> None:
        """Compiled code does not check its indices."""
        topics, proposals = self.has_topic.shape
        tables = (*self.true, *self.declared)
        if proposals != pool.proposals or any(len(table) != pool.citizens for table in tables):
            raise ValueError("The interests are not those of the pool's proposals and citizens.")
        if any(np.any((table < NO_TOPIC) | (table >= topics)) for table in tables):
            raise ValueError("A citizen has a topic that is not in the pool.")


def draw_interests(pool: Pool, behaviour: Behaviour, seed: int) -> Interests:
    """Her first interest is her entry's topic. A higher `signal_error` keeps the errors of a lower one."""
    topics, topic_of = np.unique(pool.topic, return_inverse=True)
    has_topic = topic_of == np.arange(len(topics))[:, None]
    wants, signals = behaviour.interests, behaviour.interests + behaviour.avoids
    if signals == 1 and not behaviour.signal_error:  # the paper's citizens leave nothing to draw
        first = topic_of[pool.entry, None]
        return Interests(has_topic, *[_signals(first, first[:, :0])] * 2)
    topic_rng, error_rng = np.random.default_rng(seed).spawn(2)
    drawn = _distinct(
        topic_of[pool.entry], signals * (2 if behaviour.signal_error else 1), len(topics), topic_rng
    )
    held, others = np.hsplit(drawn, [signals])

    true = declared = _signals(held[:, :wants], held[:, wants:])
    if behaviour.signal_error:
        wrong = error_rng.random(held.shape) < behaviour.signal_error
        if behaviour.signal_error_kind == "topic":
            declared = _signals(*np.hsplit(np.where(wrong, others, held), [wants]))
        else:
            as_want = (np.arange(signals) < wants) != wrong
            declared = _signals(np.where(as_want, held, NO_TOPIC), np.where(as_want, NO_TOPIC, held))
    return Interests(has_topic, true, declared)


def _distinct(first: NDArray, count: int, topics: int, rng: np.random.Generator) -> NDArray[np.int16]:
    """Rows of `count` different topics that start with `first`, as far as there are that many."""
    rows = np.full((len(first), count), NO_TOPIC, dtype=np.int16)
    rows[:, 0] = first
    for column in range(1, min(count, topics)):
        choice = rng.integers(topics - column, size=len(first))
        for taken in np.sort(rows[:, :column]).T:
            choice += choice >= taken
        rows[:, column] = choice
    return rows


def _signals(wants: NDArray, avoids: NDArray) -> Signals:
    return Signals(*(np.ascontiguousarray(table, dtype=np.int16) for table in (wants, avoids)))
