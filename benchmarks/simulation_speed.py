"""The engine against a plain NumPy loop, and how its time and memory grow with the round.

    python benchmarks/simulation_speed.py

It exits 1 if a target is missed. Times are the process's CPU time, the best of several, so that other work
on the machine matters little.
"""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import plain_loop

from ranking import Values, register_feed
from ranking.feeds import Pool, Score, Standing, Weights
from ranking.registry import rules
from simulation import engine
from simulation.api import build
from simulation.model.parameters import Behaviour, Population, Rules
from simulation.model.pools import paper_pool, synthetic_pool
from simulation.playing.runner import run_locally

LEAST_SPEED_UP = 60
MOST_TIME_FOR_TENFOLD = 11
MOST_MEGABYTES = 500
FIXED, REJECT_RATE, RUNS, TURNS = Behaviour(), 0.1, 8, 9


@register_feed("own_rule")
def own_rule(wanted: Values, standing: Standing, pool: Pool, weights: Weights, luck: Values) -> Score:
    boost = weights.boost * (pool.floor + 1) / (pool.floor + 1 + standing.exposure)
    return Score(wanted, boost, 0.0, wanted + boost)


def seconds(work: Callable[[], object], times: int = 1) -> float:
    start = time.process_time()
    for _ in range(times):
        work()
    return (time.process_time() - start) / times


def best_in_turns(short: Callable[[], object], long: Callable[[], object], turns: int) -> tuple[float, float]:
    """Taking turns, with the short one repeated, gives both the same share of a machine's slow spells."""
    shorts, longs = zip(*((seconds(short, 10), seconds(long)) for _ in range(turns)), strict=True)
    return min(shorts), min(longs)


def speed_ups() -> dict[str, float]:
    """Whole runs as `simulate` makes them, with their metrics. All take turns with the plain loop."""
    plain = partial(plain_loop.cross_cutting_votes, paper_pool(Population()), 1, REJECT_RATE)
    works: dict[str, Callable[[], Any]] = {"plain": plain}
    for name, rule in rules().items():
        policy = {"feed": name, "shortlist": "estimated" if rule.draws_cards else "net"}
        works[name] = partial(run_locally, build(policy, reject_rate=REJECT_RATE, replications=RUNS))
    np.testing.assert_allclose(plain(), works["fairfeed"]()[0]["cross_cutting_votes"], rtol=0.1)
    best = np.min([[seconds(work) for work in works.values()] for _ in range(TURNS)], axis=0)
    print(f"{'plain loop':16}{best[0] * 1e3:6.1f} ms")
    ratios = {name: best[0] * RUNS / time for name, time in zip(works, best, strict=True) if name != "plain"}
    for name, ratio in ratios.items():
        print(f"{name:16}{best[0] / ratio * 1e3:6.1f} ms {ratio:4.0f} times (at least {_least(name)})")
    return ratios


def _least(name: str) -> int:
    return 25 if name in ("fairfeed_jury", "own_rule") else LEAST_SPEED_UP


def tenfold_cost() -> float:
    pools = (paper_pool(Population(citizens=citizens)) for citizens in (7134, 71340))
    small, large = best_in_turns(*(partial(engine.run, pool, FIXED, Rules(), 1) for pool in pools), turns=20)
    print(f"Ten times the citizens: {large / small:.1f} times the time")
    return large / small


def large_round_megabytes() -> float:
    """The peak of the whole process, with Python and Numba in it."""
    pool = synthetic_pool(Population(proposals=2776, citizens=100_000), seed=1)
    work = partial(engine.run, pool, FIXED, Rules(reject_rate=0.1), 1)
    first, second = seconds(work), seconds(work)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )
    print(
        f"100,000 citizens, 2,776 proposals: {second:.2f} s ({first:.2f} s in a new process), {peak:.0f} MB"
    )
    return peak


def main() -> int:
    ratios = speed_ups()
    tenfold = tenfold_cost()
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        megabytes = fresh.apply(large_round_megabytes)
    targets = {
        **{name: ratio >= _least(name) for name, ratio in ratios.items()},
        "growth": tenfold <= MOST_TIME_FOR_TENFOLD,
        "memory": megabytes <= MOST_MEGABYTES,
    }
    missed = [name for name, met in targets.items() if not met]
    print(f"Missed: {', '.join(missed)}" if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
