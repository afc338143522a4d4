"""The throughput of two worker processes over that of one, on the same long job. It should be 1.7 or more.

    python benchmarks/simulation_workers.py [--workers N] [--seconds S]

The second worker's start-up is part of the time. Run it on a machine that is otherwise idle.
"""

import argparse
import sys
import time
import timeit
from dataclasses import replace

from simulation.playing.runner import Row, run_locally
from simulation.scenario import Scenario
from simulation.scenario.presets import presets

TARGET_PER_WORKER = 0.85


def timed(scenario: Scenario, workers: int) -> tuple[float, list[Row]]:
    start = time.perf_counter()
    rows = run_locally(scenario, workers)
    seconds = time.perf_counter() - start
    print(f"{workers} worker(s): {len(rows):,} runs in {seconds:.1f} s, {len(rows) / seconds:.0f} a second")
    return seconds, rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=30, help="about how long one worker should take")
    options = parser.parse_args()

    sample = replace(presets()["cross_cutting"], pool="synthetic", pools=1)
    run_locally(sample)  # compiles the engine, if it is not cached
    seconds_per_pool = timeit.timeit(lambda: run_locally(sample), number=1)
    job = replace(sample, pools=max(round(options.seconds / seconds_per_pool), 1))

    (alone, expected), (together, rows) = timed(job, 1), timed(job, options.workers)
    ratio, target = alone / together, TARGET_PER_WORKER * options.workers
    print(f"Throughput ratio: {ratio:.2f} (target {target:.2f}). Same numbers: {rows == expected}")
    return 0 if ratio >= target and rows == expected else 1


if __name__ == "__main__":
    sys.exit(main())
