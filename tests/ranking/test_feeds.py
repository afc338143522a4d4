import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranking.feeds import FeedRule, Pool, Standing, Weights, fairfeed
from ranking.order import Candidates, lot, rank

counts = st.integers(0, 500)
proposals = st.lists(st.tuples(st.booleans(), counts, counts), min_size=1, max_size=40)


def order(rule=FeedRule.FAIRFEED, *, size, seed=1, count=100, **columns):
    def column(name, dtype):
        return np.array(columns.get(name, [0] * size), dtype=dtype)

    candidates = Candidates(np.arange(size), *(column(name, bool) for name in Candidates._fields[1:]))
    standing = Standing(*(column(name, float) for name in Standing._fields))
    return rank(rule, candidates, standing, Weights(), seed=seed, count=count)


@given(proposals)
def test_the_score_is_the_papers_equation(rows):
    wanted, exposure, rejects = zip(*rows, strict=True)
    ranked = order(size=len(rows), wanted=wanted, exposure=exposure, rejects=rejects)

    mean = sum(exposure) / len(rows)
    expected = [(1 if w else 0.3) + 0.5 * (e < mean / 2) - 1.5 * r / (max(rejects) + 1) for w, e, r in rows]
    assert ranked.scores.total == pytest.approx([expected[place] for place in ranked.places])
    assert ranked.scores.total == pytest.approx(sorted(expected, reverse=True), abs=1e-6)


@given(proposals, st.randoms())
def test_supports_comments_and_dates_cannot_change_the_order(rows, chance):
    wanted, exposure, rejects = zip(*rows, strict=True)
    state = {"size": len(rows), "wanted": wanted, "exposure": exposure, "rejects": rejects}
    noise = {name: [chance.randrange(999) for _ in rows] for name in ("supports", "comments", "submitted")}
    assert list(order(**state).places) == list(order(**state, **noise).places)


def test_one_proposal_scores_as_it_does_in_an_array():
    pool = Pool(floor=5, max_rejects=2)
    assert fairfeed(True, 4, 1, pool, Weights()) == (1, 0.5, 0.5, 1)
    assert fairfeed(False, 5, 0, pool, Weights()) == (0.3, 0, 0, 0.3)


def test_an_avoid_wins_over_a_want_and_comes_after_the_most_rejected():
    ranked = order(size=3, wanted=[1, 0, 0], avoided=[1, 0, 0], exposure=[0, 99, 99], rejects=[0, 50, 0])
    assert list(ranked.places) == [2, 1, 0]
    assert ranked.scores.match[-1] == 0.3


@pytest.mark.parametrize(
    ("rule", "column"),
    [
        (FeedRule.NEWEST, "submitted"),
        (FeedRule.MOST_COMMENTED, "comments"),
        (FeedRule.MOST_VOTED, "supports"),
    ],
)
def test_a_baseline_sorts_by_its_one_count_and_ignores_signals(rule, column):
    assert list(order(rule, size=3, wanted=[1, 0, 0], avoided=[0, 1, 0], **{column: [1, 3, 2]}).places) == [
        1,
        2,
        0,
    ]


@pytest.mark.parametrize("rule", [FeedRule.FAIRFEED, FeedRule.RANDOM])
def test_every_tied_proposal_comes_first_about_equally_often(rule):
    firsts = np.bincount([order(rule, size=10, seed=seed, count=1).places[0] for seed in range(3000)])
    assert firsts == pytest.approx([300] * 10, abs=60)  # 3.6 standard deviations


@given(proposals, st.integers(1, 12))
def test_a_batch_is_the_start_of_the_whole_order(rows, count):
    rated, exposure, rejects = zip(*rows, strict=True)
    state = {"size": len(rows), "rated": rated, "exposure": exposure, "rejects": rejects}
    whole = list(order(**state).places)
    assert sorted(whole) == [place for place, done in enumerate(rated) if not done]
    assert list(order(**state, count=count).places) == whole[:count]


def test_a_lot_does_not_depend_on_the_other_proposals():
    assert lot(7, np.array([3, 9]))[1] == lot(7, np.array([9]))[0]


def test_an_empty_round_has_an_empty_feed():
    assert len(order(size=0).places) == 0
