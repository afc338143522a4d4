import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simulation.engine import Round, run
from simulation.model.interests import Interests, Signals
from simulation.model.parameters import FEEDS, Behaviour, Population, Rules
from simulation.model.pools import paper_pool, synthetic_pool
from tests.simulation import oracle

SMALL = synthetic_pool(Population(proposals=90, citizens=400, topics=5), seed=3)
PAPER = paper_pool(Population())
ATTACKS = [
    None,
    {"kind": "comment_flood"},
    {"kind": "early_rejects", "identities": 3},
    {"kind": "early_rejects", "after": 0.5},
]


@pytest.mark.parametrize("browsing", ["fixed", "adaptive"])
@pytest.mark.parametrize("feed", FEEDS)
def test_the_engine_equals_the_plain_loop(feed, browsing):
    arguments = SMALL, Behaviour(browsing=browsing), Rules(feed=feed, reject_rate=0.5), 7
    np.testing.assert_equal(run(*arguments), oracle.run(*arguments))


def test_the_engine_equals_the_plain_loop_on_the_papers_pool():
    arguments = PAPER, Behaviour(), Rules(reject_rate=0.1), 1
    np.testing.assert_equal(run(*arguments), oracle.run(*arguments))


def test_the_engine_equals_the_plain_loop_under_the_jury():
    rules = Rules(feed="fairfeed_jury", shortlist="estimated", reject_rate=0.5)
    arguments = SMALL, Behaviour(avoids=1), rules, 7
    np.testing.assert_equal(run(*arguments), oracle.run(*arguments))


def test_equal_lots_go_to_the_earlier_proposal_as_in_the_plain_loop():
    crowded = synthetic_pool(Population(proposals=20_000, citizens=600), seed=1)
    arguments = crowded, Behaviour(), Rules(feed="random"), 1
    np.testing.assert_equal(run(*arguments), oracle.run(*arguments))


@given(
    population=st.builds(
        Population, proposals=st.integers(2, 60), citizens=st.integers(1, 120), topics=st.integers(1, 30)
    ),
    behaviour=st.builds(
        Behaviour,
        browsing=st.sampled_from(["fixed", "adaptive"]),
        off_topic_relevance=st.floats(0, 1),
        continue_base=st.floats(-2, 20),
        comment_rate=st.floats(0, 1),
        interests=st.sampled_from([1, 3]),
        avoids=st.sampled_from([0, 2]),
        signal_error=st.sampled_from([0, 0.4]),
        signal_error_kind=st.sampled_from(["topic", "stance"]),
    ),
    rules=st.builds(
        Rules,
        feed=st.sampled_from(["fairfeed", "fairfeed_floor"]) | st.sampled_from(FEEDS),
        reject_rate=st.sampled_from([1, 0.3, 0]),
        gate=st.sampled_from(["d21", "unlock", "none"]),
        supports_per_reject=st.integers(1, 3),
        off_topic_match=st.sampled_from([0.3, 0, 0.5, 1]),
        boost_weight=st.sampled_from([0.5, 0, 0.7, 100]),
        reject_weight=st.sampled_from([1.5, 0, 100]),
        shortlist=st.sampled_from(["net", "adjusted"]),
        floor_min=st.sampled_from([3, 0]),
        attack=st.sampled_from(ATTACKS),
    ),
    seed=st.integers(0, 2**64),
)
def test_the_engine_equals_the_plain_loop_whatever_is_set(population, behaviour, rules, seed):
    arguments = synthetic_pool(population, seed), behaviour, rules, seed
    np.testing.assert_equal(run(*arguments), oracle.run(*arguments))


@pytest.mark.parametrize("feed", FEEDS)
def test_proposals_may_have_several_topics_and_citizens_any_signals(feed):
    rng = np.random.default_rng(1)
    true, declared = (
        Signals(*rng.integers(-1, 12, (2, SMALL.citizens, 3), dtype=np.int16)) for _ in range(2)
    )
    interests = Interests(rng.random((12, SMALL.proposals)) < 0.15, true, declared)
    arguments = SMALL, Behaviour(), Rules(feed=feed, reject_rate=0.5, shortlist="adjusted"), 7, interests
    np.testing.assert_equal(run(*arguments), oracle.run(*arguments))


