"""A real election's approval ballots, read from Pabulib's format (pabulib.org/format)."""

import codecs
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ranking import pabulib_format
from simulation.model.parameters import MAX_PROPOSALS, MAX_TOPICS
from simulation.model.validation import ScenarioError, quoted

MAX_FILE_BYTES = 20_000_000
MAX_LINES = 250_000
MAX_CELLS = 50_000_000  # ballots × projects
MAX_CATEGORIES_EACH = 20
SECTIONS = ("META", "PROJECTS", "VOTES")
SEPARATOR = re.compile(r"project_id[ \"]*+([;,\t])|([;,\t])[ \"]{0,9}project_id", re.IGNORECASE)

Lines: TypeAlias = list[tuple[int, list[str]]]  # each with its number in the file


class Election(NamedTuple):
    approved: NDArray[np.bool_]  # voters × proposals; every voter approved at least one
    categories: NDArray[np.int16]  # a row of category numbers for each proposal, filled up with -1
    notes: tuple[str, ...]  # what a reader of the results should know about this file

    @property
    def voters(self) -> int:
        return len(self.approved)

    @property
    def proposals(self) -> int:
        return len(self.categories)


def refusal(problem: str) -> ScenarioError:
    return ScenarioError("pool", f"this election cannot be replayed. {problem}")


@lru_cache(maxsize=1)
def read_election(content: bytes) -> Election:
    if len(content) > MAX_FILE_BYTES:
        raise refusal(f"The file is larger than the limit of {MAX_FILE_BYTES:,} bytes.")
    meta, projects, votes = _sections(_decoded(content))
    if (kind := meta.get("vote_type", "").lower()) != "approval":
        found = f"Its vote_type is {quoted(kind)}" if kind else "Its META section has no vote_type"
        raise refusal(f"{found}, and only approval ballots say what a voter supports.")

    places, categories = _projects(projects)
    approved = _ballots(votes, places)
    cast = approved.any(axis=1)
    notes = []
    if meta.get("num_votes", str(len(approved))) != str(len(approved)):
        notes.append(
            f"The file has {len(approved):,} ballots, but its num_votes is {quoted(meta['num_votes'])}."
        )
    if not cast.all():
        notes.append(f"Empty ballots are left out: {np.sum(~cast):,}.")
    if bare := int(np.sum(categories[:, 0] < 0)):
        notes.append(
            "The file has no categories, so nobody declares an interest and FairFeed only evens out exposure."
            if bare == len(places)
            else f"Proposals without a category: {bare:,}. Voters who enter by one declare no interest."
        )
    return Election(approved[cast], categories, tuple(notes))


def _decoded(content: bytes) -> str:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("latin-1")  # ids and categories are only compared, so any code page will do


def _sections(text: str) -> tuple[dict[str, str], Lines, Lines]:
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise refusal(f"The file has more than the limit of {MAX_LINES:,} lines.")
    try:
        found = pabulib_format.sections(text)
        for name in SECTIONS:
            if name not in found:
                raise refusal(f"No line reads {name}. Check that it is a whole Pabulib file.")
        return found["META"].pairs(), list(found["PROJECTS"].rows()), list(found["VOTES"].rows())
    except pabulib_format.Malformed as error:
        raise refusal(str(error)) from None


def _records(lines: Lines, section: str, required: str) -> Iterator[tuple[int, dict[str, str]]]:
    if len(lines) < 2:
        raise refusal(f"It has no {section.lower()}.")
    header = [name.lower() for name in lines[0][1]]
    if required not in header:
        raise refusal(f"The {section} section has no column named {required}.")
    for number, cells in lines[1:]:
        if any(cells[len(header) :]):
            raise refusal(f"Line {number} has more cells than the header of {section}.")
        yield number, dict(zip(header, cells, strict=False))


def _listed(cell: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, cell.split(",")))))


def _projects(lines: Lines) -> tuple[dict[str, int], NDArray[np.int16]]:
    """Each id's place in the pool, and the categories at each place."""
    if len(lines) - 1 > MAX_PROPOSALS:
        raise refusal(f"It has more than the limit of {MAX_PROPOSALS:,} projects.")
    places: dict[str, int] = {}
    numbers: dict[str, int] = {}
    table = np.full((len(lines), MAX_CATEGORIES_EACH), -1, dtype=np.int16)
    for line, record in _records(lines, "PROJECTS", "project_id"):
        if not (project := record.get("project_id")) or project in places:
            raise refusal(f"Line {line} needs a project_id of its own.")
        names = _listed((record.get("category") or record.get("categories", "")).casefold())
        own = [numbers.setdefault(name, len(numbers)) for name in names]
        if len(own) > MAX_CATEGORIES_EACH or len(numbers) > MAX_TOPICS:
            limit = f"{MAX_TOPICS} categories, or {MAX_CATEGORIES_EACH} on one project"
            raise refusal(f"Line {line} passes the limit of {limit}.")
        table[len(places), : len(own)] = own
        places[project] = len(places)
    return places, table[: len(places), : max((table >= 0).sum(axis=1).max(), 1)]


def _ballots(lines: Lines, places: dict[str, int]) -> NDArray[np.bool_]:
    voters = max(len(lines) - 1, 0)
    if (cells := voters * len(places)) > MAX_CELLS:
        raise refusal(f"Ballots × projects is {cells:,}, and the limit is {MAX_CELLS:,}.")
    approved = np.zeros((voters, len(places)), dtype=bool)
    for voter, (line, record) in enumerate(_records(lines, "VOTES", "vote")):
        for project in _listed(record.get("vote", "")):
            if project not in places:
                raise refusal(f"Line {line} votes for {quoted(project)}, which is not among the projects.")
            approved[voter, places[project]] = True
    if approved.sum(axis=1).max() < 2:
        raise refusal("No voter approved more than one project, so a feed has nothing to find.")
    return approved
