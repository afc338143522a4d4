import numpy as np
import pytest

from simulation.engine import run
from simulation.model.interests import NO_TOPIC, draw_interests
from simulation.model.parameters import Behaviour, Population, Rules
from simulation.model.pools import synthetic_pool

POOL = synthetic_pool(Population(proposals=200, citizens=3000, topics=30), 1)


def citizens(**settings):
    return Behaviour(interests=3, avoids=2, **settings)


def test_the_papers_citizen_wants_the_topic_of_her_entry_and_says_so():
    interests = draw_interests(POOL, Behaviour(), 1)
    assert interests.has_topic[interests.true.wants[:, 0], POOL.entry].all()
    assert interests.true.avoids.size == 0
    np.testing.assert_equal(interests.declared, interests.true)


def test_her_wants_and_avoids_are_different_topics():
    held = np.hstack(draw_interests(POOL, citizens(), 1).true)
    assert all(len(set(row)) == 5 for row in held.tolist())
    assert set(held[:, 4]) == set(range(30))


def test_she_holds_no_more_topics_than_there_are():
    pool = synthetic_pool(Population(citizens=9, topics=2), 1)
    held = np.hstack(draw_interests(pool, citizens(signal_error=0.5), 1).true)
    assert np.sort(held).tolist() == [[NO_TOPIC] * 3 + [0, 1]] * 9


@pytest.mark.parametrize("kind", ["topic", "stance"])
@pytest.mark.parametrize("error", [0.3, 1])
def test_onboarding_gets_the_set_share_wrong_and_leaves_her_as_she_is(kind, error):
    _, true, declared = draw_interests(POOL, citizens(signal_error=error, signal_error_kind=kind), 1)
    np.testing.assert_equal(true, draw_interests(POOL, citizens(), 1).true)
    for held, said in zip(true, declared, strict=True):
        understood = (held[:, :, None] == said[:, None, :]).any(axis=2)
        assert 1 - understood.mean() == pytest.approx(error, abs=0.02)
    assert np.all((np.hstack(declared) != NO_TOPIC).sum(axis=1) == 5)


def test_errors_reach_her_ratings_only_through_her_feed():
    def votes(feed, error):
        return run(POOL, citizens(signal_error=error), Rules(feed=feed), 1).visits.supports.mean()

    assert votes("random", 0) == votes("random", 1)
    assert votes("fairfeed", 0) > votes("fairfeed", 0.5) > votes("random", 0) > votes("fairfeed", 1)
