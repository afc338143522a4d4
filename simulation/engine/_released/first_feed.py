"""Dealing from release 1's `Feed`. It has only two arrays to work in, and runs in Python as well as compiled."""

import math

import numpy as np
from numba.extending import overload
from numpy.typing import NDArray

from ranking import feeds, slots
from ranking.feeds import FeedRule, Standing
from ranking.order import MAX_SCORE, lot, luck, slot_key, sort_key
from simulation.engine._feed import HIGHEST_LOT, TAKEN
from simulation.engine._released.forms import FirstFeed
from simulation.engine.compiler import OPTIONS, inlined
from simulation.engine.signals import matches, span

# By a rule's number, since compiled code cannot look into the registry.
READS_SIGNALS = tuple(map(feeds.reads_signals, FeedRule))
HOLDS_FLOOR = tuple(map(feeds.holds_floor, FeedRule))
IS_BOUNDED = tuple(feeds.rule_of(rule).is_bounded for rule in FeedRule)

overload(feeds.reads_signals, jit_options=OPTIONS)(lambda rule: lambda rule: READS_SIGNALS[rule + 0])
overload(feeds.holds_floor, jit_options=OPTIONS)(lambda rule: lambda rule: HOLDS_FLOOR[rule + 0])
overload(feeds.best_unwanted, jit_options=OPTIONS)(
    lambda rule, pool, weights: (
        lambda rule, pool, weights: (
            feeds.score(rule, 0, Standing(0, 0, 0, 0, 0), pool, weights).total
            if IS_BOUNDED[rule + 0]
            else math.inf
        )
    )
)
inlined(slots.reserved_under)


@inlined
def open_feed(feed: FirstFeed) -> bool:
    for slot in range(len(feed.wanted)):
        proposal = feed.wanted[slot]
        feed.wanted_keys[slot] = TAKEN if proposal == feed.entry else _key(feed, proposal, True, False)
    if feeds.best_unwanted(feed.rule, feed.pool, feed.weights) < MAX_SCORE:
        return False
    _widen(feed)
    return True


@inlined
def next_card(feed: FirstFeed, wide: bool, position: int) -> tuple[int, bool]:
    mark = slots.reserved_under(feed.rule, position, feed.pool.floor)
    is_reserved = feed.least_exposure < mark
    if not wide and not is_reserved:
        slot, key = _highest(feed.wanted_keys, len(feed.wanted))
        if key > sort_key(feeds.best_unwanted(feed.rule, feed.pool, feed.weights), False, HIGHEST_LOT):
            feed.wanted_keys[slot] = TAKEN
            return int(feed.wanted[slot]), False
    if not wide:
        _widen(feed)
    proposal = _least_seen(feed, mark) if is_reserved else -1
    if proposal < 0:
        proposal, _ = _highest(feed.all_keys, len(feed.standing.exposure))
    feed.all_keys[proposal] = TAKEN
    return proposal, True


@inlined
def _least_seen(feed: FirstFeed, mark: float) -> int:
    chosen, highest = -1, TAKEN
    for proposal in range(len(feed.standing.exposure)):
        exposure = feed.standing.exposure[proposal]
        if exposure < mark and feed.all_keys[proposal] != TAKEN:
            key = slot_key(exposure, lot(feed.seed, proposal))
            if key > highest and not matches(feed.topics, feed.avoids, proposal):
                chosen, highest = proposal, key
    return chosen


@inlined
def _widen(feed: FirstFeed) -> None:
    for proposal in range(len(feed.standing.exposure)):
        feed.all_keys[proposal] = _key(feed, proposal, False, False)
    for index in range(len(feed.avoids) if feeds.reads_signals(feed.rule) else 0):
        start, stop = span(feed.topics, feed.avoids[index])
        for slot in range(start, stop):
            avoided = feed.topics.proposals[slot]
            feed.all_keys[avoided] = _key(feed, avoided, False, True)
    for slot in range(len(feed.wanted)):
        feed.all_keys[feed.wanted[slot]] = feed.wanted_keys[slot]
    feed.all_keys[feed.entry] = TAKEN


@inlined
def _key(feed: FirstFeed, proposal: int, wanted: bool, avoided: bool) -> int:
    exposure, rejects, supports, comments, submitted = feed.standing
    standing = Standing(
        exposure[proposal], rejects[proposal], supports[proposal], comments[proposal], submitted[proposal]
    )
    drawn = lot(feed.seed, proposal)
    score = feeds.score(feed.rule, wanted, standing, feed.pool, feed.weights, luck(drawn))
    return int(sort_key(score.total, avoided, drawn))


@inlined
def _highest(keys: NDArray[np.int64], count: int) -> tuple[int, int]:
    place, highest = 0, TAKEN
    for index in range(count):
        if keys[index] > highest:
            place, highest = index, keys[index]
    return place, highest
