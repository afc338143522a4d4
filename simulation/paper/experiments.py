"""Runs the presets that are the paper's experiments, keeping each proposal's counts as well as the metrics."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulation.playing.runner import Row, play
from simulation.reporting.summary import Estimate, estimate
from simulation.scenario import Scenario
from simulation.scenario.presets import presets

EXPERIMENTS = ("discovery", "cross_cutting", "comment_flood", "reject_rate", "correlation")
REPLICATIONS = 48


class Runs(NamedTuple):
    """One policy's replications. Each array has a row for each of them."""

    rows: list[Row]
    exposure: NDArray[np.int64]
    supports: NDArray[np.int64]
    rejects: NDArray[np.int64]
    shortlist: NDArray[np.intp]

    def metric(self, name: str) -> NDArray[np.float64]:
        return np.array([row[name] for row in self.rows])


Results = dict[tuple[Any, ...], Runs]
"""By experiment, policy and any swept value, as in `results["reject_rate", "D21", 0.1]`."""


def scenarios(replications: int = REPLICATIONS) -> dict[str, Scenario]:
    available = presets()
    return {name: replace(available[name], replications=replications) for name in EXPERIMENTS}


def run_experiments(plan: dict[str, Scenario], on_progress: Callable[[int], object] | None = None) -> Results:
    kept = defaultdict(list)
    for name, scenario in plan.items():
        for index in range(scenario.run_count):
            row, outcome = play(scenario, index)
            key = (name, row["policy"], *(row[swept] for swept in scenario.sweep))
            kept[key].append((row, outcome.exposure, outcome.supports, outcome.rejects, outcome.shortlist))
            if on_progress:
                on_progress(1)
    results = {}
    for key, runs in kept.items():
        rows, *arrays = zip(*runs, strict=True)
        results[key] = Runs(list(rows), *map(np.array, arrays))
    return results


def over_runs(values: Iterable[float]) -> Estimate:
    return estimate({(1, replication): float(value) for replication, value in enumerate(values)})
