"""An approval election from a file. What casts doubt on the count is refused, and other oddities are noted."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from urllib.parse import unquote

from ranking import pabulib_format
from ranking.funding._election import Election, InvalidElection, Rule
from ranking.funding._money import AMOUNTS, is_amount
from ranking.funding.pabulib._terms import ENCODED, RULES, STATED, THRESHOLD

MAX_BYTES = 50_000_000
MAX_LINES = 1_000_000
MAX_PROJECTS = 2_000
WITHDRAWN = 999_999_999  # the cost by which Pabulib marks a project that was taken out after the vote
DECISIVE = ("budget", "rule", "vote_type", THRESHOLD)
NUMBER = re.compile(r"\d+(?:[.,]\d+)?(?:e\+?\d{1,2})?", re.ASCII | re.IGNORECASE)
THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")

Row = dict[str, str]


@dataclass(frozen=True)
class File:
    election: Election
    rule: Rule | None  # None if the file's rule is not one of ours
    comparison: bool
    rule_name: str  # as the file has it
    winners: frozenset[str] | None  # the official ones, if it names any
    meta: dict[str, str]
    projects: dict[str, Row]  # each row by its id
    voter_ids: list[str]  # in the order of the ballots
    notes: list[str]  # what whoever counts it should know


def read(content: bytes) -> File:
    """Raises `InvalidElection` for a damaged file or another kind of ballot."""
    try:
        return _read(_sections(content))
    except pabulib_format.Malformed as error:
        raise InvalidElection(str(error)) from None


def _read(sections: dict[str, pabulib_format.Section]) -> File:
    meta, notes = sections["META"].pairs(), list[str]()
    _check_keys(sections["META"], meta)
    _check_kind(meta, notes)
    budget = _amount(meta.get("budget", ""), "The budget")
    projects, costs = _projects(sections["PROJECTS"])
    voter_ids, ballots = _ballots(sections["VOTES"], projects, notes)
    _check_totals(meta, projects, voter_ids, ballots, notes)
    _check_lengths(meta, ballots, notes)
    if ENCODED in meta.get("comment", ""):
        ids = {id: unquote(id) for id in projects}
        if len(set(ids.values())) < len(ids):
            raise InvalidElection("Two projects have the same id once it is decoded.")
        projects, costs = {ids[id]: projects[id] for id in ids}, {ids[id]: costs[id] for id in ids}
        ballots = [tuple(ids[id] for id in ballot) for ballot in ballots]
    winners = _winners(projects, notes)

    stated = found.groupdict() if (found := STATED.search(meta.get("comment", ""))) else {}
    if not stated and (withdrawn := {id for id, cost in costs.items() if cost == WITHDRAWN > budget}):
        notes.append(f"Withdrawn, as a cost of {WITHDRAWN} says, and left out: {_some(sorted(withdrawn))}.")
        costs = {id: cost for id, cost in costs.items() if id not in withdrawn}
        ballots = [tuple(id for id in ballot if id in costs) for ballot in ballots]
    if quotas := [key for key in ("budget_per_category", "budget_per_neighborhood") if meta.get(key)]:
        notes.append(f"The count uses one budget, and ignores {' and '.join(quotas)}.")

    rule_name = meta.get("rule", "")
    if stated and rule_name == "unknown":
        rule_name = stated["rule"]
    rule, comparison = RULES.get(rule_name.lower(), (None, False))
    if rule_name.lower() == "greedy-threshold" and not meta.get(THRESHOLD):
        raise InvalidElection(f"The rule is greedy-threshold, but META has no {THRESHOLD}.")
    election = Election(
        costs,
        ballots,
        budget,
        seed=int(stated.get("seed", 0)),
        threshold=_whole(stated.get("threshold") or meta.get(THRESHOLD) or "0", THRESHOLD),
        voters=int(stated["voters"]) if stated else None,
    )
    return File(election, rule, comparison, rule_name, winners, meta, projects, voter_ids, notes)


def _sections(content: bytes) -> dict[str, pabulib_format.Section]:
    if len(content) > MAX_BYTES:
        raise InvalidElection(f"The file is larger than the limit of {MAX_BYTES:,} bytes.")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Bytes of another code page stay apart as escapes, so ids are never confused.
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="backslashreplace")
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InvalidElection(f"The file has more than the limit of {MAX_LINES:,} lines.")
    if "\0" in text:
        raise InvalidElection("The file holds NUL bytes, so it is damaged or not text. Save it as UTF-8.")
    found = pabulib_format.sections(text)
    for name in ("META", "PROJECTS", "VOTES"):
        if name not in found:
            raise InvalidElection(f"The {name} section is missing. Is this a whole Pabulib file?")
    return found


def _check_keys(section: pabulib_format.Section, meta: Row) -> None:
    for line, (key, *values) in section.rows():
        if key.lower() in DECISIVE and "".join(values) != meta[key.lower()].replace(section.separator, ""):
            raise InvalidElection(f"META gives {key.lower()} on line {line}, and later another.")


def _check_lengths(meta: Row, ballots: list[tuple[str, ...]], notes: list[str]) -> None:
    if re.fullmatch(r"[0-9]{1,9}", most := meta.get("max_length", "")) and (
        longer := sum(len(ballot) > int(most) for ballot in ballots)
    ):
        notes.append(f"Ballots with more choices than the max_length of {most}, which count: {longer:,}.")


def _check_kind(meta: Row, notes: list[str]) -> None:
    kind = meta.get("vote_type", "")
    if kind.lower() == "choose-1":
        notes.append("The ballots are choose-1, and each counts as the approval of one project.")
    elif kind.lower() != "approval":
        found = f"Its vote_type is {_quoted(kind)}" if kind else "META has no vote_type"
        raise InvalidElection(f"{found}, and only approval ballots can be counted.")


def _rows(section: pabulib_format.Section, name: str, *required: str) -> Iterator[tuple[int, Row]]:
    rows = section.rows()
    header = [cell.lower() for cell in next(rows, (0, []))[1]]
    for column in required:
        if header.count(column) != 1:
            raise InvalidElection(f"The {name} section needs one column named {column}.")
    needed = max(map(header.index, required)) + 1
    for line, cells in rows:
        # A stray semicolon in a text at the end of the row shifts nothing.
        if any(cells[len(header) :]) and header[-1] not in ("name", "description"):
            raise InvalidElection(f"Line {line} has more cells than the header of {name}.")
        if len(cells) < needed:
            raise InvalidElection(f"Line {line} ends before its {header[needed - 1]}.")
        yield line, dict(zip(header, cells, strict=False))


def _projects(section: pabulib_format.Section) -> tuple[dict[str, Row], dict[str, Decimal]]:
    projects, costs = dict[str, Row](), {}
    for line, row in _rows(section, "PROJECTS", "project_id", "cost"):
        if not (id := row["project_id"]):
            raise InvalidElection(f"Line {line} has no project_id.")
        if id in projects:
            raise InvalidElection(f"Line {line} repeats the project_id {_quoted(id)}.")
        if len(projects) == MAX_PROJECTS:
            raise InvalidElection(f"The file has more than the limit of {MAX_PROJECTS:,} projects.")
        if row.get("selected", "") not in ("", "0", "1", "2", "3"):
            raise InvalidElection(
                f"Line {line}: selected is {_quoted(row['selected'])}, and must be 0, 1, 2 or 3."
            )
        projects[id] = row
        costs[id] = _amount(row["cost"], f"Line {line}: the cost of project {_quoted(id)}")
    return projects, costs


def _ballots(
    section: pabulib_format.Section, projects: dict[str, Row], notes: list[str]
) -> tuple[list[str], list[tuple[str, ...]]]:
    known = {id: id for id in projects}  # so that all ballots share one string for each id
    voter_ids, ballots, repeating = [], [], 0
    for line, row in _rows(section, "VOTES", "voter_id", "vote"):
        if row.get("weight", "") not in ("", "1", "1.0"):
            raise InvalidElection(
                f"Line {line} has a weight, and only ballots of equal weight can be counted."
            )
        try:
            named = [known[id] for id in map(str.strip, row["vote"].split(",")) if id]
        except KeyError as error:
            unknown = _quoted(error.args[0])
            raise InvalidElection(
                f"Line {line} votes for {unknown}, which is not among the projects."
            ) from None
        ballots.append(ballot := tuple(dict.fromkeys(named)))
        voter_ids.append(row["voter_id"])
        repeating += len(ballot) < len(named)
    if repeating:
        notes.append(f"Ballots that name a project more than once, which counts once: {repeating:,}.")
    if empty := ballots.count(()):
        notes.append(f"Empty ballots, whose voters still get a share: {empty:,}.")
    return voter_ids, ballots


def _check_totals(
    meta: Row,
    projects: dict[str, Row],
    voter_ids: list[str],
    ballots: list[tuple[str, ...]],
    notes: list[str],
) -> None:
    """A file gives its totals twice. One that is off is a slip, but if both are, ballots were lost or added."""
    if repeated := [id for id, times in Counter(voter_ids).items() if id and times > 1]:
        raise InvalidElection(f"The voter_id {_quoted(repeated[0])} has more than one ballot.")
    if meta.get("num_projects") and _whole(meta["num_projects"], "num_projects") != len(projects):
        notes.append(
            f"The file lists {len(projects):,} projects, but num_projects is {meta['num_projects']}."
        )
    counted = Counter(id for ballot in ballots for id in ballot)
    claimed = {id: row["votes"] for id, row in projects.items() if row.get("votes")}
    differing = [id for id, votes in claimed.items() if votes.removesuffix(".0") != str(counted[id])]
    if meta.get("num_votes") and _whole(meta["num_votes"], "num_votes") != len(ballots):
        problem = f"The file has {len(ballots):,} ballots, but num_votes is {meta['num_votes']}."
        if differing or not claimed:
            raise InvalidElection(f"{problem} It may have been cut off or changed.")
        notes.append(problem)
    if differing:
        notes.append(f"The ballots are counted, though the votes column differs for: {_some(differing)}.")


def _winners(projects: dict[str, Row], notes: list[str]) -> frozenset[str] | None:
    marks = {id: row["selected"] for id, row in projects.items() if row.get("selected")}
    if others := [id for id, mark in marks.items() if mark in ("2", "3")]:
        notes.append(
            f"Funded outside the rule, as selected 2 or 3 says, and not taken as winners: {_some(others)}."
        )
    return frozenset(id for id, mark in marks.items() if mark == "1") if marks else None


def _amount(text: str, what: str) -> Decimal:
    if not text:
        raise InvalidElection(f"{what} is missing.")
    if THOUSANDS.fullmatch(text):
        raise InvalidElection(
            f"{what} is {text}, which can be read two ways. Leave out the mark, or add a decimal 0."
        )
    if not NUMBER.fullmatch(text) or not is_amount(amount := Decimal(text.replace(",", "."))):
        raise InvalidElection(f"{what} is {_quoted(text)}. It must be {AMOUNTS}, such as 1200.50.")
    return amount


def _whole(text: str, what: str) -> int:
    if not (found := re.fullmatch(r"([0-9]{1,9})(?:\.0+)?", text)):
        raise InvalidElection(
            f"In META, {what} is {_quoted(text)}, and must be a whole number of up to nine digits."
        )
    return int(found[1])


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}…")


def _some(ids: list[str]) -> str:
    return ", ".join(map(_quoted, ids[:10])) + (f" and {len(ids) - 10:,} more" if len(ids) > 10 else "")
