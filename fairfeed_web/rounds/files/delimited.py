"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections.abc import Iterator

from .messages import refusal
from .model import MAX_CELLS, Cell, FileRefused, Record

NO_SEPARATOR = "\x1f"  # for a list of titles alone, whose commas are part of the text
SEPARATORS = (",", ";", "\t", "|", NO_SEPARATOR)
EXCEL_HINT = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*[\r\n]', re.IGNORECASE)


def separators(text: str) -> tuple[str, ...]:
    return (hint[1],) if (hint := EXCEL_HINT.match(text)) else SEPARATORS


def records(text: str, separator: str, first_row: int = 1) -> Iterator[Record]:
    """The rows that hold something. Parsing is strict, as one stray quote would swallow the rows below."""
    lines: list[str] = []

    def remembered() -> Iterator[str]:
        cells_read = 0
        for line in io.StringIO(text, newline=""):
            cells_read += line.count(separator) + 1
            if cells_read > MAX_CELLS:
                raise FileRefused(
                    f"The file has more than {MAX_CELLS:,} cells, counting empty ones. Split it."
                )
            lines.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=separator, skipinitialspace=separator != " ", strict=True)
    number = first_row
    while True:
        lines.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            cells = _rescued(lines, separator, number, error)
        if any(cell.strip() for cell in cells):
            yield Record(number, cells)
        number += 1


def _rescued(lines: list[str], separator: str, number: int, error: csv.Error) -> list[str]:
    """Split a line typed by hand, such as `1;"Green" street`, whose quotes at least come in pairs."""
    start = Cell(number, lines[0])
    if "field limit" in str(error):
        raise refusal(start, "has a cell that is too long", "Shorten it, or close its quotation mark.")
    if len(lines) > 1 or start.text.count('"') % 2:
        fix = 'Close it, and double any quotation mark inside a cell ("").'
        raise refusal(start, "has a quotation mark that is not closed where its cell ends", fix)
    mark = re.escape(separator)
    cell = re.compile(rf' *+"((?:[^"]|"")*+)" *+{mark}|([^{mark}]*+){mark}')
    return [
        inner.replace('""', '"') or bare
        for inner, bare in cell.findall(start.text.rstrip("\r\n") + separator)
    ]
