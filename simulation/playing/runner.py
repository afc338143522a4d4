"""Runs a scenario, whole or in slices. A run's numbers depend only on the scenario and its index."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from ranking.registry import find
from simulation import engine
from simulation.engine.kernels import kernel_of
from simulation.measuring.full_ballots import supporters
from simulation.measuring.metrics import measure
from simulation.model.parameters import Behaviour, Population
from simulation.model.pools import Pool, paper_pool, synthetic_pool
from simulation.playing.goals import attacked
from simulation.playing.replay import replay
from simulation.scenario import Scenario

Row: TypeAlias = dict[str, Any]
SLICE_WORK = 50_000_000  # a fraction of a second, so that progress moves and Ctrl+C is prompt
POOL_STREAM, RUN_STREAM = 0, 1


def run_slice(scenario: Scenario, start: int, stop: int) -> list[Row]:
    """A row for each of the runs from `start` up to, and without, `stop`."""
    return [play(scenario, index)[0] for index in range(scenario.run_count)[start:stop]]


def run_locally(
    scenario: Scenario, workers: int = 1, on_progress: Callable[[int], object] | None = None
) -> list[Row]:
    """Every run, on this machine's cores. `on_progress` gets the number of runs just finished."""
    if workers < 1:
        raise ValueError("workers must be at least 1")
    for name in {case.rules.feed for cases in scenario.cases for case in cases}:
        kernel_of(find(name))  # a rule that does not compile is named before anything runs
    count = scenario.run_count
    size = max(min(SLICE_WORK * count // scenario.work, count // (4 * workers)), 1)
    bounds = [(start, start + size) for start in range(0, count, size)]
    finished = {}
    with closing(_slices(scenario, bounds, min(workers, len(bounds)) - 1)) as slices:
        for start, rows in slices:
            finished[start] = rows
            if on_progress:
                on_progress(len(rows))
    return [row for start in sorted(finished) for row in finished[start]]


def _slices(
    scenario: Scenario, bounds: list[tuple[int, int]], children: int
) -> Generator[tuple[int, list[Row]], None, None]:
    """Child processes take slices from the front. They need seconds to start, so this one works from the back."""
    if not children:
        yield from ((start, run_slice(scenario, start, stop)) for start, stop in bounds)
        return
    executor = ProcessPoolExecutor(children, multiprocessing.get_context("spawn"))
    try:
        with _interrupts_held():
            waiting = deque((executor.submit(run_slice, scenario, *bound), *bound) for bound in bounds)
        while waiting:
            if not waiting[0][0].done() and waiting[-1][0].cancel():
                _, start, stop = waiting.pop()
                yield start, run_slice(scenario, start, stop)
            else:
                future, start, _ = waiting.popleft()
                yield start, future.result()
    finally:
        executor.shutdown(cancel_futures=True)


def play(scenario: Scenario, index: int) -> tuple[Row, engine.Outcome]:
    """One run. Its seed ignores the policy and the sweep point, which is what pairs their differences."""
    shape = (scenario.pools, len(scenario.cases), scenario.replications, len(scenario.policies))
    pool_index, point, replication, policy = map(int, np.unravel_index(index, shape))
    case = scenario.cases[point][policy]
    seed = _derived(scenario.seed, RUN_STREAM, pool_index, replication)
    row = {"policy": case.policy, **case.point, "pool": pool_index + 1, "replication": replication + 1}
    if scenario.is_replay:
        outcome, measured = replay(
            scenario.election, case, seed, scenario.entry, scenario.voters_per_proposal
        )
        return row | measured, outcome
    pool_seed = None if scenario.pool == "paper" else _derived(scenario.seed, POOL_STREAM, pool_index)
    pool = _pool(case.population, pool_seed)
    outcome, of_attack = attacked(pool, case.behaviour, case.rules, seed)
    return row | of_attack | measure(
        pool, outcome, case.rules, case.behaviour, _full_ballots(case.population, pool_seed, case.behaviour)
    ), outcome


@lru_cache(maxsize=1)  # the runs on one pool are consecutive
def _pool(population: Population, seed: int | None) -> Pool:
    return paper_pool(population) if seed is None else synthetic_pool(population, seed)


@lru_cache(maxsize=8)
def _full_ballots(population: Population, seed: int | None, behaviour: Behaviour) -> np.ndarray:
    return supporters(_pool(population, seed), behaviour)


def _derived(seed: int, *key: int) -> int:
    return int(np.random.SeedSequence(seed, spawn_key=key).generate_state(1, np.uint64)[0]) >> 1


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Processes started inside never hear Ctrl+C, so the parent alone handles it and none prints a trace."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
