"""Munich's whole round over HTTP, with clients that follow the simulation's voter model.

    python benchmarks/load.py [--postgres URL | --sqlite] [--citizens N] [--clients N] [--workers N] [--feed RULE]
                              [--shortlist RULE]

Exits 1 on any error, a failed audit, a rating that is missing from the result, or a figure further than three
standard deviations from the mean of the simulation's runs.
"""

import argparse
import json
import random
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from live_site import POSTGRES, TOPICS, Client, new_site
from tqdm import tqdm

from ranking.exposure import coverage
from simulation import engine
from simulation.engine import voter as model
from simulation.measuring import metrics
from simulation.model.parameters import Behaviour, Population, Rules
from simulation.model.pools import Pool, paper_pool

API = "/api/v1/rounds/munich/"
REJECT_RATE = 0.1
RUNS = 40
BEHAVIOUR = Behaviour()
VOTER = model.Voter(*(getattr(BEHAVIOUR, name) for name in model.Voter._fields))


class Visit:
    """One citizen: she joins, supports the proposal that brought her, says what she wants, and reads her feed."""

    def __init__(self, pool: Pool, number: int, port: int, ids: dict[int, int]) -> None:
        self.pool, self.number, self.client, self.ids = pool, number, Client(port), ids
        self.topic = pool.topic[pool.entry[number]]
        self.dice = random.Random(number)
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.given: Counter[int] = Counter()
        self.rejects_available = 0

    def run(self) -> "Visit":
        self.client.token = self.call("join", "POST", "join/", {})["token"]
        self.rate(self.ids[self.pool.entry[self.number]], 1)
        reading = self.call("interpret", "POST", "interpret/", {"text": f"More {TOPICS[self.topic]}, please"})
        self.call("confirm", "PUT", "interests/", {"signals": reading["signals"]})
        cards: list[Any] = []
        for _ in range(self.pool.budget[self.number]):
            cards = cards or self.call("batch", "GET", "feed/")["cards"]
            card = cards.pop(0)
            self.rate(card["id"], self.opinion(int(card["external_id"]), card["position"]))
        self.client.connection.close()
        return self

    def opinion(self, proposal: int, position: int) -> int:
        pool, attention = self.pool, model.attention(VOTER, position)
        relevance = pool.quality[proposal] * model.match(VOTER, pool.topic[proposal] == self.topic, False)
        fit, divisiveness = (
            model.fit(VOTER, relevance, pool.threshold[self.number]),
            pool.divisiveness[proposal],
        )
        if self.dice.random() < model.support_chance(VOTER, fit, divisiveness, attention):
            return 1
        opposed = self.dice.random() < model.reject_chance(REJECT_RATE, relevance, divisiveness, attention)
        return -1 if opposed and self.rejects_available else 0

    def rate(self, proposal_id: int, value: int) -> None:
        answer = self.call("rating", "PUT", f"ratings/{proposal_id}/", {"value": value})
        self.rejects_available = answer["rejects_available"]
        self.given[value] += 1

    def call(self, kind: str, method: str, route: str, body: object = None) -> Any:
        answer = self.client.call(method, API + route, body)
        self.seconds[kind].append(self.client.seconds)
        return answer


def proposal_ids(client: Client) -> dict[int, int]:
    """The site's id for each of the pool's proposals."""
    ids: dict[int, int] = {}
    page = {"next": True}
    while page["next"]:
        page = client.call("GET", f"{API}proposals/?page={len(ids) // 50 + 1}")
        ids |= {int(proposal["external_id"]): proposal["id"] for proposal in page["results"]}
    return ids


def report_speed(visits: list[Visit], seconds: float) -> None:
    times = {kind: np.concatenate([v.seconds[kind] for v in visits]) * 1000 for kind in visits[0].seconds}
    requests = sum(map(len, times.values()))
    print(
        f"{len(visits):,} citizens, {requests:,} requests in {seconds:.0f} s: {requests / seconds:.0f} a second"
    )
    for kind, spent in times.items():
        print(
            f"  {kind:<10} {len(spent):>7,}",
            *(f"p{p} {np.percentile(spent, p):5.0f} ms" for p in (50, 95, 99)),
        )


def agrees(pool: Pool, feed: str, shortlist: str, live: dict[str, float]) -> bool:
    rules = Rules(
        feed=feed, shortlist=shortlist, reject_rate=REJECT_RATE, floor_min=0
    )  # the live floor has no minimum
    runs = [metrics.measure(pool, engine.run(pool, BEHAVIOUR, rules, seed), rules) for seed in range(RUNS)]
    verdicts = []
    for name, figure in live.items():
        simulated = [run[name] for run in runs]
        mean, spread = np.mean(simulated), np.std(simulated, ddof=1)
        verdicts.append(abs(figure - mean) <= 3 * spread + 1e-9)
        print(
            f"{name:<20} live {figure:.3f}, simulated {mean:.3f} ± {spread:.3f}:",
            "agrees" if verdicts[-1] else "DIFFERS",
        )
    return all(verdicts)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--postgres", default=POSTGRES, metavar="URL", help="may create databases")
    parser.add_argument("--sqlite", action="store_const", const=None, dest="postgres")
    parser.add_argument("--citizens", type=int, default=Population().citizens)
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--feed", default="fairfeed")
    parser.add_argument("--shortlist", default="net")
    options = parser.parse_args()

    pool = paper_pool(Population(citizens=options.citizens))
    with new_site(options.postgres) as site:
        site.add_round("munich", pool.topic, "--feed", options.feed, "--shortlist", options.shortlist)
        with site.serving(options.workers), site.working(), ThreadPoolExecutor(options.clients) as clients:
            ids, started = proposal_ids(Client(site.port)), time.perf_counter()
            running = clients.map(
                lambda number: Visit(pool, number, site.port, ids).run(), range(pool.citizens)
            )
            visits = list(tqdm(running, total=pool.citizens, unit=" citizens", disable=None))
            report_speed(visits, time.perf_counter() - started)
            print(f"Largest web worker: {site.worker_megabytes():.0f} MB")
        site.fairfeed("close_round", "--round", "munich")
        print(site.fairfeed("audit", "--round", "munich").strip())
        proposals = json.loads(site.fairfeed("export_results", "--round", "munich"))["proposals"]

    given = sum((visit.given for visit in visits), Counter())
    counted = Counter(
        {v: sum(p[name] for p in proposals) for v, name in enumerate(["rejects", "neutrals", "supports"], -1)}
    )
    print(f"Ratings acknowledged: {given.total():,}. In the result: {counted.total():,}.")
    live = {
        "coverage": coverage([proposal["exposure"] for proposal in proposals]),
        "cross_cutting_votes": counted[1] / pool.citizens - 1,
        "shortlist_quality": pool.quality[
            [int(p["external_id"]) for p in proposals if p["shortlisted"]]
        ].mean(),
    }
    return not (agrees(pool, options.feed, options.shortlist, live) and given == counted)


if __name__ == "__main__":
    sys.exit(main())
