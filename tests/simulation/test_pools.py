import subprocess
import sys

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.stats import spearmanr

from simulation.model.parameters import Behaviour, Population, Rules
from simulation.model.pools import paper_pool, synthetic_pool


def test_the_papers_pool_is_drawn_exactly():
    pool = paper_pool(Population())
    assert (pool.proposals, pool.citizens) == (459, 7134)
    assert pool.quality.mean() == pytest.approx(0.29976, abs=5e-6)
    assert pool.divisiveness.mean() == pytest.approx(0.26275, abs=5e-6)
    assert pool.reach.sum() == pytest.approx(1412.137, abs=5e-4)
    assert pool.entry[:5].tolist() == [99, 416, 277, 402, 44]


def test_a_seed_fixes_a_synthetic_pool():
    population = Population(proposals=50, citizens=100)
    np.testing.assert_equal(synthetic_pool(population, 1), synthetic_pool(population, 1))
    assert not np.array_equal(synthetic_pool(population, 1).reach, synthetic_pool(population, 2).reach)


@pytest.mark.parametrize("draw", [paper_pool, lambda population: synthetic_pool(population, 1)])
@pytest.mark.parametrize("proposals", [2, 14, 15, 300])
def test_a_pool_has_the_size_asked_for(draw, proposals):
    pool = draw(Population(proposals=proposals, citizens=7, topics=3, quality_reach_correlation=0.5))
    pool.check()
    assert (pool.proposals, pool.citizens) == (proposals, 7)
    assert set(pool.topic) <= {0, 1, 2}


def test_a_pool_needs_no_calibrated_proposals():
    pool = synthetic_pool(Population(funded_votes=(), vetoed=0, citizens=1), 1)
    assert pool.quality[:10].mean() < 0.5


def test_topics_follow_their_shares():
    pool = synthetic_pool(Population(proposals=2000, citizens=1, topics=3, topic_shares=[3, 0, 1]), 1)
    assert np.bincount(pool.topic) / 2000 == pytest.approx([0.75, 0, 0.25], abs=0.03)


@pytest.mark.parametrize("correlation", [-0.6, 0.3, 0.6, 1])
def test_correlation_deals_out_the_same_reaches_and_changes_no_other_draw(correlation):
    plain, paired = (
        synthetic_pool(Population(proposals=2000, quality_reach_correlation=rho), 1)
        for rho in (0, correlation)
    )
    assert spearmanr(paired.quality[14:], paired.reach[14:]).statistic == pytest.approx(correlation, abs=0.06)
    np.testing.assert_equal(np.sort(paired.reach), np.sort(plain.reach))
    np.testing.assert_equal((paired.quality, paired.threshold), (plain.quality, plain.threshold))


@pytest.mark.parametrize(
    ("model", "field", "value"),
    [
        (Population, "citizen", 5),
        (Population, "citizens", True),
        (Population, "citizens", 10**7),
        (Population, "topic_shares", [1, 2]),
        (Population, "topic_shares", [0] * 10),
        (Population, "topic_shares", [float("nan")] * 10),
        (Population, "threshold_min", 0.99),
        (Behaviour, "fit_slope", float("inf")),
        (Behaviour, "browsing", "endless"),
        (Rules, "reject_rate", float("nan")),
        (Rules, "reject_rate", True),
        (Rules, "reject_rate", "0.1"),
        (Rules, "feed", "best"),
        (Rules, "attack", {"kind": "bribery"}),
        (Rules, "attack", {"kind": "comment_flood", "identities": 3}),
    ],
)
def test_a_bad_parameter_is_refused_by_name(model, field, value):
    with pytest.raises(ValidationError) as refusal:
        model(**{field: value})
    error = refusal.value.errors()[0]
    assert field in error["loc"] or field in error["msg"]


def test_no_two_parameters_share_a_name():
    names = [name for model in (Population, Behaviour, Rules) for name in model.model_fields]
    assert len(names) == len(set(names))


def test_validating_and_labelling_do_not_load_numba():
    code = "import sys, simulation.model.parameters, simulation.measuring.metrics; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
