import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranking.feeds import FeedRule, Standing, Weights
from ranking.order import Candidates, rank
from ranking.wishes import Tier, Wishes

RULES = [FeedRule.FAIRFEED, FeedRule.FAIRFEED_FLOOR, FeedRule.FAIRFEED_JURY]


def dealt(tiers, fits=(), *, rule=FeedRule.FAIRFEED, exposure=0, rejects=0, avoided=(), seed=1):
    ids = np.arange(len(tiers))
    wanted = np.clip(tiers, 0, None) / 4
    standing = Standing(ids * 0 + exposure, ids * 0 + rejects, 0 * ids, 0 * ids, 0 * ids)
    candidates = Candidates(ids, wanted, np.isin(ids, avoided), ids < 0)
    return rank(
        rule, candidates, standing, Weights(), seed=seed, count=len(ids), wishes=Wishes(np.array(tiers), fits)
    )


def chosen(*arguments, **options):
    ranked = dealt(*arguments, **options)
    cards = zip(ranked.places.tolist(), ranked.draws, ranked.reserved, strict=True)
    return [place for place, draw, reserved in cards if draw is None and not reserved]


@pytest.mark.parametrize("rule", RULES)
@given(
    st.lists(st.tuples(st.sampled_from(Tier), st.integers(0, 40)), min_size=1, max_size=20),
    st.integers(0, 99),
)
def test_no_boost_lifts_a_card_over_a_closer_one_and_each_comes_once(rule, proposals, seed):
    tiers, exposure = map(list, zip(*proposals, strict=True))
    options = {"rule": rule, "exposure": np.array(exposure), "seed": seed}
    met = [tiers[place] for place in chosen(tiers, **options)]
    assert met == sorted(met, reverse=True)
    assert sorted(dealt(tiers, **options).places) == list(range(len(tiers)))


def test_wishes_take_turns_with_their_best_fits_however_much_those_were_seen():
    fits = [{0: 0, 1: -1, 2: -2, 3: -3}, {4: 0, 5: -1}]
    assert chosen([Tier.MATCH] * 6, fits, exposure=np.array([50, 50, 50, 0, 50, 50])) == [0, 4, 1, 5, 2, 3]


def test_equal_fits_go_by_the_score():
    assert chosen([Tier.MATCH] * 3, [{0: 0, 1: 0, 2: 0}], rejects=np.array([2, 0, 1])) == [1, 2, 0]


def test_rejects_sink_any_card_but_a_wishs_very_best():
    tiers, fits = [Tier.MATCH, Tier.MATCH, Tier.RELATED, Tier.OTHER], [{0: 0, 1: -1, 2: -80}]
    assert chosen(tiers, fits, rejects=np.array([9, 9, 0, 0])) == [0, 2, 1, 3]


def test_an_avoid_wins_over_a_turn():
    assert chosen([Tier.MATCH, Tier.MATCH, Tier.OTHER], [{0: 0, 1: -1}], avoided=[0]) == [1, 2, 0]


def test_reserved_slots_wait_for_her_first_three_answers_and_skip_what_she_dismissed():
    tiers = [Tier.MATCH] * 5 + [Tier.DISMISSED, Tier.OTHER]
    options = {"rule": FeedRule.FAIRFEED_FLOOR, "exposure": np.array([50] * 5 + [0, 1])}
    ranked = dealt(tiers, [{0: 0, 1: -1, 2: -2}], **options)
    assert (ranked.places[:4].tolist(), ranked.places[-1]) == ([0, 1, 2, 6], 5)
    assert ranked.reserved[3]


def test_a_baseline_ignores_her_wishes():
    tiers = [Tier.OTHER] * 9 + [Tier.MATCH]
    assert chosen(tiers, [{9: 0}], rule=FeedRule.RANDOM) == chosen([Tier.OTHER] * 10, rule=FeedRule.RANDOM)
