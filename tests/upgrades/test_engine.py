"""Programs that call the engine's parts as a release had them."""

import json

import numba
import numpy as np
from simulation.engine.feed import Feed, next_card, open_feed, take

from ranking import feeds
from simulation import engine
from simulation.engine.state import Room, policy_of
from simulation.model.parameters import Behaviour, Rules
from tests.upgrades import engine_1
from tests.upgrades.running import run


def test_release_1s_feed_room_and_policy_give_what_they_gave_then(releases, tmp_path):
    then = json.loads(run("engine_1.py", releases[1], tmp_path, {}))
    now = list(engine_1.results([engine_1.deal, numba.njit(engine_1.deal)]))
    assert json.loads(json.dumps(now)) == then
    assert len(then) == 4 * len(engine_1.RULES)


@numba.njit
def deal_2(policy, standing, totals, wanted, avoids, topics, room):
    feed = Feed(policy, standing, totals, np.uint64(7), 0, wanted, avoids, topics, room=room, citizen=0)
    wide, cards = open_feed(feed), np.zeros(engine_1.SIZE - 1, np.int64)
    for position in range(len(cards)):
        cards[position], wide = next_card(feed, wide, position)
    return cards, take(feed, cards[0])


def test_release_2s_feed_and_room_deal_the_same_cards_in_compiled_code():
    rules = Rules(feed="fairfeed_floor", reject_rate=0.5)
    round = engine.Round(engine_1.POOL, Behaviour(), rules, 3)
    round.play_until(30)
    policy, totals, room = policy_of(rules), feeds.Pool(9.0, 3.0), Room(*Room.of(round.pool))
    hers = np.array([2, 5, 8], np.uint32), np.array([], np.int16), round.topics
    cards, is_new = deal_2(policy, round.standing, totals, *hers, room)
    first = policy.rule, policy.weights, round.standing, totals, 0, np.uint64(7), 0, *hers
    with np.errstate(over="ignore"):
        assert cards.tolist() == [card for card, _ in engine_1.deal(*first, room.wanted_keys, room.all_keys)]
    assert not is_new
