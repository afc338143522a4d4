"""Spreadsheets in which people's text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment

from fairfeed_web.imports.files.text import CONTROLS, LINE_BREAK, guard_formula

MAX_SHEET_NAME = 31
WRAPPED = Alignment(wrap_text=True, vertical="top")


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with the mark that Excel needs. CSV has no cell types, so an apostrophe guards `=1+1`."""
    out = io.StringIO()
    # With all text in quotes, a program that splits at semicolons is less apt to find a formula inside.
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_csv_value(value) for value in row] for row in chain([header], rows))
    return out.getvalue().encode("utf-8-sig")


def write_xlsx(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    sheet: str = "Sheet",
    extend: Callable[[Workbook], None] | None = None,
) -> bytes:
    book = Workbook(write_only=True)
    name = re.sub(r"[\[\]:*?/\\\s]+", " ", _text(sheet))[:MAX_SHEET_NAME].strip(" '")
    page = book.create_sheet(name or "Sheet")
    page.freeze_panes = "A2"
    for row in chain([header], rows):
        page.append([_xlsx_value(page, value) for value in row])
    if extend:
        extend(book)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xlsx_cell(page: Any, value: object) -> Any:
    """One that can be styled."""
    made: Any = _xlsx_value(page, value)
    return made if isinstance(made, Cell) else WriteOnlyCell(page, made)


def _csv_value(value: object) -> object:
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return value
    return guard_formula(_text(value))


def _xlsx_value(page: Any, value: object) -> object:
    # Excel's dates have neither a zone nor microseconds, so such moments are written as text.
    is_lossy = isinstance(value, datetime) and (value.tzinfo or value.microsecond)
    if isinstance(value, int | float | Decimal | date | None) and not is_lossy:
        return value
    # Excel reads _x000D_ as a character's code unless its underscore is itself written as one.
    text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", LINE_BREAK.sub("\n", _text(value)))
    cell = WriteOnlyCell(page, text)
    cell.data_type = "s"  # openpyxl takes a leading "=" for a formula
    cell.quotePrefix = guard_formula(text) != text  # and so would Excel, once the cell is edited
    if "\n" in text:
        cell.alignment = WRAPPED
    return cell


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case date():
            return value.isoformat()
        case _:
            return CONTROLS.sub("", str(value))