@pytest.mark.parametrize(("topic", "citizens"), [(2, SMALL.citizens), (-2, SMALL.citizens), (0, 1)])
def test_interests_that_do_not_fit_the_pool_are_refused(topic, citizens):
    signals = Signals(*np.full((2, citizens, 1), topic, dtype=np.int16))
    with pytest.raises(ValueError, match="pool"):
        run(SMALL, Behaviour(), Rules(), 1, Interests(np.ones((2, SMALL.proposals), bool), signals, signals))


@pytest.mark.parametrize(
    ("feed", "shortlist"), [("fairfeed_floor", "adjusted"), ("fairfeed_jury", "estimated")]
)
def test_a_round_played_in_segments_equals_one_played_whole(feed, shortlist):
    arguments = SMALL, Behaviour(), Rules(feed=feed, reject_rate=0.5, shortlist=shortlist), 7
    round = Round(*arguments)
    for stop in (0, 1, 150, 150, SMALL.citizens):
        round.play_until(stop)
    np.testing.assert_equal(round.outcome(), run(*arguments))
    for stop in (10, SMALL.citizens + 1):
        with pytest.raises(ValueError, match="next stop"):
            round.play_until(stop)


def test_another_seed_gives_another_round():
    first, second = (run(SMALL, Behaviour(), Rules(), seed) for seed in (1, 2))
    assert not np.array_equal(first.supports, second.supports)


def test_every_rating_is_counted_once_for_the_citizen_and_once_for_the_proposal():
    outcome = run(SMALL, Behaviour(), Rules(reject_rate=1), 1)
    assert outcome.visits.cards.tolist() == SMALL.budget.tolist()
    assert outcome.feed_views.sum() == SMALL.budget.sum() == outcome.exposure.sum() - SMALL.citizens
    assert outcome.supports.sum() == outcome.visits.supports.sum() + SMALL.citizens
    assert outcome.rejects.sum() == outcome.visits.rejects.sum() > 0


def test_a_tireless_citizen_rates_each_proposal_once():
    pool = synthetic_pool(Population(proposals=30, citizens=20), 1)
    outcome = run(pool, Behaviour(browsing="adaptive", continue_base=20), Rules(reject_rate=1), 1)
    assert outcome.exposure.tolist() == [20] * 30


@pytest.mark.parametrize(
    ("gate", "unpaid_first", "unpaid_later"),
    [("d21", False, False), ("unlock", False, True), ("none", True, True)],
)
def test_each_gate_asks_its_price(gate, unpaid_first, unpaid_later):
    visits = run(PAPER, Behaviour(), Rules(reject_rate=1, gate=gate), 1).visits
    supports = visits.supports + 1
    assert np.any((visits.rejects > 0) & (supports < 2)) == unpaid_first
    assert np.any((visits.rejects > 1) & (supports < 2 * visits.rejects)) == unpaid_later


def test_policies_share_their_dice():
    without, with_rejects = (
        run(SMALL, Behaviour(), Rules(feed="random", reject_rate=rate), 1) for rate in (0, 1)
    )
    np.testing.assert_equal(without.supports, with_rejects.supports)


def test_three_early_rejects_bury_the_best_proposals():
    calm, attacked = (
        run(PAPER, Behaviour(), Rules(reject_rate=0.1, attack=attack), 1).feed_views[PAPER.best(10)].mean()
        for attack in (None, {"kind": "early_rejects", "identities": 3})
    )
    assert attacked < calm / 10


def test_a_comment_flood_puts_the_weakest_proposals_on_top():
    outcome = run(PAPER, Behaviour(), Rules(feed="most_commented", attack={"kind": "comment_flood"}), 1)
    assert set(np.argsort(-outcome.exposure)[:5]) == set(PAPER.weakest(5))


@pytest.mark.parametrize(
    "flaw", [{"entry": SMALL.entry + 1000}, {"budget": SMALL.budget[1:]}, {"topic": SMALL.topic[1:]}]
)
def test_a_pool_that_does_not_fit_together_is_refused(flaw):
    with pytest.raises(ValueError, match="pool"):
        run(SMALL._replace(**flaw), Behaviour(), Rules(), 1)
