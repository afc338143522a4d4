"""The site under strain, on loopback and PostgreSQL.

    python benchmarks/resilience.py [--postgres URL] [start] [stalls] [failover]

start     the first texts after a start against later ones, and a restart (SIGHUP) under traffic
stalls    ratings beside 500 requests whose body or headers never end, and a slow upload of 60 MB
failover  two web servers and a worker play a round under the jury rule, and one server is killed midway
"""

import argparse
import http.client
import json
import os
import re
import signal
import socket
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from http.cookies import SimpleCookie
from statistics import median
from typing import Any
from urllib.parse import urlencode

import redis
from live_site import POSTGRES, Client, Site
from live_site import new_site as empty_site
from load import API, Visit, proposal_ids

from simulation.model.parameters import Population
from simulation.model.pools import paper_pool

POOL = paper_pool(Population())
STALLED, UPLOAD = 500, 60_000_000
WORDS = (
    "trees",
    "benches",
    "cycle lanes",
    "murals",
    "playgrounds",
    "lighting",
    "ponds",
    "buses",
    "choirs",
    "ramps",
)
HALF_A_BODY = f"POST {API}join/ HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n"
HALF_A_BODY += "Content-Type: application/json\r\n\r\n{"


def joined(site: Site) -> Client:
    client = Client(site.port)
    client.token = client.call("POST", API + "join/", {})["token"]
    return client


def start(site: Site) -> bool:
    def slowest_text(wave: str) -> float:
        def write(word: str) -> float:
            (client := joined(site)).call(
                "POST", API + "interpret/", {"text": f"More {wave} {word}, no parking"}
            )
            return client.seconds

        return max(clients.map(write, WORDS))

    site.add_round("munich", POOL.topic)
    with site.serving(workers=2), ThreadPoolExecutor(len(WORDS)) as clients:
        first, *later = map(slowest_text, ("new", "safe", "public", "green"))
        print(
            f"The slowest of the first ten texts: {first:.2f} s, {first / median(later):.1f} times that of later tens"
        )
        ids = proposal_ids(Client(site.port))
        visits = [clients.submit(Visit(POOL, number, site.port, ids).run) for number in range(80)]
        for share in (20, 40):
            visits[share].exception()
            os.kill(site.pid, signal.SIGHUP)
        failed = sum(bool(visit.exception()) for visit in visits)
        print(f"Citizens who met an error during two restarts: {failed} of {len(visits)}")
    return first <= 3 * median(later) and not failed


def stalls(site: Site) -> bool:
    def rating() -> float:
        times = []
        for proposal in range(1, 101):
            client.call("PUT", f"{API}ratings/{proposal}/", {"value": 0})
            times.append(client.seconds)
        return median(times)

    site.add_round("munich", POOL.topic)
    with site.serving(workers=2):
        ratios = {}
        for kind, sent in (("bodies", HALF_A_BODY), ("headers", HALF_A_BODY[:60])):
            client = joined(site)
            usual, client = rating(), joined(site)
            with ExitStack() as phones:
                for _ in range(STALLED):
                    phones.enter_context(socket.create_connection(("127.0.0.1", site.port))).sendall(
                        sent.encode()
                    )
                ratios[kind] = rating() / usual
                print(f"Beside {STALLED} stalled {kind}, a rating takes {ratios[kind]:.2f} times as long")
                is_whole = kind == "headers" and slow_upload(site)
    print(f"An upload of {UPLOAD // 10**6} MB with pauses {'was read whole' if is_whole else 'FAILED'}")
    return max(ratios.values()) <= 2 and is_whole


