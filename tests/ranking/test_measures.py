import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranking import gate
from ranking.exposure import coverage, gini
from ranking.shortlist import net_support, shortlist


@given(st.integers(0, 50), st.integers(0, 50), st.integers(1, 5))
def test_the_gate_offers_exactly_the_rejects_that_keep_it(supports, rejects, price):
    available = gate.rejects_available(supports, rejects, price)
    assert not gate.holds(supports, rejects + available + 1, price)
    assert gate.holds(supports, rejects + available, price) == (supports >= price * rejects)
    assert gate.holds(supports + gate.supports_missing(supports, rejects, price), rejects, price)


def test_rejects_count_up_to_half_the_supports():
    assert list(net_support(np.array([10, 10, 3, 0]), np.array([2, 40, 2, 5]))) == [8, 5, 1.5, 0]


@pytest.mark.parametrize(
    ("scores", "supports", "order", "decided_by"),
    [
        ([1, 3, 2], [9, 3, 2], [1, 2, 0], "score"),
        ([2, 3, 2], [4, 3, 2], [1, 0, 2], "supports"),
        ([2, 3, 2], [2, 3, 2], [1, 2, 0], "lot"),
    ],
)
def test_the_shortlist_says_what_decided_its_last_place(scores, supports, order, decided_by):
    result = shortlist(np.array(scores), np.array(supports), lots=np.array([5, 0, 8]), size=2)
    assert (list(result.order), list(result.chosen), result.decided_by) == (order, order[:2], decided_by)


def test_coverage_is_the_share_at_or_above_half_the_mean():
    assert coverage([1, 2, 4, 9]) == 0.75
    assert coverage([]) == coverage([0, 0]) == 1


@given(st.lists(st.integers(0, 99), min_size=1, max_size=20).filter(any))
def test_gini_is_half_the_relative_mean_difference(views):
    differences = sum(abs(a - b) for a in views for b in views)
    assert gini(views) == pytest.approx(differences / (2 * len(views) * sum(views)))
