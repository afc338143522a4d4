"""A real election cast over HTTP, with the server killed midway, and what a ballot costs as a multiple of /healthz.

    python benchmarks/vote.py FILE.pb [--postgres URL | --sqlite] [--speed-only]

The file's projects become a round's shortlist, and each of its voters gets a voter code. One client times the first
ballots, taking turns with /healthz; figures are medians. Four clients cast the rest, and repeat what goes unanswered.
"""

import argparse
import csv
import http.client
import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from live_site import POSTGRES, Client, Site, new_site

from ranking.funding import pabulib

API = "/api/v1/rounds/town/"
WARM_UP, TIMED, CLIENTS = 50, 500, 4
MOST = 4  # times /healthz

Voter = tuple[str, list[int]]  # her code, and the proposals' ids


def prepare(site: Site, file: pabulib.File) -> list[str]:
    """An open rating whose shortlist has room for every project. Returns the codes."""
    path, costs = site.folder / "projects.csv", file.election.costs
    with path.open("w", newline="") as out:
        rows = ([number, file.projects[number].get("name") or number, cost] for number, cost in costs.items())
        csv.writer(out).writerows([["id", "title", "cost"], *rows])
    site.environment["FAIRFEED_EMBEDDINGS"] = "off"
    site.fairfeed("import_proposals", path, "--round", "town", "--access", "code", "--open")
    site.fairfeed("shell", "--command", f"Round.objects.update(shortlist_size={len(costs)})")
    return site.fairfeed("issue_codes", "--round", "town", "--count", len(file.election.ballots)).split()


def open_the_vote(site: Site, file: pabulib.File, codes: list[str]) -> list[Voter]:
    client = Client(site.port)
    join(client, codes[0])
    ids, page = {}, 1
    while len(ids) < len(file.election.costs):
        listed = client.call("GET", f"{API}proposals/?page={page}")["results"]
        ids, page = ids | {each["external_id"]: each["id"] for each in listed}, page + 1
    for pk in ids.values():
        client.call("PUT", f"{API}ratings/{pk}/", {"value": 1})
    site.fairfeed("close_round", "--round", "town")
    rules = ["--budget", file.election.budget, "--rule", file.rule, "--threshold", file.election.threshold]
    site.fairfeed("open_vote", "--round", "town", *rules, *["--comparison"] * file.comparison)
    return list(
        zip(codes, ([ids[number] for number in ballot] for ballot in file.election.ballots), strict=True)
    )


def join(client: Client, code: str) -> None:
    client.token = client.call("POST", API + "join/", {"code": code})["token"]


def cast(client: Client, voter: Voter) -> str:
    join(client, voter[0])
    return client.call("PUT", API + "ballot/", {"chosen": voter[1]})["receipt"]


def time_ballots(site: Site, voters: list[Voter], receipts: list[str]) -> float:
    client, ballots, checks = Client(site.port), [], []
    for voter in voters:
        receipts.append(cast(client, voter))
        ballots.append(client.seconds)
        client.call("GET", "/healthz")
        checks.append(client.seconds)
    ballot, healthz = median(ballots[WARM_UP:]), median(checks[WARM_UP:])
    print(
        f"ballot {ballot * 1000:.2f} ms, healthz {healthz * 1000:.2f} ms: {ballot / healthz:.2f} (at most {MOST})"
    )
    return ballot / healthz


def cast_all(site: Site, voters: list[Voter], receipts: list[str]) -> int:
    """Returns how many ballots had to be sent again."""
    client, repeated = Client(site.port), set()
    for voter in voters:
        for _ in range(1200):
            try:
                receipts.append(cast(client, voter))
                break
            except (OSError, http.client.HTTPException):
                repeated.add(voter[0])
                time.sleep(0.2)
                client = Client(site.port)
        else:
            raise RuntimeError("The server did not come back.")
    return len(repeated)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path, help="an approval election that names its winners")
    parser.add_argument("--postgres", default=POSTGRES, metavar="URL", help="may create databases")
    parser.add_argument("--sqlite", action="store_const", const=None, dest="postgres")
    parser.add_argument("--speed-only", action="store_true")
    options = parser.parse_args()
    file, receipts = pabulib.read(options.file.read_bytes()), list[str]()

    with new_site(options.postgres) as site, ThreadPoolExecutor(CLIENTS) as pool:
        codes = prepare(site, file)
        with site.serving(workers=1):
            voters, timed = open_the_vote(site, file, codes), min(WARM_UP + TIMED, len(codes) // 4)
            ratio = time_ballots(site, voters[:timed], receipts)
            if options.speed_only:
                return ratio > MOST
            clients = [
                pool.submit(cast_all, site, voters[timed + n :: CLIENTS], receipts) for n in range(CLIENTS)
            ]
            while len(receipts) < len(voters) // 2 and not any(client.done() for client in clients):
                time.sleep(0.01)
            site.kill()
            print(f"Killed the server after {len(receipts):,} ballots.")
        with site.serving(workers=1):
            print(f"Ballots that were sent again: {sum(client.result() for client in clients)}.")
        site.fairfeed("close_vote", "--round", "town")
        result = json.loads(site.fairfeed("export_vote", "--round", "town"))
        published = pabulib.read(site.fairfeed("export_vote", "--round", "town", "--format", "pb").encode())
        print(site.fairfeed("audit", "--round", "town"), end="")

    funded = {project["external_id"] for project in result["projects"] if project["funded"]}
    cast_as, stored_as = (sorted(map(sorted, each.election.ballots)) for each in (file, published))
    findings = {
        f"{result['ballots']:,} ballots are those of the file": cast_as == stored_as,
        "Every receipt is published": sorted(receipts) == published.voter_ids,
        f"The {len(funded)} winners of {len(result['projects'])} are the official ones": funded
        == file.winners,
    }
    for finding, holds in findings.items():
        print(f"{finding}: {'yes' if holds else 'NO'}")
    return ratio > MOST or not all(findings.values())


if __name__ == "__main__":
    sys.exit(main())
