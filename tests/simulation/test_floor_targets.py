"""What the floor rule promises, on a few pools."""

from functools import cache

import numpy as np
import pytest

from simulation.engine import run
from simulation.measuring.metrics import measure
from simulation.model.parameters import Behaviour, Population, Rules
from simulation.model.pools import synthetic_pool

each_setting = pytest.mark.parametrize(
    ("topics", "browsing"), [(10, "fixed"), (10, "adaptive"), (60, "fixed"), (60, "adaptive")]
)


@cache
def pools(topics):
    return [synthetic_pool(Population(topics=topics), seed) for seed in range(8)]


def measured(metric, pools, browsing="fixed", feed="fairfeed_floor", reject_rate=0.1, **others):
    behaviour, rules = Behaviour(browsing=browsing), Rules(feed=feed, reject_rate=reject_rate, **others)
    return np.array([measure(pool, run(pool, behaviour, rules, 1), rules)[metric] for pool in pools])


@each_setting
def test_the_floor_holds_where_the_papers_does_not(topics, browsing):
    assert measured("coverage", pools(topics), browsing).min() >= 0.995
    assert measured("coverage", pools(topics), browsing, "fairfeed").min() < 0.995


@pytest.mark.parametrize(
    "size",
    [
        {"reach_shape": 0.7, "topics": 60},
        {"proposals": 60, "citizens": 200},
        {"proposals": 3000, "citizens": 20_000},
    ],
)
def test_the_floor_holds_in_lopsided_small_and_large_rounds(size):
    pool = synthetic_pool(Population(**size), 1)
    assert measured("coverage", [pool], "adaptive", reject_rate=0.3, floor_min=0) >= 0.995


@each_setting
def test_nine_in_ten_cross_cutting_votes_are_kept(topics, browsing):
    arguments = "cross_cutting_votes", pools(topics), browsing
    assert measured(*arguments).mean() >= 0.9 * measured(*arguments, "fairfeed").mean()


@pytest.mark.parametrize("after", [0, 0.3])
def test_three_rejects_cost_the_best_little_whenever_they_come(after):
    arguments = "best_ten_feed_views", pools(10)
    attacked = measured(*arguments, attack={"kind": "early_rejects", "after": after})
    assert 0.85 <= attacked.mean() / measured(*arguments).mean() < 1


def test_a_proposal_much_seen_through_its_own_link_still_reaches_the_feed():
    pool = pools(10)[0]
    pool = pool._replace(entry=np.where(np.arange(pool.citizens) % 15, pool.entry, 0))
    assert run(pool, Behaviour(), Rules(feed="fairfeed_floor"), 1).feed_views[0] > 30


def test_the_adjusted_shortlist_is_close_to_the_best_possible():
    found = measured("shortlist_quality", pools(10), shortlist="adjusted")
    assert found.mean() >= 0.93 * measured("best_possible_quality", pools(10)).mean()
