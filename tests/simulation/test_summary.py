import pytest
from scipy import stats

from simulation.measuring.metrics import METRICS
from simulation.reporting.summary import summarise
from simulation.reporting.tables import as_text, difference_table, metric_table
from simulation.scenario import parse


def summary_of(values):
    """`values` has, for each policy, a list of runs for each pool."""
    pools = next(iter(values.values()))
    size = {"pool": "synthetic", "pools": len(pools), "replications": len(pools[0])}
    rows = [
        {"policy": name, "pool": pool, "replication": replication} | dict.fromkeys(METRICS, value)
        for name in values
        for pool, runs in enumerate(values[name])
        for replication, value in enumerate(runs)
    ]
    return summarise(parse(size | {"policies": [{"name": name} for name in values]}), rows)


def coverage(entries):
    return entries[0]["metrics"]["coverage"]


def test_one_pool_has_the_t_interval_of_its_runs():
    low, high = stats.ttest_1samp([1, 2, 6], 0).confidence_interval()
    estimate = coverage(summary_of({"a": [[1, 2, 6]]})["policies"])
    assert estimate == pytest.approx({"mean": 3, "low": low, "high": high, "min": 1, "max": 6})


def test_with_several_pools_each_counts_once():
    low, high = stats.ttest_1samp([1, 2, 6], 0).confidence_interval()
    estimate = coverage(summary_of({"a": [[0, 2], [2, 2], [5, 7]]})["policies"])
    assert estimate == pytest.approx({"mean": 3, "low": low, "high": high, "min": 0, "max": 7})


def test_differences_are_paired():
    low, high = stats.ttest_rel([2, 52, 91], [1, 50, 90]).confidence_interval()
    estimate = coverage(summary_of({"a": [[1, 50, 90]], "b": [[2, 52, 91]]})["differences"])
    assert (estimate["low"], estimate["high"]) == pytest.approx((low, high))


def test_a_single_run_claims_no_interval():
    summary = summary_of({"a": [[0.25]]})
    assert coverage(summary["policies"]) == {
        "mean": 0.25,
        "low": None,
        "high": None,
        "min": 0.25,
        "max": 0.25,
    }
    assert "no intervals" in as_text(summary)
    assert ["Coverage", "0.250"] in metric_table(summary).rows
    assert difference_table(summary).rows == []


def test_each_sweep_point_has_its_own_difference():
    scenario = parse(
        {"replications": 1, "sweep": {"fit_slope": [2, 5]}, "policies": [{"name": "a"}, {"name": "b"}]}
    )
    values = {("a", 2): 1, ("b", 2): 3, ("a", 5): 10, ("b", 5): 9}
    rows = [
        {"policy": name, "fit_slope": slope, "pool": 1, "replication": 1, "coverage": value}
        for (name, slope), value in values.items()
    ]
    table = difference_table(summarise(scenario, rows))
    assert table.header == ["Metric", "Fit slope", "b − a"]
    assert [row[1:] for row in table.rows if row[0] == "Coverage"] == [["2", "+2.00"], ["5", "-1.00"]]


def test_many_policies_with_long_names_fit_a_terminal():
    names = [f"{letter * 30} {letter * 29}" for letter in "abcde"]
    text = as_text(summary_of({name: [[100, 250]] for name in names}))
    assert max(map(len, text.splitlines())) <= 100
    assert all(word in text for name in names for word in name.split())
