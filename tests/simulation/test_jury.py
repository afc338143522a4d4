"""What `docs/policies.md` says of the jury, on a few pools."""

from functools import cache

import numpy as np
import pytest

from ranking.estimated import COUNTED_CARDS, estimate, expected_agreement
from simulation.engine import Round, attacks, run
from simulation.measuring.full_ballots import supporters, top_ten_kept
from simulation.measuring.metrics import measure
from simulation.model.parameters import Behaviour, Population, Rules
from simulation.model.pools import synthetic_pool
from simulation.playing.goals import attacked
from simulation.scenario import ScenarioError, parse

JURY = {"feed": "fairfeed_jury", "shortlist": "estimated", "reject_rate": 0.1}


@cache
def played(seed, **rules):
    round = Round(synthetic_pool(Population(), seed), Behaviour(), Rules(**JURY | rules), seed)
    round.play_until(round.pool.citizens)
    return round


def measured(metric, **rules):
    rounds = [played(seed, **rules) for seed in range(8)]
    return np.array([measure(each.pool, each.outcome(), each.rules)[metric] for each in rounds])


def test_the_jury_holds_the_floor_finds_the_best_and_keeps_most_votes():
    assert measured("coverage").min() >= 0.995
    assert measured("shortlist_quality").mean() >= 0.9 * measured("best_possible_quality").mean()
    floor_rule = measured("cross_cutting_votes", feed="fairfeed_floor", shortlist="net")
    assert measured("cross_cutting_votes").mean() >= 0.85 * floor_rule.mean()


def test_the_floor_holds_if_the_odds_are_never_refreshed():
    round = Round(played(0).pool, Behaviour(), Rules(**JURY), 0)
    round.refresh_at = 10**9
    round.play_until(round.pool.citizens)
    assert measure(round.pool, round.outcome(), round.rules)["coverage"] >= 0.995


def test_staff_are_told_the_agreement_that_rounds_reach():
    assert measured("top_agreement").mean() == pytest.approx(expected_agreement(459, 7134), abs=0.08)


def test_the_intervals_hold_the_true_count_of_the_top_forty():
    held = []
    for round in map(played, range(8)):
        found, truth = estimate(round.evidence()), supporters(round.pool, Behaviour())
        held.append(((found.low <= truth) & (truth <= found.high))[np.argsort(-truth)[:40]])
    assert np.mean(held) >= 0.9


@pytest.mark.parametrize("signals", [{}, {"interests": 3, "avoids": 2}])
def test_full_ballots_are_what_citizens_who_read_everything_cast(signals):
    pool = synthetic_pool(Population(proposals=40, citizens=20_000), 1)
    behaviour = Behaviour(position_decay=0, **signals)
    outcome = run(pool._replace(budget=np.full(pool.citizens, 40)), behaviour, Rules(), 1)
    np.testing.assert_allclose(outcome.supports, supporters(pool, behaviour), rtol=0.08)


@pytest.mark.parametrize("after", [0.0, 0.5, 1.0])
@pytest.mark.parametrize(("kind", "identities"), [("seating", 199), ("displacing", 15)])
def test_so_small_a_group_mostly_fails_whenever_it_comes(kind, identities, after):
    rules = Rules(**JURY, attack={"kind": kind, "identities": identities, "after": after})
    reached = [attacked(played(seed).pool, Behaviour(), rules, seed)[1]["goal_reached"] for seed in range(3)]
    assert sum(reached) <= 1


@pytest.mark.parametrize(
    ("route", "cards", "wanted"), [("link", 0, 0), ("draws", COUNTED_CARDS, 0), ("feed", COUNTED_CARDS, 10)]
)
def test_an_attacker_gets_no_more_counted_cards_than_anyone(route, cards, wanted):
    pool, rules = (
        played(0).pool,
        Rules(**JURY, hints="all", attack={"kind": "displacing", "identities": 1, "route": route}),
    )
    round = Round(pool, Behaviour(), rules, 1)
    attacks.strike(round, rules.attack, pool.best(pool.proposals))
    evidence = round.evidence()
    assert (round.lottery.views.sum(), evidence.wanted_views.sum()) == (cards, wanted)
    assert (evidence.citizens, evidence.exposure.max(), evidence.link_supports.min()) == (1, 1, 0)


def test_an_estimate_with_no_draws_is_refused_with_the_reason():
    with pytest.raises(ScenarioError, match=r"policies\[2\].shortlist: .*drawn by lot.*random draws none"):
        parse({"policies": [JURY, {"feed": "random", "shortlist": "estimated"}]})


def test_the_feed_and_the_shortlist_may_be_set_at_different_levels():
    for top, own in (("feed", "shortlist"), ("shortlist", "feed")):
        scenario = parse({top: JURY[top], "policies": [{own: JURY[own]}]})
        assert scenario.cases[0][0].rules.shortlist == "estimated"


@pytest.mark.parametrize("route", ["link", "draws", "feed", "topics"])
def test_under_the_bound_she_picks_one_link_and_one_card(route):
    pool = played(0).pool
    rules = Rules(**JURY, attack={"kind": "displacing", "identities": 1, "route": route})
    round = Round(pool, Behaviour(), rules, 1)
    attacks.strike(round, rules.attack, pool.best(pool.proposals))
    evidence = round.evidence()
    cards = (evidence.wanted_views + evidence.other_views).sum()
    assert (evidence.link_supports.sum(), evidence.supports.sum(), evidence.exposure.max()) == (1, 40, 1)
    assert cards in {"link": [0], "draws": [1], "feed": [1], "topics": range(10, COUNTED_CARDS)}[route]


def test_one_voter_in_a_hundred_leaves_most_of_the_ten_best_on_the_shortlist():
    def kept(**rules):
        shortlists = [run(played(seed).pool, Behaviour(), Rules(**JURY | rules), seed) for seed in range(8)]
        votes = [supporters(played(seed).pool, Behaviour()) for seed in range(8)]
        return np.mean([top_ten_kept(end.shortlist, own) for end, own in zip(shortlists, votes, strict=True)])

    attack = {"kind": "displacing", "identities": 71}
    assert kept(attack=attack) >= 0.75
    assert kept(attack=attack, hints="all") < 0.65


def test_of_those_tied_for_tenth_any_is_one_of_the_ten_best():
    votes = np.array([9] * 8 + [5] * 4 + [1] * 8)
    kept = [
        top_ten_kept(np.array(chosen), votes) for chosen in ([*range(8), 10, 11], range(8, 20), range(12))
    ]
    assert kept == [1.0, 0.2, 1.0]
