"""OpenDocument spreadsheets. Libraries write out each repeated cell first, and a small file has a billion."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.imports.files.formats.workbook import damage_refused, require_small
from fairfeed_web.imports.files.model import (
    HEADER_WITHIN,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    FileRefused,
    Numeric,
    Record,
)

OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
BREAKS = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
MAX_IN_A_ROW = 200_000  # elements


def sheets(data: bytes) -> dict[str, Iterator[Record]]:
    """The visible sheets by name."""
    found: dict[str, list[Record]] = {}
    hidden: set[str | None] = set()
    records: list[Record] = []
    number = cells_read = pending = 0
    with damage_refused(say("an ODS spreadsheet")), zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_small(archive)
        for _, element in iterparse(archive.open("content.xml")):
            if (pending := pending + 1) > MAX_IN_A_ROW:
                raise FileRefused(
                    say(
                        "Row %(number)s is too intricate to read. Save the file as “CSV UTF-8”.",
                        number=number + 1,
                    )
                )
            if element.tag == f"{TABLE}table-row":
                cells, times = _cells(element), int(element.get(f"{TABLE}number-rows-repeated", 1))
                cells_read += max(len(cells) * times, 1)
                if cells_read > MAX_CELLS or (cells and len(records) + times > MAX_ROWS + HEADER_WITHIN):
                    raise FileRefused(
                        say(
                            "A sheet is past the limit of %(max_rows)s rows or %(max_cells)s cells.",
                            max_rows=grouped(MAX_ROWS),
                            max_cells=grouped(MAX_CELLS),
                        )
                    )
                records += (Record(number + n + 1, cells) for n in range(times if cells else 0))
                number, pending = number + times, 0
                element.clear()
            elif element.tag == f"{STYLE}style" and any(
                part.get(f"{TABLE}display") == "false" for part in element
            ):
                hidden.add(element.get(f"{STYLE}name"))
            elif element.tag == f"{TABLE}table":
                if element.get(f"{TABLE}style-name", "") not in hidden:
                    found[element.get(f"{TABLE}name", str(len(found)))] = records
                records, number = [], 0
    return {name: iter(rows) for name, rows in found.items()}


def _cells(row: Element) -> list[str]:
    cells: list[str] = []
    gap = 0
    for cell in row:
        text, times = _value(cell), int(cell.get(f"{TABLE}number-columns-repeated", 1))
        if not text.strip():
            gap += times
            continue
        if len(cells) + gap + times > MAX_COLUMNS:
            raise FileRefused(
                say(
                    "A sheet has more than %(max_columns)s columns. Delete those that are not needed.",
                    max_columns=grouped(MAX_COLUMNS),
                )
            )
        cells += [""] * gap + [text] * times
        gap = 0
    return cells


def _value(cell: Element) -> str:
    shown = "\n".join(_text(part) for part in cell if part.tag == f"{TEXT}p")
    if number := cell.get(f"{OFFICE}value"):
        digits = shown if shown.isdecimal() and float(shown) == float(number) else f"{float(number):.15g}"
        return Numeric(digits)  # as shown, an id such as 007 keeps its zeros
    return cell.get(f"{OFFICE}date-value") or cell.get(f"{OFFICE}boolean-value") or shown


def _text(element: Element) -> str:
    inner = "".join(_text(part) + (part.tail or "") for part in element)
    return BREAKS.get(element.tag, "") + (element.text or "") + inner
