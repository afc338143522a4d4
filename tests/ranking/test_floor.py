import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranking.feeds import FeedRule, Pool, Standing, Weights, fairfeed_floor
from ranking.order import Candidates, rank

counts = st.integers(0, 500)
proposals = st.lists(st.tuples(st.booleans(), st.booleans(), counts, counts), min_size=1, max_size=40)


def order(exposure, *, seed=1, count=100, first_position=0, **columns):
    def column(name, dtype):
        return np.array(columns.get(name, [0] * len(exposure)), dtype=dtype)

    candidates = Candidates(
        np.arange(len(exposure)), *(column(name, bool) for name in Candidates._fields[1:])
    )
    standing = Standing(np.array(exposure), *(column(name, int) for name in Standing._fields[1:]))
    batch = {"seed": seed, "count": count, "first_position": first_position}
    return rank(FeedRule.FAIRFEED_FLOOR, candidates, standing, Weights(), **batch)


def state(rows):
    return dict(zip(("wanted", "avoided", "exposure", "rejects"), zip(*rows, strict=True), strict=True))


def test_her_wants_come_first_and_those_under_the_floor_first_among_them():
    ranked = order([400, 400, 400, 150, 90, 190], wanted=[1, 1, 1, 1, 1, 0])
    assert ranked.places[[0, -1]].tolist() == [4, 5]


def test_the_less_seen_come_first_more_often_and_the_most_seen_sometimes():
    firsts = np.bincount([order([300, 400, 500], count=1, seed=seed).places[0] for seed in range(500)])
    assert firsts[0] > firsts[1] > firsts[2] > 0


def test_rejects_count_as_a_share_more_views():
    pool = Pool(floor=50, max_rejects=5)
    rejected = fairfeed_floor(True, 100, 4, 0.3, pool, Weights())
    assert rejected.total == pytest.approx(fairfeed_floor(True, 120, 0, 0.3, pool, Weights()).total)


def test_rejects_cost_nothing_under_the_floor():
    ranked = order([10, 100, 100], rejects=[10, 10, 0])
    assert ranked.places[0] == 0
    assert ranked.places[ranked.scores.penalty > 0].tolist() == [1]


def test_every_third_card_goes_to_a_proposal_close_to_the_floor():
    ranked = order([100] * 6 + [49, 48], wanted=[1] * 6 + [0, 0])
    assert np.flatnonzero(ranked.reserved).tolist() == [2, 5]
    assert ranked.places[ranked.reserved].tolist() == [7, 6]


def test_proposals_far_behind_get_every_card_but_her_first():
    ranked = order([100] * 6 + [9, 8], wanted=[1] * 6 + [0, 0])
    assert np.flatnonzero(ranked.reserved).tolist() == [1, 2]


def test_the_first_citizens_of_a_round_get_mostly_what_they_want():
    assert order([1] * 9 + [0] * 20, wanted=[1] * 9 + [0] * 20, count=9).reserved.sum() == 3


@given(proposals)
def test_an_avoided_proposal_is_never_pushed(rows):
    ranked = order(**state(rows))
    avoided = np.array(state(rows)["avoided"])[ranked.places]
    assert avoided.tolist() == sorted(avoided)
    assert not (avoided & ranked.reserved).any()


@given(proposals, st.randoms())
def test_supports_comments_and_dates_cannot_change_the_order(rows, chance):
    noise = {name: [chance.randrange(999) for _ in rows] for name in ("supports", "comments", "submitted")}
    np.testing.assert_equal(order(**state(rows)), order(**state(rows), **noise))


@given(proposals)
def test_a_card_is_explained_by_its_score_or_by_being_the_least_seen(rows):
    ranked = order(**state(rows) | {"avoided": [0] * len(rows)})
    match, boost, penalty, total = ranked.scores
    assert total == pytest.approx(match + boost - penalty)
    exposure = np.array(state(rows)["exposure"])[ranked.places]
    for card, reserved in enumerate(ranked.reserved):
        if reserved:
            assert exposure[card] == exposure[card:].min() < 1.15 * ranked.pool.floor
        else:
            assert total[card] == pytest.approx(total[card:].max(), abs=1e-6)


@given(proposals, st.integers(1, 12))
def test_batches_join_up_to_the_whole_order(rows, count):
    dealt = []
    while len(dealt) < len(rows):
        rated = np.isin(range(len(rows)), dealt)
        dealt += order(**state(rows), rated=rated, count=count, first_position=len(dealt)).places.tolist()
    assert dealt == order(**state(rows)).places.tolist()
    assert sorted(dealt) == list(range(len(rows)))


def test_an_empty_round_has_an_empty_feed():
    assert len(order([]).places) == 0
