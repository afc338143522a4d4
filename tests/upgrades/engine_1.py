"""A program for release 1's engine. It prints what happens, and must print the same today."""

import json
import sys

import numba
import numpy as np
from simulation.engine.feed import Feed, next_card, open_feed
from simulation.parameters import Behaviour, Population, Rules
from simulation.pools import synthetic_pool

from ranking import feeds
from simulation import engine
from simulation.engine.state import Gate, Policy, Room

SIZE = 37
RULES = "fairfeed", "random", "newest", "most_commented", "most_voted", "fairfeed_floor"
POOL = synthetic_pool(Population(proposals=SIZE, citizens=60, topics=5), seed=1)


def deal(*fields):
    feed = Feed(*fields)
    wide, cards = open_feed(feed), []
    for position in range(SIZE - 1):
        card, wide = next_card(feed, wide, position)
        cards.append((int(card), bool(wide)))
    return cards


def results(dealers):
    by_hand = Room(np.empty(SIZE, np.uint32), np.empty(SIZE, np.int64), all_keys=np.empty(SIZE, np.int64))
    assert isinstance(by_hand, Room)
    assert len(by_hand) == 3
    for room in (by_hand, Room.of(POOL)):  # each serves every round
        for name in RULES:
            round = engine.Round(POOL, Behaviour(avoids=1), Rules(feed=name), 3)
            rule, weights, standing = feeds.FeedRule.named(name), feeds.Weights(), round.standing
            policy = Policy(rule, weights, 1.0, 0.5, Gate.D21, 2)
            setting = POOL, round.topics, round.arrivals, round.voter, policy
            engine.play(*setting, standing, round.records, room, 0, POOL.citizens)
            yield [counts.tolist() for counts in standing]

            totals = feeds.Pool(float(standing.exposure.mean()), float(standing.rejects.max()))
            wanted, avoids = np.flatnonzero(POOL.topic == 0).astype(np.uint32), np.array([1], np.int16)
            hers = np.uint64(7), int(wanted[0]), wanted, avoids, round.topics
            fields = rule, weights, standing, totals, int(standing.exposure.min()), *hers
            with np.errstate(over="ignore"):  # a lot is meant to overflow
                yield [dealer(*fields, room.wanted_keys, room.all_keys) for dealer in dealers]


if __name__ == "__main__":
    with np.errstate(over="ignore"):
        json.dump(list(results([deal, numba.njit(deal)])), sys.stdout)
