import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import count as steps

import pytest

from ranking.funding import Reason, Rule, _add1, _rounded, as_json, count, from_json
from ranking.funding._equal_shares import Purses, turns
from ranking.funding._tally import Tally, cost_of
from tests.ranking.funding.elections import by_pabutools, election, random_election


def exact_winners(tally, share):
    return {turn.winner for turn in turns(tally, Purses(tally, share)) if turn.winner}


def by_single_steps(election):
    tally, kept = Tally(election), None
    for step in steps():
        winners = exact_winners(tally, share := tally.budget / tally.voters + step)
        if cost_of(winners) > tally.budget:
            return kept
        kept = {project.id for project in winners}, share * 100 // 1


def winners_and_share(outcome):
    return set(outcome.funded), outcome.share * 100


@pytest.mark.parametrize("rule", [Rule.GREEDY, Rule.EQUAL_SHARES])
def test_the_winners_are_those_of_pabutools(rule):
    for seed in range(120):
        election = random_election(seed, cents=seed % 3 == 0)
        assert set(count(election, rule).funded) == by_pabutools(election, rule), seed


def test_the_winners_are_those_of_pabutools_with_many_different_ballots(monkeypatch):
    monkeypatch.setattr(_add1, "FEW_BLOCS", 10)
    for seed in range(15):
        election = random_election(seed, voters=150, projects=14, dearest=200, cents=seed % 2)
        assert set(count(election, Rule.EQUAL_SHARES).funded) == by_pabutools(election, Rule.EQUAL_SHARES), (
            seed
        )


@pytest.mark.parametrize("rule", Rule)
def test_no_count_overspends_or_depends_on_the_order_of_ballots_or_projects(rule):
    for seed in range(80):
        election = replace(random_election(seed, cents=seed % 2), threshold=seed % 3)
        outcome, chance = count(election, rule, comparison=seed % 4 == 0), random.Random(seed)
        assert outcome.spent == sum(election.costs[id] for id in outcome.funded) <= election.budget

        ballots = [chance.sample(ballot, len(ballot)) for ballot in election.ballots]
        shuffled = replace(
            election,
            costs=dict(chance.sample(list(election.costs.items()), len(election.costs))),
            ballots=chance.sample(ballots, len(ballots)),
        )
        text = json.dumps(as_json(outcome))
        assert json.dumps(as_json(count(shuffled, rule, comparison=seed % 4 == 0))) == text, seed
        assert from_json(json.loads(text)) == outcome


def test_every_account_of_supporters_money_adds_up_and_bears_out_its_verdict():
    for seed in range(80):
        outcome = count(random_election(seed, cents=seed % 2), Rule.EQUAL_SHARES)
        for verdict in outcome.verdicts.values():
            if verdict.reason is not Reason.NO_VOTES:
                assert verdict.had == verdict.kept + sum(amount for _, amount in verdict.paid_to)
                assert (verdict.kept >= verdict.cost) == verdict.funded
                assert {winner for winner, _ in verdict.paid_to} <= set(outcome.funded)


def test_leaping_gives_the_outcome_of_single_steps():
    for seed in range(40):
        election = random_election(seed, dearest=600, cents=seed % 2)
        assert winners_and_share(count(election, Rule.EQUAL_SHARES)) == by_single_steps(election), seed


def test_the_rounded_count_gives_the_exact_winners_or_gives_up(monkeypatch):
    """Ticks so coarse that rounding would often change the winners put the margin to the test."""
    for ticks, least in ((2**62, 200), (2**14, 100), (2**10, 20)):
        monkeypatch.setattr(_rounded, "ALL_TICKS", ticks)
        decided = 0
        for seed in range(300):
            tally = Tally(random_election(seed, voters=30, cents=seed % 2))
            share = tally.budget / tally.voters * Fraction(10 + seed % 9, 10)
            try:
                winners = _rounded.winners(tally, share)
            except _rounded.TooClose:
                continue
            decided += 1
            assert set(winners) == exact_winners(tally, share), (ticks, seed)
        assert decided > least


def test_the_rounded_count_decides_a_tie_that_empty_purses_make():
    """Once a has emptied a purse, b and c both have two effective votes. Real elections are full of such ties."""
    tally = Tally(election(100, {"a": 47, "b": 3, "c": 4, "d": 12}, "a a a a abd d d d d d b b c c"))
    share = Fraction(10)
    assert set(_rounded.winners(tally, share)) == exact_winners(tally, share)


def test_a_few_voters_with_billions_need_few_counts_and_no_bound():
    shown = []
    costs = {"a": 6 * 10**9, "b": 4 * 10**9, "c": 3 * 10**9}
    outcome = count(election(10**10, costs, "ab ab a c"), Rule.EQUAL_SHARES, progress=shown.append)
    assert (outcome.funded, outcome.share, outcome.stride) == (("a", "c"), 4 * 10**9 - 1, 1)
    assert len(shown) < 500
    assert shown == sorted(shown)
    assert shown[-1] == 1


def test_beyond_the_bound_on_work_it_strides_and_still_ends_one_unit_before_an_excess(monkeypatch):
    monkeypatch.setattr(_add1, "WORK", 0)
    monkeypatch.setattr(_add1, "LEAST_COUNTS", 3)
    election = random_election(1, dearest=10**12)
    outcome, tally = count(election, Rule.EQUAL_SHARES), Tally(election)
    share = tally.budget / tally.voters + int(outcome.share - outcome.first_share)
    assert outcome.stride > 1
    assert cost_of(exact_winners(tally, share)) == outcome.spent <= election.budget
    assert cost_of(exact_winners(tally, share + 1)) > election.budget
