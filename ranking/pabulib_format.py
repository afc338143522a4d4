"""Pabulib's format (pabulib.org/format), for replaying an election and for importing its proposals."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

HEADING = re.compile(r'(?<![^\r\n])[ \t"]*+(META|PROJECTS|VOTES)[ \t";,]*+(?![^\r\n])', re.IGNORECASE)


class Malformed(ValueError):
    pass


class Section(NamedTuple):
    """Its text is parsed only when asked for, so an import does not pay for the ballots."""

    line: int  # of its heading
    text: str
    separator: str

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Those that hold something, each with its line's number. Strict, as a stray quote would swallow the rest."""
        lines = io.StringIO(self.text, newline="").readlines()
        reader, done = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True), 0
        while done < len(lines):
            try:
                cells = next(reader)
            except csv.Error as error:
                if reader.line_num > done + 1 or lines[done].count('"') % 2 or "field limit" in str(error):
                    raise Malformed(f"Line {self.line + done} is not readable: {error}.") from None
                cells = split_typed(lines[done], self.separator)
            if any(cells := [cell.strip() for cell in cells]):
                yield self.line + done, cells
            done = reader.line_num

    def pairs(self) -> dict[str, str]:
        return {
            key.lower(): self.separator.join(rest).rstrip(self.separator) for _, (key, *rest) in self.rows()
        }


def sections(text: str) -> dict[str, Section]:
    marks = list(HEADING.finditer(text))[:4]
    ends = [*(mark.start() for mark in marks[1:]), len(text)]
    projects = next(
        (text[mark.end() :][:1000].lstrip() for mark in marks if mark[1].upper() == "PROJECTS"), ""
    )
    separator, found = max(";\t,", key=re.split(r"[\r\n]", projects)[0].count), {}
    for mark, end in zip(marks, ends, strict=False):
        line = len(re.findall(r"\r\n|\r|\n", text[: mark.start()])) + 1
        if (name := mark[1].upper()) in found:
            raise Malformed(f"Line {line} starts a second {name} section.")
        found[name] = Section(line, text[mark.end() : end], separator)
    return found


def split_typed(line: str, separator: str) -> list[str]:
    """A line typed by hand, such as `1;"Green" street`, whose quotes at least come in pairs."""
    mark = re.escape(separator)
    cell = re.compile(rf' *+"((?:[^"]|"")*+)" *+{mark}|([^{mark}]*+){mark}')
    return [inner.replace('""', '"') or bare for inner, bare in cell.findall(line.rstrip("\r\n") + separator)]
