"""How fast Equal Shares is counted: beside pabutools, and as the ballots grow.

    python benchmarks/count_speed.py WIELICZKA.pb LARGE.pb [--without-pabutools]

The first election is counted by both, in this process, without the reading. The second lends its 160 most approved
projects and its ballots to elections of 10,000 and 100,000 voters. Each voter joins two real ballots, so that few are
alike, and budget and costs grow with the voters, so that both elections take about as many steps. Times are CPU time.
"""

import argparse
import random
import resource
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from ranking.funding import Election, Rule, count, pabulib

FASTER, MEGABYTES, GROWTH = 30, 1000, 12
PROJECTS, SHARE = 160, 150


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    times = []
    for _ in range(repeats):
        start, result = time.process_time(), work()
        times.append(time.process_time() - start)
    return sorted(times)[repeats // 2], result


def beside_pabutools(path: Path) -> bool:
    from pabutools.election import Cost_Sat, parse_pabulib
    from pabutools.rules import exhaustion_by_budget_increase, method_of_equal_shares

    election = pabulib.read(path.read_bytes()).election
    instance, ballots = parse_pabulib(str(path))
    profile = ballots.as_multiprofile()  # it too may count equal ballots once
    ours, outcome = timed(lambda: count(election, Rule.EQUAL_SHARES), repeats=5)
    theirs, winners = timed(
        lambda: exhaustion_by_budget_increase(
            instance,
            profile,
            method_of_equal_shares,
            {"sat_class": Cost_Sat},
            budget_step=len(ballots),
            exhaustive_stop=False,
        )
    )
    same = set(outcome.funded) == {project.name for project in winners}
    print(f"{path.stem}: {ours:.2f} s, pabutools {theirs:.1f} s, {'the same' if same else 'OTHER'} winners")
    print(f"  {theirs / ours:.0f} times as fast (at least {FASTER})")
    return same and theirs >= FASTER * ours


def grown(real: Election, voters: int) -> Election:
    votes = Counter(id for ballot in real.ballots for id in ballot)
    scale, chance = SHARE * voters / real.budget, random.Random(1)
    costs = {id: int(real.costs[id] * scale) for id, _ in votes.most_common(PROJECTS)}
    lent = [costs.keys() & ballot for ballot in real.ballots]
    return Election(
        costs, [tuple(chance.choice(lent) | chance.choice(lent)) for _ in range(voters)], SHARE * voters
    )


def at_size(path: Path, voters: int) -> tuple[float, float]:
    election, reports = grown(pabulib.read(path.read_bytes()).election, voters), []
    seconds, outcome = timed(lambda: count(election, Rule.EQUAL_SHARES, progress=reports.append), repeats=3)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    print(
        f"{voters:,} ballots, {len(election.costs)} projects: {seconds:.1f} s, {megabytes:.0f} MB, "
        f"{outcome.share - outcome.first_share} steps, {len(reports) // 3} reports of progress",
        flush=True,
    )
    return seconds, megabytes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("compared", type=Path)
    parser.add_argument("large", type=Path)
    parser.add_argument("--without-pabutools", action="store_true", help="which can take minutes")
    options = parser.parse_args()
    # A process for each size, so that its peak memory is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        (small, _), (large, megabytes) = pool.map(at_size, [options.large] * 2, [10_000, 100_000])
    print(f"  ten times the ballots take {large / small:.1f} times as long (at most {GROWTH})")
    fast = options.without_pabutools or beside_pabutools(options.compared)
    return not (fast and megabytes < MEGABYTES and large <= GROWTH * small)


if __name__ == "__main__":
    sys.exit(main())
