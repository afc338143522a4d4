"""Requests a second in the load run, against an earlier commit. The two take turns on this machine.

    python benchmarks/throughput.py [--postgres URL] [--commit SHA] [--citizens N] [--turns N]

Both are warmed by a first turn that does not count. The clients and PostgreSQL share the cores with the server.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from live_site import POSTGRES, Client, Site, new_site
from load import Visit, proposal_ids

from simulation.model.parameters import Population
from simulation.model.pools import Pool, paper_pool

RELEASED, CLIENTS, LEAST = "9660c37", 50, 1.5


def turn(site: Site, pool: Pool, citizens: range) -> float:
    ids, started = proposal_ids(Client(site.port)), time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        visits = list(clients.map(lambda number: Visit(pool, number, site.port, ids).run(), citizens))
    return sum(len(times) for visit in visits for times in visit.seconds.values()) / (
        time.perf_counter() - started
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--postgres", default=POSTGRES, metavar="URL", help="may create databases")
    parser.add_argument("--commit", default=RELEASED)
    parser.add_argument("--citizens", type=int, default=200, help="in each turn")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    pool = paper_pool(Population())

    with ExitStack() as stack:
        earlier = stack.enter_context(tempfile.TemporaryDirectory())
        code = subprocess.check_output(["git", "archive", options.commit], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "-x", "-C", earlier], input=code, check=True)
        sites = [stack.enter_context(new_site(options.postgres)) for _ in range(2)]
        sites[0].program = [sys.executable, f"{earlier}/manage.py"]
        for site in sites:
            site.add_round("munich", pool.topic)
            stack.enter_context(site.serving(workers=2))
            turn(site, pool, range(pool.citizens - CLIENTS, pool.citizens))
        groups = (range(n * options.citizens, (n + 1) * options.citizens) for n in range(options.turns))
        rates = [[turn(site, pool, group) for site in sites] for group in groups]
    for then, now in rates:
        print(f"{options.commit} {then:4.0f} a second, this checkout {now:4.0f}: {now / then:.2f} times")
    ratio = median(now / then for then, now in rates)
    print(f"Median: {ratio:.2f} times (at least {LEAST})")
    return ratio < LEAST


if __name__ == "__main__":
    sys.exit(main())
