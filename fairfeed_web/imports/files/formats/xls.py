"""Excel's format until 2003, which many open-data portals still serve."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.imports.files.formats.workbook import damage_refused
from fairfeed_web.imports.files.model import FileRefused, Numeric, Record

KIND = say_lazy("an XLS workbook")


def sheets(data: bytes) -> dict[str, Iterator[Record]]:
    """The visible sheets by name."""
    for stream, kind in (
        ("EncryptedPackage", say("protected by a password")),
        ("WordDocument", say("a Word document")),
    ):
        if stream.encode("utf-16-le") + b"\0\0" in data:
            raise FileRefused(
                say(
                    "The file is %(kind)s. Save the proposals as XLSX or “CSV UTF-8”, unprotected.", kind=kind
                )
            )
    with damage_refused(KIND):
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        return {sheet.name: _records(sheet, book) for sheet in book.sheets() if not sheet.visibility}


def _records(sheet: Any, book: Any) -> Iterator[Record]:
    with damage_refused(KIND):
        for number, row in enumerate(sheet.get_rows(), 1):
            cells = [_text(cell, book) for cell in row]
            if any(cell.strip() for cell in cells):
                yield Record(number, cells)


def _text(cell: Any, book: Any) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_DATE if 0 < cell.value < 200_000:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode).isoformat())
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
            return Numeric(f"{cell.value:.15g}".zfill(len(style) if set(style) == {"0"} else 0))
        case xlrd.XL_CELL_BOOLEAN:
            return "true" if cell.value else "false"
    return str(cell.value) if cell.ctype == xlrd.XL_CELL_TEXT else ""
