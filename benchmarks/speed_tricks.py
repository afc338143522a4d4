"""What each trick for speed buys, as a share of the CPU time of one citizen's visit, on PostgreSQL and Linux.

    python benchmarks/speed_tricks.py [--postgres URL] [--turns N]

A visit is: join, interpret, confirm, three batches and 25 ratings. Several citizens visit at once. One web worker
takes turns with all tricks and with each written plainly, and its CPU time and PostgreSQL's are counted.
Figures are medians over the turns. Keeping to one core can only pay where other cores are idle.
"""

import argparse
import os
import random
import sys
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import psycopg
from live_site import POSTGRES, TOPICS, Client, Site, new_site
from web_speed import BASE, SIZES, prepare

API = "/api/v1/rounds/town/"
AT_ONCE, RATINGS = 6, (10, 10, 5)


def visit(client: Client, number: int) -> Iterator[None]:
    """Pauses after each request."""

    def call(method: str, route: str, body: object = None) -> Generator[None, None, Any]:
        client.token = token
        answer = client.call(method, API + route, body)
        yield
        return answer

    token = ""
    token = (yield from call("POST", "join/", {}))["token"]
    text = "More {} and {}, but no {}".format(*(TOPICS[(number + n) % 10].lower() for n in range(3)))
    signals = (yield from call("POST", "interpret/", {"text": text}))["signals"]
    yield from call("PUT", "interests/", {"signals": signals})
    for count in RATINGS:
        for card in (yield from call("GET", "feed/"))["cards"][:count]:
            yield from call("PUT", f"ratings/{card['id']}/", {"value": card["id"] % 2})


def site_names() -> Iterator[tuple[Any, str, Any]]:
    for module in [module for name, module in sys.modules.items() if name.startswith("fairfeed_web.")]:
        yield from ((module, name, value) for name, value in list(vars(module).items()))


@contextmanager
def sql_built_each_time() -> Iterator[None]:
    from fairfeed_web.core.db.queries import prepared

    code = prepared(print).__code__
    with ExitStack() as stack:
        for module, name, value in site_names():
            if type(value) is type(prepared) and value.__code__ is code:
                plain = lambda *given, build=value.__wrapped__: list(build(*given))  # noqa: E731
                stack.enter_context(patch.object(module, name, plain))
        yield


def planned_each_time() -> AbstractContextManager:
    from django.db import connection

    return patch("fairfeed_web.core.db.queries._cursor", lambda: connection.cursor())


@contextmanager
def on_cores(cores: set[int]) -> Iterator[None]:
    def move(chosen: set[int]) -> None:
        for thread in Path("/proc/self/task").iterdir():
            os.sched_setaffinity(int(thread.name), chosen)

    before = os.sched_getaffinity(0)
    move(cores)
    yield
    move(before)


def stored_by_the_orm() -> AbstractContextManager:
    from fairfeed_web.core.db.queries import execute
    from fairfeed_web.feed import tallies

    def store(rating: Any) -> None:
        rating.save(force_insert=True)
        execute(
            *tallies.addition(
                rating.citizen.cohort_id, rating.proposal_id, {tallies.COLUMNS[rating.value]: 1}
            )
        )

    return patch("fairfeed_web.feed.storage.insert_and_count", store)


def cards_by_the_serializer() -> AbstractContextManager:
    from fairfeed_web.feed import storage
    from fairfeed_web.rounds.api import ProposalSerializer

    def records(round: Any, ids: list[int]) -> dict[int, Any]:
        return {row["id"]: row for row in ProposalSerializer(storage.proposals(ids), many=True).data}

    return patch.object(storage, "records_in", records)


TRICKS: dict[str, Callable[[], AbstractContextManager]] = {
    "as it is": nullcontext,
    "nothing, which shows the noise": nullcontext,
    "SQL that is built once": sql_built_each_time,
    "plans that PostgreSQL keeps": planned_each_time,
    "a rating's INSERT, written out": stored_by_the_orm,
    "cards kept, without a serializer": cards_by_the_serializer,
    "one core for each worker": lambda: on_cores(os.sched_getaffinity(os.getppid())),
}


def serve() -> None:
    """The production server, in which `/healthz?N` takes out the Nth trick and puts back the one before."""
    from django.core.signals import request_started

    from fairfeed_web import cli

    stack = ExitStack()

    def switch(environ: dict[str, Any], **details: Any) -> None:
        if environ["PATH_INFO"] == "/healthz" and environ["QUERY_STRING"]:
            stack.close()
            stack.enter_context(on_cores({min(os.sched_getaffinity(os.getppid()))}))
            stack.enter_context(list(TRICKS.values())[int(environ["QUERY_STRING"])]())

    request_started.connect(switch)
    cli.main()


def cpu_clocks(site: Site) -> list[Path]:
    """One for each thread of the web worker, and for each of its connections."""
    others = "SELECT pid FROM pg_stat_activity WHERE usename IS NOT NULL AND datname = current_database()"
    with psycopg.connect(site.environment["DATABASE_URL"]) as database:
        backends = [pid for (pid,) in database.execute(f"{others} AND pid != pg_backend_pid()")]
    workers = Path(f"/proc/{site.pid}/task/{site.pid}/children").read_text().split()
    return [path for pid in (*workers, *backends) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")]


def cpu_seconds(clocks: list[Path]) -> float:
    return sum(int(path.read_text().split()[0]) for path in clocks) / 1e9


def turn(site: Site, dice: random.Random) -> list[float]:
    """CPU seconds for one visit without each trick. They alternate at every request, and so meet the same noise."""
    clients, clocks = [Client(site.port) for _ in range(AT_ONCE)], cpu_clocks(site)
    visits = [list(map(visit, clients, range(AT_ONCE))) for _ in TRICKS]
    seconds = [0.0] * len(TRICKS)
    with ThreadPoolExecutor(AT_ONCE) as citizens:
        for _ in range(3 + len(RATINGS) + sum(RATINGS)):
            for trick in dice.sample(range(len(TRICKS)), len(TRICKS)):
                clients[0].call("GET", f"/healthz?{trick}")
                before = cpu_seconds(clocks)
                list(citizens.map(next, visits[trick]))
                seconds[trick] += (cpu_seconds(clocks) - before) / AT_ONCE
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--postgres", default=POSTGRES, metavar="URL", help="local; may create databases")
    parser.add_argument("--turns", type=int, default=7)
    options = parser.parse_args()

    dice = random.Random(0)
    with new_site(options.postgres) as site:
        prepare(site, *SIZES[BASE])
        site.program = [sys.executable, sys.argv[0]]
        with site.serving(workers=1):
            turn(site, dice)  # opens the connections, and fills the caches
            turns = [turn(site, dice) for _ in range(options.turns)]
        site.fairfeed("audit", "--round", "town")

    print(f"A visit costs {median(costs[0] for costs in turns) * 1000:.0f} ms of CPU time, and more without")
    for trick, name in list(enumerate(TRICKS))[1:]:
        shares = [costs[trick] / costs[0] - 1 for costs in turns]
        print(f"  {name:<36} {median(shares):+5.0%}  (from {min(shares):+.0%} to {max(shares):+.0%})")


if __name__ == "__main__":
    serve() if sys.argv[1:2] in (["serve"], ["audit"]) else main()
