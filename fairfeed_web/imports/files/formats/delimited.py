"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections.abc import Iterator

from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.imports.files.messages import quoted
from fairfeed_web.imports.files.model import MAX_BYTES, MAX_CELLS, Cell, FileRefused, Record
from ranking.pabulib_format import split_typed

NO_SEPARATOR = "\x1f"  # for a list of titles alone, whose commas are part of the text
SEPARATORS = (",", ";", "\t", "|", NO_SEPARATOR)
EXCEL_HINT = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*[\r\n]', re.IGNORECASE)

csv.field_size_limit(MAX_BYTES)  # an overlong cell is shortened later, and must not stop the reading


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
                    say(
                        "The file has more than %(max_cells)s cells, counting empty ones. Split it.",
                        max_cells=grouped(MAX_CELLS),
                    )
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
        except csv.Error:
            cells = _rescued(lines, separator, number)
        if any(cell.strip() for cell in cells):
            yield Record(number, cells)
        number += 1


def _rescued(lines: list[str], separator: str, number: int) -> list[str]:
    """Split a line typed by hand, such as `1;"Green" street`, whose quotes at least come in pairs."""
    start = Cell(number, lines[0])
    if len(lines) > 1 or start.text.count('"') % 2:
        raise FileRefused(
            say(
                "Row %(row)s: %(text)s has a quotation mark that is not closed where its cell ends. "
                'Close it, and double any quotation mark inside a cell ("").',
                row=start.row,
                text=quoted(start.text),
            )
        )
    return split_typed(start.text, separator)
