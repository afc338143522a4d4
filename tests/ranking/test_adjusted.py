import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranking.adjusted import FeedCounts, adjusted_support

groups = st.lists(
    st.tuples(st.integers(0, 5), st.integers(0, 99), st.booleans(), st.integers(0, 999), st.floats(0, 1)).map(
        lambda group: (*group[:4], int(group[3] * group[4]))
    ),
    max_size=30,
)


def adjusted(rows, proposals=6):
    return adjusted_support(FeedCounts.from_rows(rows), proposals)


def uneven_round(views, size=600):
    """Proposals of known appeal. The even ones are mostly shown early, and to those who want them."""
    rng = np.random.default_rng(1)
    appeal = rng.gamma(6, 1 / 6, size)
    place = np.repeat(np.arange(size), views)
    favoured = np.where(place % 2, 0.2, 0.8)
    position = np.where(rng.random(len(place)) < favoured, 0, 10)
    wanted = rng.random(len(place)) < favoured
    supported = rng.random(len(place)) < 0.3 * appeal[place] * (0.4 + 0.6 * wanted) / (1 + 0.1 * position)
    counts = FeedCounts(place, position, wanted, np.ones_like(place), supported.astype(int))
    return appeal / appeal.mean(), adjusted_support(counts, size)


def test_a_good_position_and_a_matching_want_give_no_advantage():
    appeal, result = uneven_round(views=300)
    raw, corrected = result.supports / appeal, result.score / appeal
    assert raw[::2].mean() > 2 * raw[1::2].mean()
    assert corrected[::2].mean() == pytest.approx(corrected[1::2].mean(), rel=0.06)


@pytest.mark.parametrize("views", [50, 300])
def test_the_interval_holds_the_true_appeal_about_95_times_in_100(views):
    appeal, result = uneven_round(views)
    assert 0.92 < np.mean((result.low < appeal) & (appeal < result.high)) < 0.99


def test_on_thin_data_the_interval_errs_on_the_wide_side():
    appeal, result = uneven_round(views=5)
    assert np.mean((result.low < appeal) & (appeal < result.high)) >= 0.95
    assert np.median(result.high - result.low) < 1.5 * np.ptp(np.quantile(appeal, [0.025, 0.975]))


def test_two_supports_in_two_views_rank_below_a_long_good_record():
    rows = [(0, 0, True, 2, 2), (1, 0, True, 200, 120), *((p, 0, True, 200, 50) for p in range(2, 6))]
    result = adjusted(rows)
    assert result.score[1] > result.score[0] > result.score[2]
    assert np.argmax(result.high - result.low) == 0


@pytest.mark.parametrize("rows", [[], [(0, 0, False, 9, 0)]])
def test_without_supports_every_proposal_is_typical_and_uncertain(rows):
    result = adjusted(rows)
    assert result.score.tolist() == [1] * 6
    assert result.low.max() < 0.5
    assert result.high.min() > 1.5


def test_a_round_without_proposals_has_no_scores():
    assert len(adjusted([], proposals=0).score) == 0


@given(groups)
def test_any_counts_give_finite_scores_whatever_their_order(rows):
    result = adjusted(rows)
    assert np.all((result.low > 0) & (result.low < result.score) & (result.score < result.high))
    assert np.isfinite(result.high).all()
    np.testing.assert_equal(adjusted(rows[::-1]), result)


@pytest.mark.parametrize(
    ("row", "cause"),
    [((6, 0, 1, 1, 1), "not among"), ((0, -1, 1, 1, 1), "position"), ((0, 0, 1, 1, 2), "supports")],
)
def test_impossible_counts_are_refused(row, cause):
    with pytest.raises(ValueError, match=cause):
        adjusted([row])
