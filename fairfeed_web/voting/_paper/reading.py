"""A spreadsheet with a row for each paper ballot.

Its choices stand in a column `projects`, as numbers, or as marks in a column for each project's number.
A column `code` may hold voter codes. Nothing here needs the database.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.imports.files import FileRefused
from fairfeed_web.imports.files.formats import OTHER_FORMATS, delimited, ods, workbook, xls
from fairfeed_web.imports.files.formats.decoding import decode
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import Record
from fairfeed_web.imports.files.text import unguard_formula

MAX_BYTES = 5 * 2**20
MAX_BALLOTS = 20_000
CODE, PROJECTS = "code", "projects"
CODE_HEADER = re.compile(
    r"(voter[ _-]?|zugangs)?codes?|code de vote|c[oó]digo( de votación)?|kod", re.IGNORECASE
)
BEFORE_TITLE = ": "  # in a header, a title may follow the number
TICKED = {"x", "1", "true", "yes", "ja", "oui", "sí", "tak", "✓", "✔"}
BLANK = {"", "0", "-", "false", "no", "nein", "non", "nie"}


class Row(NamedTuple):
    number: int  # in the spreadsheet
    code: str  # as typed; empty if it has none
    chosen: frozenset[int]


@dataclass
class Sheet:
    rows: list[Row] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)  # the headers of columns that were not read
    problems: dict[int, str] = field(default_factory=dict)  # by row

    @property
    def without_code(self) -> int:
        return sum(not row.code for row in self.rows)


def read(data: bytes, ids: Mapping[str, int]) -> Sheet:
    """`ids` has each project's id by its number. A file that cannot be read at all is refused."""
    try:
        header, *records = list(islice(_records(data), MAX_BALLOTS + 2)) or [Record(1, [])]
    except FileRefused as refusal:
        raise Refusal(str(refusal)) from refusal
    if len(records) > MAX_BALLOTS:
        raise Refusal(say("The file has more than %(limit)s ballots. Split it.", limit=grouped(MAX_BALLOTS)))
    names = [_name(_text(cell), ids) for cell in header.cells]
    known = [name for name in names if name in ids or name in (CODE, PROJECTS)]
    if not set(known) - {CODE}:
        raise Refusal(
            say("The first row must name a column “projects”, or a column for each project's number.")
        )
    if twice := next((name for name in known if known.count(name) > 1), None):
        raise Refusal(say("There are two columns named %(name)s.", name=quoted(twice)))
    if not records:
        raise Refusal(say("The file has no ballots below its first row."))

    sheet = Sheet(ignored=[name for name in names if name and name not in known])
    for record in records:
        try:
            sheet.rows.append(_row(record, names, ids))
        except Refusal as problem:
            sheet.problems[record.number] = str(problem)
    return sheet


def _records(data: bytes) -> Iterator[Record]:
    if len(data) > MAX_BYTES:
        raise FileRefused(say("The file is larger than %(limit)s MB. Split it.", limit=MAX_BYTES >> 20))
    if data.startswith(tuple(OTHER_FORMATS)):
        raise FileRefused(say("The file is not a spreadsheet. Save it as XLSX or CSV."))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        reader = xls if data[0] == 0xD0 else ods if b"opendocument" in data[:200] else workbook
        filled = [
            [first, *islice(rows, MAX_BALLOTS + 1)]
            for rows in reader.sheets(data).values()
            for first in islice(rows, 1)
        ]
        if len(filled) > 1:
            raise FileRefused(say("The workbook has several sheets. Save each as a file of its own."))
        return iter(filled[0] if filled else [])
    try:
        text = decode(data, None, Warnings())
    except FileRefused:  # its message names an option that only the import of proposals has
        raise FileRefused(
            say("The file's letters cannot be read. Save the file as XLSX or “CSV UTF-8”.")
        ) from None
    if hint := delimited.EXCEL_HINT.match(text):
        return delimited.records(text[hint.end() :].lstrip("\n"), hint[1])
    header = text.lstrip().partition("\n")[0]
    return delimited.records(text, max((delimited.NO_SEPARATOR, ";", "\t", ","), key=header.count))


def _name(header: str, ids: Mapping[str, int]) -> str:
    numbers = (number for number in ids if (header + BEFORE_TITLE).startswith(number + BEFORE_TITLE))
    return max(numbers, key=len, default=CODE if CODE_HEADER.fullmatch(header) else header.lower())


def _row(record: Record, names: list[str], ids: Mapping[str, int]) -> Row:
    cells = list(map(_text, record.cells))
    if any(cells[len(names) :]):
        raise Refusal(say("It has more cells than the first row."))
    code, chosen = "", set[int]()
    for name, cell in zip(names, cells, strict=False):
        if name in ids:
            if cell.lower() not in TICKED | BLANK:
                raise Refusal(
                    say("%(text)s is not a mark. Write x, or leave the cell empty.", text=quoted(cell))
                )
            chosen |= {ids[name]} if cell.lower() in TICKED else set()
        elif name == CODE:
            code = cell
        elif name == PROJECTS:
            chosen |= set(_listed(cell, ids))
    return Row(record.number, code, frozenset(chosen))


def _listed(cell: str, ids: Mapping[str, int]) -> Iterator[int]:
    for part in [cell] if cell in ids else map(str.strip, re.split("[,;]", cell)):
        for number in [part] if part in ids else part.split():
            if number not in ids:
                raise Refusal(
                    say("%(text)s is not the number of a project on the ballot.", text=quoted(number))
                )
            yield ids[number]


def _text(cell: str) -> str:
    return one_line(unguard_formula(cell))
