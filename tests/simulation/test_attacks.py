import numpy as np
import pytest

from simulation.engine import Round, attacks, run, run_calm
from simulation.engine.identity import Ballot, cast
from simulation.model.parameters import FEEDS, Behaviour, Population, Rules
from simulation.model.pools import synthetic_pool
from simulation.playing.goals import attacked, fewest
from simulation.playing.runner import run_locally
from simulation.reporting.summary import summarise
from simulation.reporting.tables import as_text
from simulation.scenario import parse

POOL = synthetic_pool(Population(proposals=120, citizens=1500), 3)
KINDS = ["early_rejects", "neutral_ratings", "displacing", "seating"]


def struck(pool=POOL, **rules):
    """A round in which only the attackers have rated."""
    round = Round(pool, Behaviour(), Rules(**rules), 1)
    attacks.strike(round, round.rules.attack, pool.best(pool.proposals))
    return round


@pytest.mark.parametrize("proposals", [2, 13, 120])
@pytest.mark.parametrize("route", ["link", "feed"])
@pytest.mark.parametrize("kind", KINDS)
def test_an_identity_rates_a_proposal_once_and_pays_the_gate(kind, route, proposals):
    pool = synthetic_pool(Population(proposals=proposals, citizens=1), 1)
    standing = struck(pool, attack={"kind": kind, "route": route, "identities": 1}).standing
    assert standing.exposure.max() == 1
    assert np.all(standing.supports + standing.rejects <= standing.exposure)
    assert standing.supports.sum() >= 2 * standing.rejects.sum()


@pytest.mark.parametrize(("gate", "paid"), [("d21", 60), ("unlock", 6), ("none", 0)])
def test_forced_supports_are_spread_over_the_weakest_half(gate, paid):
    standing = struck(gate=gate, attack={"kind": "early_rejects", "identities": 3}).standing
    assert standing.rejects[POOL.best(10)].tolist() == [3] * 10
    assert standing.supports[POOL.weakest(55)].sum() == standing.supports.sum() == paid
    assert standing.supports.max() <= 2


def test_an_unpaid_ballot_is_refused():
    with pytest.raises(ValueError, match="gate"):
        cast(
            struck(attack={"kind": "comment_flood"}),
            Ballot(*np.arange(4).reshape(4, 1)[[0, 1]], np.arange(2, 4), attacks.NONE),
        )


@pytest.mark.parametrize("feed", FEEDS)
def test_only_cards_of_her_feed_count_for_the_adjusted_score(feed):
    by_link, in_feed = (
        struck(feed=feed, shortlist="adjusted", attack={"kind": "seating", "identities": 1, "route": route})
        for route in ("link", None)
    )
    assert not by_link.records.views_at.any()
    counts = in_feed.feed_counts()
    assert counts.views.sum() == in_feed.standing.exposure.sum() - 19  # the forced supports went by link
    assert counts.supports.sum() == 1
    assert sorted(counts.position[counts.position < 30]) == list(range(30))


def test_her_signals_bring_rivals_first_and_her_own_proposal_last():
    counts = struck(shortlist="adjusted", attack={"kind": "seating", "identities": 1}).feed_counts()
    assert set(counts.place[counts.position < 10]) == set(POOL.best(20)[10:])
    assert counts.views.sum() == POOL.proposals - 19


@pytest.mark.parametrize("needed", [0, 1, 2, 37, 50, 51])
def test_the_search_finds_the_fewest_or_stops_at_its_cap(needed):
    assert fewest(lambda identities: identities >= needed, 50) == min(needed, 50)


@pytest.mark.parametrize("shortlist", ["net", "adjusted"])
def test_the_identities_found_seat_the_proposal_and_one_fewer_do_not(shortlist):
    def rules(**attack):
        return Rules(shortlist=shortlist, attack={"kind": "seating", "after": 1.0, **attack})

    _, found = attacked(POOL, Behaviour(), rules(search_up_to=200), 1)
    needed, weak = int(found["identities_needed"]), POOL.weakest(31)[-1]
    seated = [weak in run(POOL, Behaviour(), rules(identities=n), 1).shortlist for n in (needed - 1, needed)]
    assert (found["goal_reached"], seated) == (1, [False, True])


def test_the_identities_found_replace_half_the_shortlist():
    rules = Rules(attack={"kind": "displacing", "search_up_to": 200})
    outcome, found = attacked(POOL, Behaviour(), rules, 1)
    before = run_calm(POOL, Behaviour(), rules, 1).shortlist[:20]
    assert found["goal_reached"] == 1
    assert np.isin(before, outcome.shortlist).sum() <= 10


def test_a_goal_out_of_reach_is_said_to_be():
    attack = {"kind": "early_rejects", "search_up_to": 8}
    policies = [{"feed": "random", "attack": attack}, {"attack": attack}, {"name": "calm"}]
    scenario = parse({"replications": 2, "reject_rate": 0.1, "policies": policies})
    summary = summarise(scenario, run_locally(scenario))
    assert [policy["metrics"]["goal_reached"]["mean"] for policy in summary["policies"]] == [0, 1, None]
    assert "In 2 of 4 searches" in summary["notes"][0]
    assert as_text(summary).count("≥ 8.00") == 1
