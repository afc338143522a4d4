"""Finding the table in a file: its sheet or separator, its header, and the rows that belong to it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, islice

from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.imports.files import columns
from fairfeed_web.imports.files.formats import delimited, workbook
from fairfeed_web.imports.files.formats._sheets import likeliest, stated_sheet
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import (
    HEADER_WITHIN,
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    FileRefused,
    Merged,
    Numeric,
    Record,
)
from fairfeed_web.imports.files.text import clean, is_nothing, one_line, unguard_formula

SAMPLED_ROWS, RUN = 300, 10
COMPARED_ROWS = 200  # of each sheet
SNIFFED_CHARACTERS = 500_000


@dataclass
class Table:
    headers: list[str]
    header_row: int
    records: list[Record]
    title: str | None = None
    formulas_guarded: bool = False
    meta: dict[str, str] | None = None  # Pabulib's META section
    is_json: bool = False
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None

    def column(self, position: int | None, *, merged: bool = False) -> list[Cell]:
        """With `merged`, a cell that spans several rows counts in each."""
        return [Cell(record.number, self.text(record, position, merged=merged)) for record in self.records]

    def sample(self, position: int) -> list[str]:
        """Filled cells from all over the column, in runs, since rows that repeat a value are often neighbours."""
        step = RUN * (1 + len(self.records) // SAMPLED_ROWS)
        records = (
            record for at in range(0, len(self.records), step) for record in self.records[at : at + RUN]
        )
        return [text for record in records if not is_nothing(text := self.text(record, position))]

    def text(self, record: Record, position: int | None, *, merged: bool = False) -> str:
        if position is None or position >= len(record.cells):
            return ""
        text = record.cells[position]
        if merged and isinstance(text, Merged):
            text = text.above
        if isinstance(text, Numeric):
            return text
        return clean(unguard_formula(text.lstrip(" ")) if self.formulas_guarded else text)

    def require_aligned(self, separator: str) -> None:
        """A surplus cell means that every value after some stray separator is in the wrong column."""
        for record in self.records:
            if any(cell.strip() for cell in record.cells[len(self.headers) :]):
                line = quoted(separator.join(record.cells))
                raise FileRefused(
                    say(
                        "Row %(number)s: %(line)s has %(cells)s cells, but the header has %(headers)s. Put "
                        "quotation marks around text or numbers that contain the separator %(separator)s.",
                        number=record.number,
                        line=line,
                        cells=len(record.cells),
                        headers=len(self.headers),
                        separator=repr(separator),
                    ),
                    [header for header in self.headers if header],
                )


def from_text(text: str, stated: Mapping[str, str]) -> Table:
    def promise(separator: str) -> tuple[int, bool, int]:
        start = _start(delimited.records(text[:SNIFFED_CHARACTERS], separator))
        if not start:
            return 0, False, 0
        header = start[_header_position(start, stated)]
        fits = all(len(record.cells) <= len(header.cells) for record in start)
        alone = len(header.cells) == 1 and separator == delimited.NO_SEPARATOR
        return _recognised(header, stated), len(header.cells) > 1 or alone, _width(header) + fits

    separator = max(delimited.separators(text), key=promise)
    table = from_records(delimited.records(text, separator), stated)
    table.formulas_guarded = True
    table.require_aligned(separator)
    return table


def from_workbook(data: bytes, stated: Mapping[str, str], warnings: Warnings) -> Table:
    return from_sheets(workbook.sheets(data), stated, warnings)


def from_sheets(
    sheets: Mapping[str, Iterator[Record]],
    stated: Mapping[str, str],
    warnings: Warnings,
    sheet: str | None = None,
) -> Table:
    starts = {name: start for name, rows in sheets.items() if (start := list(islice(rows, COMPARED_ROWS)))}
    if not starts:
        raise FileRefused(say("The workbook is empty. It needs a header row and a row for each proposal."))
    name = None
    try:
        if sheet:
            name = stated_sheet(sheet, list(starts))
        else:
            name = likeliest(
                {name: _glimpse(start, stated) for name, start in starts.items()}, stated, warnings
            )
        table = from_records(chain(starts[name], sheets[name]), stated)
    except FileRefused as refusal:
        refusal.sheets, refusal.sheet = list(starts), name
        raise
    table.sheets, table.sheet = list(starts), name
    # Decidim puts an apostrophe before a formula sign in workbooks too.
    table.formulas_guarded = any(columns.TRANSLATED.fullmatch(header) for header in table.headers)
    return table


def from_records(records: Iterator[Record], stated: Mapping[str, str]) -> Table:
    start = list(islice(records, HEADER_WITHIN))
    if not start:
        raise FileRefused(say("The file is empty. It needs a header row and a row for each proposal."))
    position = _header_position(start, stated)
    header = start[position]
    if _width(header) > MAX_COLUMNS:
        raise FileRefused(
            say(
                "Row %(number)s: %(cells)s has more than %(max_columns)s columns. Delete those that "
                "are not needed.",
                number=header.number,
                cells=quoted(header.cells[0]),
                max_columns=grouped(MAX_COLUMNS),
            )
        )
    # Lists that were pasted together, or laid out for printing, repeat their header.
    below = (record for record in chain(start[position + 1 :], records) if record.cells != header.cells)
    body = list(islice(below, MAX_ROWS + 1))
    if len(body) > MAX_ROWS:
        raise FileRefused(
            say(
                "The file has more than %(max_rows)s rows, which is the limit. Split it.",
                max_rows=grouped(MAX_ROWS),
            )
        )
    above = (name for record in start[:position] for name in _names(record) if name)
    title = next((name for name in above if not name.lower().startswith(("sep=", "#"))), None)
    return Table(_names(header), header.number, body, title)


def _glimpse(start: list[Record], stated: Mapping[str, str]) -> Table:
    position = _header_position(start[:HEADER_WITHIN], stated)
    return Table(_names(start[position]), start[position].number, start[position + 1 :])


def _start(records: Iterable[Record]) -> list[Record]:
    start = []
    try:
        for record in islice(records, HEADER_WITHIN):
            start.append(record)
    except FileRefused:
        pass  # a wrong separator may break the quoting; with the right one, the full reading says so
    return start


def _header_position(start: list[Record], stated: Mapping[str, str]) -> int:
    """The first row with the most known names; failing that, the first of the widest."""
    widest = max(_width(record) for record in start)

    def rank(position: int) -> tuple[int, int]:
        record = start[position]
        # A lone "Project" above a wider table is its caption.
        known = 0 if _width(record) == 1 and widest > 2 else _recognised(record, stated)
        return known, _width(record) if not known else 0

    return max(range(len(start)), key=rank)


def _recognised(record: Record, stated: Mapping[str, str]) -> int:
    names = _names(record)
    guessed = columns.guess(columns.unwrapped(names))
    found = sum(columns.find(names, header) is not None for header in stated.values() if header)
    # One known word, unless it names the title, is as likely to be a value as a header.
    whole = sum(columns.is_whole(names[position]) for position in guessed.values())
    is_alone = len(names) == 1 and set(names[0]).isdisjoint(",;|")  # or it was split at the wrong separator
    is_header = (
        whole > 1 or len(guessed) > 2 or ("title" in guessed and (whole or len(guessed) > 1 or is_alone))
    )
    return 4 * found + (len(guessed) + whole if is_header else 0)


def _names(record: Record) -> list[str]:
    return [one_line(clean(cell[:500])) for cell in record.cells[:MAX_COLUMNS]]


def _width(record: Record) -> int:
    return sum(bool(cell.strip()) for cell in record.cells)
