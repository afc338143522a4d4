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

import numpy as np

from ranking.feeds import FeedRule, Standing, Weights
from ranking.order import Candidates, rank
from simulation import engine
from simulation.parameters import Behaviour, Population, Rules
from simulation.pools import paper_pool, synthetic_pool
from tests.simulation import oracle

LEAST_SPEED_UP = 35
MOST_TIME_FOR_TENFOLD = 11
MOST_MEGABYTES = 500
FIXED, ADAPTIVE = Behaviour(), Behaviour(browsing="adaptive")
CASES = {
    "fairfeed": (FIXED, Rules()),
    "fairfeed, adaptive": (ADAPTIVE, Rules()),
    "fairfeed, reject rate 0.1": (FIXED, Rules(reject_rate=0.1)),
    "fairfeed, reject rate 0.3, no gate": (FIXED, Rules(reject_rate=0.3, gate="none")),
    "random": (FIXED, Rules(feed="random")),
    "most_commented": (FIXED, Rules(feed="most_commented")),
}


def seconds(work: Callable[[], object], times: int = 1) -> float:
    start = time.process_time()
    for _ in range(times):
        work()
    return (time.process_time() - start) / times


def best_in_turns(short: Callable[[], object], long: Callable[[], object], turns: int) -> tuple[float, float]:
    """Taking turns, with the short one repeated, gives both the same share of a machine's slow spells."""
    shorts, longs = zip(*((seconds(short, 10), seconds(long)) for _ in range(turns)), strict=True)
    return min(shorts), min(longs)


def speed_up(name: str) -> float:
    arguments = (paper_pool(Population()), *CASES[name], 1)
    np.testing.assert_equal(engine.run(*arguments), oracle.run(*arguments))
    fast, plain = best_in_turns(partial(engine.run, *arguments), partial(oracle.run, *arguments), turns=5)
    print(f"{name:36} engine {fast * 1e3:5.1f} ms   plain {plain * 1e3:4.0f} ms   {plain / fast:4.0f} times")
    return plain / fast


def against_ranking_alone() -> None:
    """A yardstick that owes nothing to the plain loop: the live feed's ranking, once for each citizen."""
    pool = paper_pool(Population())
    work = partial(engine.run, pool, FIXED, Rules(), 1)
    end = work()
    standing = Standing(end.exposure, end.rejects, end.supports, end.comments, pool.submitted)
    ids, nothing = np.arange(pool.proposals), np.zeros(pool.proposals, dtype=bool)

    def rank_for_everybody() -> None:
        for citizen, entry in enumerate(pool.entry):
            candidates = Candidates(ids, pool.topic == pool.topic[entry], nothing, ids == entry)
            rank(FeedRule.FAIRFEED, candidates, standing, Weights(), seed=citizen, count=10)

    fast, plain = best_in_turns(work, rank_for_everybody, turns=5)
    print(
        f"NumPy's ranking alone, with no ratings: {plain * 1e3:.0f} ms, {plain / fast:.0f} times a whole run"
    )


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
    speed_ups = {name: speed_up(name) for name in CASES}
    against_ranking_alone()
    tenfold = tenfold_cost()
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        megabytes = fresh.apply(large_round_megabytes)
    targets = {
        "speed": speed_ups["fairfeed"] >= LEAST_SPEED_UP,
        "growth": tenfold <= MOST_TIME_FOR_TENFOLD,
        "memory": megabytes <= MOST_MEGABYTES,
    }
    missed = [name for name, met in targets.items() if not met]
    print(f"Missed: {', '.join(missed)}" if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
