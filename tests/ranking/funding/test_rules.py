import decimal
import json
from decimal import Decimal

import pytest

from fairfeed_web.results.counting import lot
from ranking.funding import Comparison, Election, InvalidElection, Reason, Rule, Tie, as_json, count
from tests.ranking.funding.elections import election

STEPS = election(100, {"a": 60, "b": 50, "c": 40, "d": 0}, "abc ab a")
# Six voters want a and b, and four want c.
MINORITY = election(100, {"a": 60, "b": 40, "c": 40}, "a " + "ab " * 5 + "c " * 4)


def test_greedy_skips_what_no_longer_fits():
    outcome = count(STEPS, Rule.GREEDY)
    assert (outcome.funded, outcome.spent) == (("a", "c"), 100)
    assert (outcome.verdicts["b"].reason, outcome.verdicts["b"].left) == (Reason.DID_NOT_FIT, 40)
    assert outcome.verdicts["d"].reason is Reason.NO_VOTES


def test_greedy_without_skipping_says_where_it_stopped():
    outcome = count(STEPS, Rule.GREEDY_NO_SKIP)
    assert outcome.funded == ("a",)
    assert (outcome.verdicts["c"].reason, outcome.verdicts["c"].stopped_at) == (Reason.COUNT_STOPPED, "b")


@pytest.mark.parametrize("rule", Rule)
def test_it_takes_as_many_votes_as_the_threshold_to_win(rule):
    outcome = count(election(100, {"a": 10, "b": 10}, "ab a", threshold=2), rule)
    assert outcome.funded == ("a",)
    assert outcome.verdicts["b"].reason is Reason.BELOW_THRESHOLD


def test_equal_shares_shows_how_a_project_lost_to_one_with_fewer_votes():
    outcome = count(MINORITY, Rule.EQUAL_SHARES)
    assert (outcome.funded, outcome.first_share, outcome.share) == (("a", "c"), 10, 17)
    lost, won = outcome.verdicts["b"], outcome.verdicts["c"]
    assert (lost.reason, lost.had, lost.paid_to, lost.kept) == (Reason.TOO_LITTLE_LEFT, 85, (("a", 50),), 35)
    assert (won.payment, won.effective_votes, won.kept) == (10, 4, 68)


def test_the_comparison_takes_the_greedy_outcome_if_more_voters_gain_by_it():
    outcome = count(MINORITY, Rule.EQUAL_SHARES, comparison=True)
    assert outcome.comparison == Comparison(prefer_equal_shares=4, prefer_greedy=5, taken=Rule.GREEDY)
    assert (outcome.funded, outcome.decided_by, outcome.share) == (("a", "b"), Rule.GREEDY, None)
    assert outcome.verdicts["c"].reason is Reason.DID_NOT_FIT


def test_a_level_comparison_keeps_equal_shares():
    level = election(100, {"a": 60, "b": 30, "c": 35}, "a a ab ab ab ab c c c c")
    assert count(level, Rule.EQUAL_SHARES, comparison=True).comparison == Comparison(4, 4, Rule.EQUAL_SHARES)


def test_raising_stops_once_all_that_can_win_have_won():
    outcome = count(election(100, {"a": 60, "b": 5, "c": 101}, "a c"), Rule.EQUAL_SHARES)
    assert (outcome.funded, outcome.share) == (("a",), 60)


def test_voters_without_a_ballot_get_a_share():
    assert count(election(100, {"a": 10}, "a", voters=4), Rule.EQUAL_SHARES).first_share == 25


@pytest.mark.parametrize("rule", Rule)
def test_a_tie_goes_to_the_lower_cost(rule):
    outcome = count(election(100, {"a": 70, "b": 60}, "ab ab"), rule)
    assert outcome.funded == ("b",)
    assert [(v.tie, v.tied_with) for v in outcome.verdicts.values()] == [(Tie.COST, "a"), (Tie.COST, "b")]


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("seed", [0, 1, 2, 3])
def test_a_full_tie_goes_to_the_lot_that_the_shortlist_uses(rule, seed):
    outcome = count(election(100, {"a": 60, "b": 60}, "ab ab", seed=seed), rule)
    assert outcome.funded == (max("ab", key=lambda id: lot(seed, id)),)
    assert {verdict.tie for verdict in outcome.verdicts.values()} == {Tie.LOT}


@pytest.mark.parametrize("rule", Rule)
def test_a_tie_that_decided_nothing_is_not_mentioned(rule):
    outcome = count(election(100, {"a": 50, "b": 50, "c": 101}, "abc abc"), rule)
    assert {verdict.tie for verdict in outcome.verdicts.values()} == {None}


@pytest.mark.parametrize("rule", Rule)
def test_cents_add_up_exactly_and_a_free_project_wins(rule):
    costs = {"a": Decimal("0.1"), "b": Decimal("0.2"), "c": 0}
    outcome = count(election(Decimal("0.3"), costs, "abc abc ab"), rule)
    assert (set(outcome.funded), outcome.spent) == (set("abc"), Decimal("0.3"))


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize(
    "empty", [Election({}, [], 0), Election({"a": 5}, [], 10), Election({"a": 5}, [[]], 10)]
)
def test_without_votes_nothing_is_funded(rule, empty):
    outcome = count(empty, rule, comparison=True)
    assert (outcome.funded, outcome.spent) == ((), 0)


def test_the_json_does_not_depend_on_how_amounts_are_spelled_or_on_the_decimal_context():
    plain = election(12000, {"a": Decimal("7000.5"), "b": 6000}, "ab a b a")
    spelled = election(Decimal("1.2E+4"), {"a": Decimal("7000.500"), "b": Decimal("6000.00")}, "ab a b a")
    expected = json.dumps(as_json(count(plain, Rule.EQUAL_SHARES)))
    with decimal.localcontext(prec=2):
        assert json.dumps(as_json(count(spelled, Rule.EQUAL_SHARES))) == expected
    assert '"budget": "12000", "spent": "7000.5"' in expected


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"budget": -1}, "budget"),
        ({"budget": 0.5}, "budget"),
        ({"budget": Decimal("1E+999999")}, "budget"),
        ({"costs": {"a": Decimal("NaN")}}, "cost of project 'a'"),
        ({"costs": {"a": None}}, "cost of project 'a'"),
        ({"ballots": [["z"]]}, "'z', which is not among"),
        ({"voters": 0}, "only 0 voters"),
        ({"threshold": -1}, "threshold"),
    ],
)
def test_an_election_that_cannot_be_counted_is_refused(fault, message):
    with pytest.raises(InvalidElection, match=message):
        Election(**{"costs": {"a": 1}, "ballots": [["a"]], "budget": 1, **fault})
