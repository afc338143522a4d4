"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from .model import MAX_CELLS, MAX_UNPACKED_BYTES, FileRefused, Numeric, Record

LAST_ROW = 2**20  # Excel's own limit
FIX = "Open it in a spreadsheet program and save it as XLSX or “CSV UTF-8”."


def sheets(data: bytes) -> dict[str, Iterator[Record]]:
    """The visible sheets by name. Each is read only as far as it is asked for."""
    with _damage_refused():
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than the size that an entry declares.
            size = sum(entry.file_size for entry in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise FileRefused(
                f"The workbook unpacks to {size >> 20:,} MB, and the limit is {MAX_UNPACKED_BYTES >> 20} MB. "
                "Save the sheet of proposals by itself, or split it."
            )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        return {sheet.title: _records(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except FileRefused:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML layers raise
        raise FileRefused(f"The file is not an XLSX workbook, or it is damaged. {FIX}") from error


def _records(sheet: Any) -> Iterator[Record]:
    cells_read = 0
    with _damage_refused():
        sheet.reset_dimensions()  # some programs declare too few rows, others a million
        for number, row in enumerate(sheet.iter_rows(), start=1):
            cells_read += len(row)
            if cells_read > MAX_CELLS or number > LAST_ROW:
                raise FileRefused(
                    f"Row {number}: the sheet is past the limit of {MAX_CELLS:,} cells or {LAST_ROW:,} rows, "
                    "counting empty ones. Copy the proposals to a new workbook."
                )
            cells = [_text(cell) for cell in row]
            if any(cell.strip() for cell in cells):
                yield Record(number, cells)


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
