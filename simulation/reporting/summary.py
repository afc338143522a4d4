"""From rows to means, 95% intervals and paired differences."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import Any, TypeAlias

from scipy.special import stdtrit

from simulation.elections.replay_terms import notes_on
from simulation.reporting import power, provenance
from simulation.scenario import Scenario

Estimate: TypeAlias = dict[str, float | None]
Sample: TypeAlias = Mapping[tuple[int, int], float]  # by pool and replication


def summarise(scenario: Scenario, rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """An entry for each policy at each sweep point, and for its difference from the first policy there."""
    names = scenario.metrics
    samples: dict[tuple, dict[str, dict]] = defaultdict(lambda: {name: {} for name in names})
    for row in rows:
        for name, sample in samples[row["policy"], *(row[key] for key in scenario.sweep)].items():
            if row.get(name) is not None:
                sample[row["pool"], row["replication"]] = row[name]

    by_pool = scenario.pools > 1
    policies, differences = [], []
    for cases in scenario.cases:
        first = cases[0]
        baseline = samples[first.policy, *first.point.values()]
        for case in cases:
            own = samples[case.policy, *case.point.values()]
            entry = {"name": case.policy, "sweep": case.point}
            policies.append(entry | {"metrics": {name: estimate(own[name], by_pool) for name in names}})
            if case is not first:
                gaps = {name: estimate(_gaps(own[name], baseline[name]), by_pool) for name in names}
                differences.append(entry | {"baseline": first.policy, "metrics": gaps})
    return {
        "runs": len(rows),
        "intervals": _method(scenario),
        "notes": _notes(scenario, rows),
        "policies": policies,
        "differences": differences,
        "sample_sizes": [] if scenario.sweep else power.sample_sizes(policies),
        "made_by": provenance.of(scenario),
    }


def estimate(sample: Sample, by_pool: bool = False) -> Estimate:
    """Runs on one pool share its luck, so with several pools each pool's mean is one observation.

    One observation says nothing of spread: `low` and `high` are then None. With none, all five are.
    """
    if not sample:
        return dict.fromkeys(("mean", "low", "high", "min", "max"))
    units = defaultdict(list)
    for (pool, replication), value in sample.items():
        units[pool if by_pool else (pool, replication)].append(value)
    observations = [fmean(values) for values in units.values()]
    least, most = min(sample.values()), max(sample.values())
    mean = min(max(fmean(observations), least), most)  # rounding can push the mean of equal values outside
    low = high = None
    if (count := len(observations)) > 1:
        margin = float(stdtrit(count - 1, 0.975)) * stdev(observations) / count**0.5
        low, high = mean - margin, mean + margin
    return {"mean": mean, "low": low, "high": high, "min": least, "max": most}


def _gaps(sample: Sample, baseline: Sample) -> Sample:
    return {run: value - baseline[run] for run, value in sample.items() if run in baseline}


def _notes(scenario: Scenario, rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """What must be said wherever these results are shown."""
    if scenario.is_replay:
        policies = [case.rules for at in scenario.cases for case in at]
        keys = set(scenario.settings).union(scenario.sweep, *scenario.policies.values())
        return notes_on(
            scenario.pool, scenario.election, policies, keys, scenario.entry, scenario.voters_per_proposal
        )
    reached = [row["goal_reached"] for row in rows if "identities_needed" in row]
    if all(reached):
        return []
    return [
        f"In {reached.count(0)} of {len(reached)} searches the attackers did not reach their goal within the cap. "
        "Those count as the cap, so their means are lower bounds, marked ≥ in tables."
    ]


def _method(scenario: Scenario) -> str:
    if scenario.pools > 1:
        return f"Means with 95% t intervals over {scenario.pools} pools, each pool counting once."
    if scenario.replications > 1:
        return f"Means with 95% t intervals over {scenario.replications} runs on one pool."
    return "One run for each policy, so there are no intervals. Raise replications or pools to get them."
