"""One citizen's feed, dealt a card at a time in the order of `ranking.order.rank`.

She reads about ten cards, so nothing is sorted: each card is the highest key left. And the proposals
outside her wants are scored only once one of them could be next.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking import feeds, slots
from ranking.feeds import Standing
from ranking.order import LOT_BITS, lot, slot_key, sort_key
from simulation.engine._room import Room
from simulation.engine.compiler import inlined, unsigned
from simulation.engine.kernels import EVERY_PROPOSAL
from simulation.engine.machine import BLOCK, call, top_of_block
from simulation.engine.signals import matches, span
from simulation.engine.state import CEILING, LEADERS, LEAST, NONSENSE, TIED, WIDENED, Policy, Topics

TAKEN = np.iinfo(np.int64).min
HIGHEST_LOT = (1 << LOT_BITS) - 1
RETRY = 64  # citizens between two searches for leaders, while there are none


class Feed(NamedTuple):
    """What decides her order."""

    policy: Policy
    standing: Standing
    pool: feeds.Pool
    seed: np.uint64
    entry: int  # she has rated it already
    wanted: NDArray[np.uint32]  # the proposals that match a want and no avoid, ascending
    avoids: NDArray[np.int16]  # topics
    topics: Topics
    room: Room
    citizen: int


@inlined
def open_feed(feed: Feed) -> bool:
    """Score what she wants. Returns whether the feed is wide already: whether everything is scored."""
    feed.room.met_by[feed.entry] = feed.citizen
    _score(feed, feed.room.wanted_keys, feed.wanted, len(feed.wanted), 1.0, 0)
    for slot in range(BLOCK):
        feed.room.wanted_keys[len(feed.wanted) + slot] = TAKEN
    if feed.policy.is_bounded:
        feed.room.notes[CEILING] = sort_key(
            feed.policy.weights.off_topic + feed.policy.weights.boost, 0, HIGHEST_LOT
        )
        return False
    if feed.room.notes[LEADERS]:
        return False
    _widen(feed)
    return True


@inlined
def next_card(feed: Feed, wide: bool, position: int) -> tuple[int, bool]:
    """Her next proposal, and whether the feed is wide now. There must be one left."""
    room = feed.room
    if feed.policy.holds_floor:
        proposal = _least_seen(feed, slots.mark_at(position, feed.pool.floor))
        if proposal >= 0 and take(feed, proposal):
            return proposal, wide
    while not wide:
        slot, key = _highest(room.wanted_keys, len(feed.wanted))
        if key <= room.notes[CEILING]:
            _widen(feed)
            break
        room.wanted_keys[unsigned(slot)] = TAKEN
        first = feed.wanted[unsigned(slot)]
        if take(feed, first):
            return int(first), False
    while True:
        proposal, _ = _pop(room)
        if take(feed, proposal):
            return proposal, True


@inlined
def find_leaders(feed: Feed) -> None:
    """After a visit, under a rule that is the same for everybody: its leaders stand in for her wants.

    Nothing outside them has a key above the CEILING. A visit that stayed among them changed only her entry.
    """
    room = feed.room
    if room.notes[WIDENED] != feed.citizen:
        room.spare_ids[0] = feed.entry
        _score(feed, room.spare_keys, room.spare_ids, 1, 0.0, 0)
        if not room.leads[feed.entry]:
            room.notes[CEILING] = max(room.notes[CEILING], room.spare_keys[0] | HIGHEST_LOT)
        return
    if not room.notes[LEADERS] and feed.citizen % RETRY:  # all tie, as they always do in a random order
        return
    _score(feed, room.all_keys, room.everything, len(room.everything), EVERY_PROPOSAL, 0)
    for proposal in range(len(room.everything)):
        room.spare_keys[proposal] = room.all_keys[proposal]
    _index_blocks(room)
    ceiling = TAKEN
    for _ in range(min(2 * BLOCK + 1, len(room.everything))):
        ceiling = _pop(room)[1] | HIGHEST_LOT
    count = 0
    for proposal in range(len(room.everything)):
        room.leads[proposal] = room.spare_keys[proposal] > ceiling
        room.wanted[count] = proposal
        count += room.leads[proposal]
    room.notes[CEILING], room.notes[LEADERS] = ceiling, count


@inlined
def _pop(room: Room) -> tuple[int, int]:
    block, key = _highest(room.block_keys, len(room.block_keys))
    proposal, _ = top_of_block(room.all_keys, block * BLOCK)
    room.all_keys[unsigned(proposal)] = TAKEN
    room.block_keys[unsigned(block)] = top_of_block(room.all_keys, block * BLOCK)[1]
    return proposal, key


@inlined
def take(feed: Feed, proposal: int) -> bool:
    """Deal this proposal. Returns False if she has met it already, which uses a draw up."""
    is_new = feed.room.met_by[unsigned(proposal)] != feed.citizen
    feed.room.met_by[unsigned(proposal)] = feed.citizen
    return bool(is_new)


@inlined
def _least_seen(feed: Feed, mark: float) -> int:
    """The proposal that gets a reserved slot, or -1 if none that she could be shown needs it."""
    room, exposure = feed.room, feed.standing.exposure
    if room.notes[LEAST] >= mark:  # it only ever rises
        return -1
    _update_least_seen(room, exposure)
    if room.notes[LEAST] >= mark:
        return -1
    chosen = _neediest(feed, room.least_seen[: room.notes[TIED]], mark)
    return chosen if chosen >= 0 else _neediest(feed, room.everything, mark)


@inlined
def _neediest(feed: Feed, among: NDArray[np.uint32], mark: float) -> int:
    chosen, highest = -1, TAKEN
    for slot in range(len(among)):
        proposal = among[slot]
        exposure = feed.standing.exposure[proposal]
        if exposure < mark:
            key = slot_key(exposure, lot(feed.seed, proposal))
            if key > highest and _may_fill_slot(feed, proposal):
                chosen, highest = int(np.int64(proposal)), key
    return chosen


@inlined
def _may_fill_slot(feed: Feed, proposal: int) -> bool:
    return feed.room.met_by[proposal] != feed.citizen and not matches(feed.topics, feed.avoids, proposal)


@inlined
def _update_least_seen(room: Room, exposure: NDArray[np.int32]) -> None:
    """Drop those that have been seen since. Only when none is left are all proposals searched."""
    room.notes[TIED] = _keep(room.least_seen[: room.notes[TIED]], room, exposure)
    if not room.notes[TIED]:
        least = exposure[0]
        for proposal in range(len(exposure)):
            least = min(least, exposure[proposal])
        room.notes[LEAST] = least
        room.notes[TIED] = _keep(room.everything, room, exposure)


@inlined
def _keep(among: NDArray[np.uint32], room: Room, exposure: NDArray[np.int32]) -> int:
    count, least = np.uint32(0), room.notes[LEAST]
    for slot in range(len(among)):
        proposal = among[slot]
        room.least_seen[count] = proposal
        count += np.uint32(exposure[proposal] == least)
    return int(count)


@inlined
def _widen(feed: Feed) -> None:
    """Those that she has met get a key too, and are passed over when they come up."""
    room = feed.room
    _score(feed, room.all_keys, room.everything, len(room.everything), EVERY_PROPOSAL, 0)
    if feed.policy.reads_signals:
        for index in range(len(feed.avoids)):
            start, stop = span(feed.topics, feed.avoids[index])
            avoided = feed.topics.proposals[start:stop]
            _score(feed, room.spare_keys, avoided, len(avoided), 0.0, 1)
            for slot in range(len(avoided)):
                room.all_keys[avoided[slot]] = room.spare_keys[slot]
    for slot in range(len(feed.wanted)):
        room.all_keys[feed.wanted[slot]] = room.wanted_keys[slot]
    _index_blocks(room)
    room.notes[WIDENED] = feed.citizen


@inlined
def _index_blocks(room: Room) -> None:
    for block in range(len(room.all_keys) // BLOCK):
        room.block_keys[block] = top_of_block(room.all_keys, block * BLOCK)[1]


@inlined
def _score(
    feed: Feed, keys: NDArray[np.int64], ids: NDArray[np.uint32], count: int, wanted: float, avoided: int
) -> None:
    exposure, rejects, supports, comments, submitted = feed.standing
    if wanted != EVERY_PROPOSAL:  # side by side, the rule can score four at once
        exposure, rejects, supports, comments, submitted = feed.room.gathered
        for slot in range(count):
            proposal = ids[slot]
            exposure[slot], rejects[slot] = feed.standing.exposure[proposal], feed.standing.rejects[proposal]
        for slot in range(count if feed.policy.reads_popularity else 0):
            proposal = ids[slot]
            supports[slot], comments[slot] = (
                feed.standing.supports[proposal],
                feed.standing.comments[proposal],
            )
            submitted[slot] = feed.standing.submitted[proposal]
    subject = keys.ctypes.data, ids.ctypes.data, count, feed.seed, wanted, np.int64(avoided)
    counts = exposure.ctypes.data, rejects.ctypes.data, supports.ctypes.data, comments.ctypes.data
    constants = submitted.ctypes.data, feed.pool.floor, feed.pool.max_rejects
    weights = feed.policy.weights.off_topic, feed.policy.weights.boost, feed.policy.weights.reject
    feed.room.notes[NONSENSE] += call(feed.policy.kernel, subject + counts + constants + weights)


@inlined
def _highest(keys: NDArray[np.int64], count: int) -> tuple[int, int]:
    """The first place of the highest key, and that key. The rest of the last block must be TAKEN."""
    place, highest = top_of_block(keys, 0)
    for start in range(BLOCK, count, BLOCK):
        other, key = top_of_block(keys, start)
        place += (other - place) * (key > highest)
        highest = max(highest, key)
    return place, highest
