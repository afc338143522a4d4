"""What a search costs among 3,000 proposals, as a multiple of /healthz on the same server, on PostgreSQL.

    python benchmarks/search_speed.py [--postgres URL] [FILE …]

The files' proposals, or else the sample's, are repeated until there are enough. No query is sent twice, so each is
embedded. Figures are medians.
"""

import argparse
import csv
import random
import sys
from collections import defaultdict
from itertools import cycle
from pathlib import Path
from statistics import median
from urllib.parse import quote

from live_site import POSTGRES, Client, new_site

from fairfeed_web.imports.files import read_proposals

SAMPLE = Path(__file__).resolve().parents[1] / "fairfeed_web/demo/sample_round.csv"
PROPOSALS, WARM_UP, SEARCHES, LIMIT = 3000, 30, 100, 25
ROUTES = {"API": "/api/v1/rounds/town/proposals/", "page": "/r/town/proposals/"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--postgres", default=POSTGRES, metavar="URL", help="may create databases")
    parser.add_argument("files", type=Path, nargs="*", default=[SAMPLE])
    options = parser.parse_args()
    rows = [row for path in options.files for row in read_proposals(path.read_bytes(), path.name).rows]
    openings = sorted({" ".join(row.title.lower().split()[:size]) for row in rows for size in (1, 2, 3)})
    queries = iter(random.Random(1).sample(openings, len(ROUTES) * (WARM_UP + SEARCHES)))

    times = defaultdict(list)
    with new_site(options.postgres) as site:
        with (path := site.folder / "town.csv").open("w", newline="") as file:
            lines = zip(range(PROPOSALS), cycle(rows))
            records = (
                [n, row.title, row.description, ";".join(row.topics), row.district] for n, row in lines
            )
            csv.writer(file).writerows([["id", "title", "description", "topics", "district"], *records])
        site.fairfeed("import_proposals", path, "--round", "town", "--open")
        with site.serving(workers=1):
            client = Client(site.port)
            for _ in range(WARM_UP + SEARCHES):
                for name, route in (*ROUTES.items(), *[("healthz", "")] * 5):
                    client.call("GET", f"{route}?q={quote(next(queries))}" if route else "/healthz")
                    times[name].append(client.seconds)
    cost = {name: median(seconds[WARM_UP:]) for name, seconds in times.items()}
    for name in ROUTES:
        ratio = cost[name] / cost["healthz"]
        print(f"{name:<5}{cost[name] * 1000:6.1f} ms, {ratio:5.1f} times /healthz (at most {LIMIT})")
    return any(cost[name] > LIMIT * cost["healthz"] for name in ROUTES)


if __name__ == "__main__":
    sys.exit(main())
