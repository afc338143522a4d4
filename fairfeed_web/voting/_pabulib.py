"""The ballots as a Pabulib file, whose voter ids are the receipts.

Writing it takes a count, so it is made with the seal. Titles may be blacked out, so they are put in on the way out.
"""

import csv
import io
from collections.abc import Callable, Mapping
from urllib.parse import unquote

from fairfeed_web.core.wording.text import one_line
from fairfeed_web.imports.files.text import guard_formula
from fairfeed_web.results.exporting.pabulib import country_name
from fairfeed_web.rounds.models import Access, Round
from fairfeed_web.voting._box import Box
from ranking import funding
from ranking.funding import pabulib

BALLOTS = "\nVOTES\n"


def untitled(box: Box, outcome: funding.Outcome, sha256: str, progress: Callable[[float], object]) -> str:
    vote, round = box.vote, box.vote.round
    first, last = (
        day and f"{day.astimezone(round.zone):%d.%m.%Y}"
        for day in (vote.window.opens_at, vote.window.closes_at)
    )
    withdrawn = len(box.projects) - len(outcome.verdicts)
    comments = [
        (True, f"Voter ids are the voters' receipts. The seal has the SHA-256 {sha256}."),
        (withdrawn, f"Projects that were withdrawn during the vote are left out: {withdrawn}."),
        (round.access == Access.GUEST, "Identities were not verified."),
        (box.simulated, "Some ballots are simulated."),
    ]
    methods = ["paper" if ballot.on_paper else "internet" for ballot in box.ballots]
    meta = dict.fromkeys(_titles(round), "untitled") | {
        "date_begin": first,
        "date_end": last,
        "min_length": vote.least,
        "max_length": vote.most,
        "language": round.language if len(round.language) == 2 else "",
        "currency": round.currency,
    }
    return pabulib.write(
        box.election,
        outcome,
        meta=meta,
        projects={},
        voter_ids=[ballot.receipt for ballot in box.ballots],
        comments=[text for applies, text in comments if applies],
        voting_methods=methods if "paper" in methods else None,
        progress=progress,
    ).decode()


def titled(file: str, round: Round, titles: Mapping[str, str]) -> bytes:
    """`titles` are the projects', by number."""
    head, _, ballots = file.partition(BALLOTS)
    rows, own = list(csv.reader(io.StringIO(head), delimiter=";")), _titles(round)
    start = rows.index(["PROJECTS"])
    for row in rows[2:start]:
        row[1] = _cell(own[row[0]]) if row[0] in own else row[1]
    for row in rows[start + 2 :]:
        row[rows[start + 1].index("name")] = _cell(titles[unquote(row[0])])
    out = io.StringIO()
    csv.writer(out, delimiter=";", lineterminator="\n").writerows(rows)
    return (out.getvalue().removesuffix("\n") + BALLOTS + ballots).encode()


def _titles(round: Round) -> dict[str, str]:
    return {
        "description": round.title,
        "country": country_name(round),
        "unit": round.city_name or round.title,
        "instance": round.slug,
    }


def _cell(text: str) -> str:
    return guard_formula(one_line(text))
