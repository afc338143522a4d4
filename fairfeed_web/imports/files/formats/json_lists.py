"""JSON, JSON Lines and GeoJSON as a table: a column for each path, such as category/name/en."""

import json
import re
from typing import Any

from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.imports.files.formats.json_objects import TOO_DEEP, cells_of, text_of
from fairfeed_web.imports.files.formats.json_search import proposals_in
from fairfeed_web.imports.files.formats.table import Table, from_records
from fairfeed_web.imports.files.messages import Warnings
from fairfeed_web.imports.files.model import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    FileRefused,
    Numeric,
    Record,
)
from fairfeed_web.imports.files.text import clean, one_line

WRAPPING = r"(?:\s*+(?://|#|```)[^\n]*+)*+\s*+"  # comments, and the fence of a chat program
START = re.compile(WRAPPING + r'(?:\[\s*[\[{\]"]|\{\s*["}])')
STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
MAX_BRACKETS = 3_000_000  # each becomes an object in memory


def is_json(text: str) -> bool:
    return bool(START.match(text))


def from_json(text: str, warnings: Warnings) -> Table:
    items = proposals_in(_parsed(text), warnings)
    if isinstance(items[0], list):  # a spreadsheet's rows, the header first
        rows = ([text_of(cell) for cell in row] for row in items if isinstance(row, list))
        return from_records((Record(number, row) for number, row in enumerate(rows, 1) if row), {})
    if len(items) > MAX_ROWS:
        raise FileRefused(
            say(
                "The file has more than %(max_rows)s rows, which is the limit. Split it.",
                max_rows=grouped(MAX_ROWS),
            )
        )
    places: dict[str, int] = {}
    records = []
    for number, item in enumerate(items, 1):
        cells = cells_of(item)
        for path in cells:
            places.setdefault(path, len(places))
        if len(places) > MAX_COLUMNS or len(places) * number > MAX_CELLS:
            raise FileRefused(
                say(
                    "Row %(number)s: the list is past the limit of %(max_columns)s fields or "
                    "%(max_cells)s cells.",
                    number=number,
                    max_columns=grouped(MAX_COLUMNS),
                    max_cells=grouped(MAX_CELLS),
                )
            )
        if any(cell.strip() for cell in cells.values()):
            records.append(Record(number, [cells.get(path, "") for path in places]))
    return Table([one_line(clean(path[:500])) for path in places], 1, records, is_json=True)


def _parsed(text: str) -> Any:
    bare = STRING.sub("", text)
    if bare.count(",") > MAX_CELLS or bare.count("[") + bare.count("{") > MAX_BRACKETS:
        raise FileRefused(
            say(
                "The JSON has more than %(max_cells)s values or %(max_brackets)s lists and objects.",
                max_cells=grouped(MAX_CELLS),
                max_brackets=grouped(MAX_BRACKETS),
            )
        )
    decoder = json.JSONDecoder(
        parse_int=_number, parse_float=_number, parse_constant=lambda _: None, strict=False
    )
    documents, place, gap = [], 0, re.compile(WRAPPING)
    try:
        while (place := gap.match(text, place).end()) < len(text):  # type: ignore[union-attr]
            document, place = decoder.raw_decode(text, place)
            documents.append(document)
    except RecursionError:
        raise FileRefused(TOO_DEEP) from None
    except json.JSONDecodeError as error:
        raise FileRefused(
            say(
                "Line %(lineno)s, character %(colno)s: the JSON is damaged or cut short (%(msg)s).",
                lineno=error.lineno,
                colno=error.colno,
                msg=error.msg,
            )
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _number(text: str) -> str:
    return text if len(text) > 40 or re.search(r"[eE][+-]?\d{3}", text) else Numeric(text)
