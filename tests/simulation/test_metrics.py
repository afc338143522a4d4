import numpy as np
import pytest

from simulation.engine import Outcome, run
from simulation.engine.state import Visits
from simulation.measuring.metrics import METRICS, measure
from simulation.model.parameters import Behaviour, Population, Rules
from simulation.model.pools import paper_pool, synthetic_pool

PAPER = paper_pool(Population())
FOUR = synthetic_pool(Population(proposals=4, citizens=2), 1)._replace(
    quality=np.array([0.9, 0.7, 0.4, 0.1]), divisiveness=np.array([0.1, 0.2, 0.3, 0.4])
)


def test_each_metric_of_a_small_outcome():
    outcome = Outcome(
        *np.array([[10, 1, 5, 4], [5, 0, 3, 1], [0, 1, 0, 0], [0] * 4, [8, 0, 2, 2], [1, 2, 3, 4]]),
        visits=Visits(*np.array([[7, 3], [4, 2], [3, 0], [1, 0], [0, 1]])),
        shortlist=np.array([0, 2]),
    )
    measured = measure(FOUR._replace(entry=np.array([0, 1])), outcome, Rules(shortlist_size=2))
    assert list(measured) == list(METRICS)
    assert measured == pytest.approx(
        {
            "cards_browsed": 5,
            "on_topic_cards": 3,
            "on_topic_share": 0.6,
            "cross_cutting_votes": 1.5,
            "cross_cutting_sd": 1.5,
            "any_cross_cutting": 0.5,
            "placement_robust": 1 / 3,
            "reject_share": 0.25,
            "coverage": 0.75,
            "mean_exposure": 5,
            "median_exposure": 4.5,
            "exposure_gini": 0.35,
            "least_seen_quality": 0.7,
            "best_ten_feed_views": 3,
            "shortlist_quality": 0.65,
            "best_possible_quality": 0.8,
            "shortlist_divisiveness": 0.2,
            "best_ten_shortlisted": 2,
            "top_agreement": 0.5,
            "top_ten_kept": 0.5,
        }
    )


def test_a_round_without_votes_in_the_feed_has_shares_of_zero():
    pool = FOUR._replace(budget=np.array([0, 0]))
    measured = measure(pool, run(pool, Behaviour(), Rules(), 1), Rules())
    assert measured["placement_robust"] == measured["reject_share"] == measured["on_topic_share"] == 0


@pytest.mark.parametrize(
    ("browsing", "rules", "metric", "published", "tolerance"),
    [
        ("adaptive", Rules(), "cards_browsed", 5.2, 0.25),
        ("adaptive", Rules(), "mean_exposure", 97, 3),
        ("adaptive", Rules(feed="newest"), "median_exposure", 9, 1),
        ("fixed", Rules(), "cross_cutting_votes", 1.4, 0.08),
        ("fixed", Rules(feed="random"), "cross_cutting_votes", 0.7, 0.08),
        ("fixed", Rules(), "placement_robust", 0.35, 0.04),
        ("fixed", Rules(), "shortlist_quality", 0.41, 0.025),
        ("fixed", Rules(reject_rate=0.3, gate="none"), "shortlist_quality", 0.54, 0.025),
    ],
)
def test_the_papers_pool_gives_the_papers_figures(browsing, rules, metric, published, tolerance):
    outcomes = (run(PAPER, Behaviour(browsing=browsing), rules, seed) for seed in range(12))
    mean = np.mean([measure(PAPER, outcome, rules)[metric] for outcome in outcomes])
    assert mean == pytest.approx(published, abs=tolerance)


def measured(behaviour, rules):
    return measure(PAPER, run(PAPER, behaviour, rules, 1), rules)


@pytest.mark.parametrize("cards", [1, 3.5, 60])
def test_citizens_read_the_mean_cards_that_are_set(cards):
    assert measured(Behaviour(mean_cards=cards), Rules())["cards_browsed"] == pytest.approx(cards, rel=0.04)


@pytest.mark.parametrize("share", [0, 0.02, 0.08])
def test_a_target_reject_share_is_met_whatever_the_rate(share):
    rules = Rules(target_reject_share=share, reject_rate=0.5)
    assert measured(Behaviour(mean_cards=6), rules)["reject_share"] == pytest.approx(share, abs=0.001)


def test_a_reject_share_out_of_reach_gets_the_highest_rate():
    assert measured(Behaviour(), Rules(target_reject_share=0.9)) == measured(
        Behaviour(), Rules(reject_rate=1)
    )
