"""Which proposals a citizen's wants and avoids match."""

import numpy as np
from numpy.typing import NDArray

from simulation.engine.compiler import inlined, unsigned
from simulation.engine.state import Topics
from simulation.model.interests import NO_TOPIC, Signals


@inlined
def matches(topics: Topics, hers: NDArray[np.int16], proposal: int) -> bool:
    found = False
    for index in range(len(hers)):
        found |= hers[index] != NO_TOPIC and topics.has_topic[unsigned(hers[index]), proposal]
    return found


@inlined
def is_wanted(topics: Topics, signals: Signals, citizen: int, proposal: int) -> bool:
    return matches(topics, signals.wants[citizen], proposal) and not matches(
        topics, signals.avoids[citizen], proposal
    )


@inlined
def span(topics: Topics, topic: int) -> tuple[int, int]:
    """Where the topic's proposals start and stop in `topics.proposals`."""
    if topic == NO_TOPIC:
        return 0, 0
    return topics.starts[topic], topics.starts[topic + 1]


@inlined
def choice_of(topics: Topics, signals: Signals, citizen: int) -> int:
    """As `ranking.hints.choice_among`, without its sets."""
    wants, avoids, proposals = signals.wants[citizen], signals.avoids[citizen], topics.has_topic.shape[1]
    least, has_want = proposals, False
    for index in range(len(wants)):
        if wants[index] != NO_TOPIC:
            start, stop = span(topics, wants[index])
            left = stop - start
            for slot in range(start, stop if len(avoids) else start):
                left -= matches(topics, avoids, topics.proposals[slot])
            least, has_want = min(least, left), True
    for proposal in range(0 if has_want else proposals):
        least -= matches(topics, avoids, proposal)
    return int(least)


@inlined
def list_wanted(topics: Topics, signals: Signals, citizen: int, room: NDArray[np.uint32]) -> int:
    """Writes her wanted proposals into `room`, ascending, and returns how many there are."""
    if signals.wants.shape[1] == 1 and signals.avoids.shape[1] == 0:  # the paper's citizens need no search
        start, stop = span(topics, signals.wants[citizen, 0])
        in_topic = topics.proposals[start:stop]
        for slot in range(len(in_topic)):
            room[slot] = in_topic[slot]
        return len(in_topic)
    count = 0
    for proposal in range(len(room)):
        room[count] = proposal
        count += is_wanted(topics, signals, citizen, proposal)
    return count
