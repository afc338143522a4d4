"""Excel workbooks."""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import islice
from typing import Any
from xml.etree.ElementTree import fromstring

import openpyxl
from openpyxl.utils import column_index_from_string
from openpyxl.utils.escape import unescape

from fairfeed_web.core.wording.for_staff import grouped, say, say_lazy
from fairfeed_web.imports.files.model import (
    HEADER_WITHIN,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    FileRefused,
    Merged,
    Numeric,
    Record,
)

LAST_ROW = 2**20  # Excel's own limit
FILLED_ROW = re.compile(rb"(?:<v>[^<]|<is>).*?(?:</row>|\Z)", re.DOTALL)
MERGE = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
BOOK = re.compile(r"xl/[^/]+\.xml")  # whichever of these lists the sheets
MAX_SPANS = 20  # merged cells side by side
NO_RESULT = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
FIX = say_lazy("Open it in a spreadsheet program and save it as XLSX or “CSV UTF-8”.")

Merges = dict[int, dict[int, int]]  # by first row and column, the last row


def sheets(data: bytes) -> dict[str, Iterator[Record]]:
    """The visible sheets by name. Each is read only as far as it is asked for."""
    with damage_refused():
        lacks_results, merges = _survey(data)
        values = _open(data, data_only=True)
        # A formula that no program has calculated would read as an empty cell; its text stands in.
        formulas = _open(data, data_only=False) if lacks_results else None
        return {
            sheet.title: _spanned(
                _records(sheet, formulas[sheet.title] if formulas else None),
                merges.get(sheet.title, {}),
            )
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        }


def require_small(archive: zipfile.ZipFile) -> None:
    """zipfile never unpacks more than the size that an entry declares."""
    if (size := sum(entry.file_size for entry in archive.infolist())) > MAX_UNPACKED_BYTES:
        raise FileRefused(
            say(
                "The workbook unpacks to %(size)s MB, and the limit is %(max_unpacked_bytes)s MB. "
                "Save the sheet of proposals by itself, or split it.",
                size=grouped(size >> 20),
                max_unpacked_bytes=MAX_UNPACKED_BYTES >> 20,
            )
        )


def _survey(data: bytes) -> tuple[bool, dict[str, Merges]]:
    """Refuse what is too large before the slow parsing starts. Says if a formula lacks its result."""
    lacks_results, merges = False, {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_small(archive)
        for name in {name for name in archive.namelist() if name.startswith("xl/worksheets/")}:
            xml = archive.read(name)
            if sum(1 for _ in FILLED_ROW.finditer(xml)) > MAX_ROWS + HEADER_WITHIN:
                raise FileRefused(
                    say(
                        "A sheet has more than %(max_rows)s rows, which is the limit. Split it.",
                        max_rows=grouped(MAX_ROWS),
                    )
                )
            lacks_results = lacks_results or bool(NO_RESULT.search(xml))
            merges[name] = _merges(xml)
        return lacks_results, {title: merges.get(name, {}) for title, name in _sheet_files(archive)}


def _sheet_files(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's title, and its file in the archive. openpyxl tells neither that, nor what is merged."""
    names = set(archive.namelist())
    for book in filter(BOOK.fullmatch, sorted(names)):
        if (links := f"xl/_rels/{posixpath.basename(book)}.rels") in names:
            targets = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read(links))}
            for sheet in fromstring(archive.read(book)).iterfind("{*}sheets/{*}sheet"):
                link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
                path = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))
                yield sheet.get("name", ""), path.lstrip("/")


def _merges(xml: bytes) -> Merges:
    found: Merges = {}
    for column, first, last in (match.groups() for match in islice(MERGE.finditer(xml), MAX_ROWS)):
        if (position := column_index_from_string(column.decode()) - 1) < MAX_COLUMNS:
            found.setdefault(int(first), {})[position] = int(last)
    return found


def _spanned(records: Iterator[Record], merges: Merges) -> Iterator[Record]:
    spans: dict[int, tuple[int, Merged]] = {}
    for number, cells in records:
        spans = {position: span for position, span in spans.items() if span[0] >= number}
        for position, (_, below) in spans.items():
            cells.extend([""] * (position + 1 - len(cells)))
            cells[position] = cells[position] or below
        for position, last in merges.get(number, {}).items():
            if position < len(cells) and len(spans) < MAX_SPANS:
                spans[position] = last, Merged()
                spans[position][1].above = cells[position]
        yield Record(number, cells)


def _open(data: bytes, *, data_only: bool) -> openpyxl.Workbook:
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)


@contextmanager
def damage_refused(kind: str = say_lazy("an XLSX workbook")) -> Iterator[None]:
    try:
        yield
    except FileRefused:
        raise
    except Exception as error:  # the readers pass on whatever their zip and XML layers raise
        raise FileRefused(
            say("The file is not %(kind)s, or it is damaged. %(fix)s", kind=kind, fix=FIX)
        ) from error


def _records(sheet: Any, formulas: Any) -> Iterator[Record]:
    cells_read = 0
    with damage_refused():
        for number, row in enumerate(_rows(sheet, formulas), start=1):
            cells_read += len(row)
            if cells_read > MAX_CELLS or number > LAST_ROW:
                raise FileRefused(
                    say(
                        "Row %(number)s: the sheet is past the limit of %(max_cells)s cells or %(last_row)s "
                        "rows, counting empty ones. Copy the proposals to a new workbook.",
                        number=number,
                        max_cells=grouped(MAX_CELLS),
                        last_row=grouped(LAST_ROW),
                    )
                )
            cells = [_text(cell) for cell in row]
            if any(cell.strip() for cell in cells):
                yield Record(number, cells)


def _rows(sheet: Any, formulas: Any = None) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # some programs declare too few rows, others a million
    if formulas is None:
        yield from sheet.iter_rows()
        return
    for row, typed in zip(sheet.iter_rows(), _rows(formulas), strict=True):
        yield [
            formula if cell.value is None and cell.data_type == "n" else cell
            for cell, formula in zip(row, typed, strict=True)
        ]


def _text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | float():
            # The format 000 is how a spreadsheet keeps the zeros of an id such as 007.
            width = len(cell.number_format) if set(cell.number_format) == {"0"} else 0
            return Numeric(str(int(value)).zfill(width) if value == int(value) else f"{value:.15g}")
        case date():
            return value.isoformat()
        case _:
            return unescape(str(value))