def slow_upload(site: Site) -> bool:
    """To the staff's logout, with the form's token after the file: only a whole upload can sign her out."""
    site.environment["DJANGO_SUPERUSER_PASSWORD"] = "a long enough phrase"
    site.fairfeed("createsuperuser", "--no-input", "--username=clerk", "--email=clerk@example.org")
    connection = http.client.HTTPConnection("127.0.0.1", site.port)
    connection.request("GET", "/admin/login/")
    page = connection.getresponse()
    [token] = re.findall(r'csrfmiddlewaretoken" value="(\w+)', page.read().decode())[:1]
    fields = {"csrfmiddlewaretoken": token, "username": "clerk", "password": "a long enough phrase"}
    jar = SimpleCookie(page.headers["Set-Cookie"])
    form = {
        "Content-Type": "application/x-www-form-urlencoded",
        "Cookie": f"csrftoken={jar['csrftoken'].value}",
    }
    connection.request("POST", "/admin/login/", urlencode(fields), form)
    (page := connection.getresponse()).read()
    for cookie in page.headers.get_all("Set-Cookie", []):
        jar.load(cookie)
    head = b'--x\r\nContent-Disposition: form-data; name="file"; filename="list.csv"\r\n\r\n'
    tail = (
        '\r\n--x\r\nContent-Disposition: form-data; name="csrfmiddlewaretoken"\r\n\r\n'
        + jar["csrftoken"].value
    )
    parts = [head, *[b"a" * (UPLOAD // 6)] * 6, f"{tail}\r\n--x--\r\n".encode()]
    headers = {"Content-Type": "multipart/form-data; boundary=x", "Content-Length": str(sum(map(len, parts)))}
    headers["Cookie"] = "; ".join(f"{name}={cookie.value}" for name, cookie in jar.items())
    connection.request("POST", "/admin/logout/", (time.sleep(1) or part for part in parts), headers)
    return 'sessionid=""' in str(connection.getresponse().headers)


def failover(site: Site) -> bool:
    class Phone(Visit):
        """As behind a load balancer: a request that gets no answer goes to the other server."""

        def call(self, kind: str, method: str, route: str, body: object = None) -> Any:
            try:
                return super().call(kind, method, route, body)
            except (OSError, http.client.HTTPException):
                retried.append(self.number)
                token, self.client = self.client.token, Client(other.port)
                self.client.token = token
                return super().call(kind, method, route, body)

    pool, retried = paper_pool(Population(citizens=400)), []
    pool = pool._replace(
        **{name: getattr(pool, name)[:60] for name in ("quality", "divisiveness", "topic")},
        entry=pool.entry % 60,
    )
    site.environment |= {
        "REDIS_URL": os.environ.get("REDIS_URL", "redis://127.0.0.1:6379/0"),
        "FAIRFEED_REDIS_PREFIX": f"benchmark-{os.getpid()}:",
    }
    site.add_round("munich", pool.topic, "--feed", "fairfeed_jury", "--shortlist", "estimated")
    with (
        site.serving(1),
        (other := replace(site)).serving(1),
        site.working(),
        ThreadPoolExecutor(20) as clients,
    ):
        ids = proposal_ids(Client(site.port))
        visits = [
            clients.submit(Phone(pool, n, (site, other)[n % 2].port, ids).run) for n in range(pool.citizens)
        ]
        visits[len(visits) // 2].result()
        site.kill()
        given = sum((visit.result().given for visit in visits), Counter()).total()
    queue = redis.Redis.from_url(site.environment["REDIS_URL"])
    for key in queue.scan_iter(site.environment["FAIRFEED_REDIS_PREFIX"] + "*"):
        queue.delete(key)
    site.fairfeed("close_round", "--round", "munich")
    counted = sum(
        row["exposure"]
        for row in json.loads(site.fairfeed("export_results", "--round", "munich"))["proposals"]
    )
    print(
        f"{len(retried)} citizens changed servers. Ratings acknowledged: {given:,}. In the result: {counted:,}."
    )
    print(site.fairfeed("audit", "--round", "munich").strip())
    return bool(retried) and given == counted


def main() -> int:
    trials = {trial.__name__: trial for trial in (start, stalls, failover)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--postgres", default=POSTGRES, metavar="URL", help="may create databases")
    parser.add_argument("trials", nargs="*", default=list(trials))
    options, passed = parser.parse_args(), []
    for name in options.trials:
        with empty_site(options.postgres) as site:
            passed.append(trials[name](site))
    return not all(passed)


if __name__ == "__main__":
    sys.exit(main())
