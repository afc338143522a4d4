"""What a round would find if everybody rated everything. The web server imports this, so it uses no engine."""

import numpy as np
from numpy.typing import NDArray

from ranking.jury import position_of
from simulation.model.parameters import Behaviour
from simulation.model.pools import Pool

THRESHOLDS = 32  # so many quantiles stand for all citizens' thresholds


def supporters(pool: Pool, behaviour: Behaviour) -> NDArray[np.float64]:
    """The supports that the voter model expects, if each card had the attention of her first drawn one."""
    topics, topic_of = np.unique(pool.topic, return_inverse=True)
    entered = np.bincount(pool.entry, minlength=pool.proposals)
    in_topic = np.bincount(topic_of, entered)[topic_of]
    # Her further wants, and then her avoids, fall evenly on the topics besides her entry's.
    others = max(len(topics) - 1, 1)
    wanted = min((behaviour.interests - 1) / others, 1)
    avoided = min(behaviour.avoids / others, 1 - wanted)
    outside = pool.citizens - in_topic
    crowds = (
        (in_topic - entered + outside * wanted, 1.0),
        (outside * avoided, behaviour.avoided_relevance),
        (outside * (1 - wanted - avoided), behaviour.off_topic_relevance),
    )
    middles = ((np.arange(THRESHOLDS) + 0.5) * pool.citizens / THRESHOLDS).astype(np.intp)
    thresholds = np.sort(pool.threshold)[middles, None]
    fitting = sum(
        crowd * np.mean(1 / (1 + np.exp(behaviour.fit_slope * (thresholds - match * pool.quality))), axis=0)
        for crowd, match in crowds
    )
    attention = 1 / (1 + behaviour.position_decay * position_of(0))
    undivided = 1 - behaviour.divisiveness_discount * pool.divisiveness
    return np.asarray(entered + fitting * undivided * attention)


def agreement(shortlist: NDArray[np.intp], votes: NDArray) -> float:
    """The share of the shortlist that is in the top of its size. A tie for the last place counts as in."""
    return float(np.mean(votes[shortlist] >= np.sort(votes)[-len(shortlist)]))


def top_ten_kept(shortlist: NDArray[np.intp], votes: NDArray) -> float:
    """The share of the ten with the most votes that are on the shortlist. Of those tied for tenth, any will do."""
    ten = min(10, len(votes))
    tenth = np.sort(votes)[-ten]
    above, level = (votes[shortlist] > tenth).sum(), (votes[shortlist] == tenth).sum()
    return float(above + min(level, ten - (votes > tenth).sum())) / ten
