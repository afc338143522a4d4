"""Pabulib election files (pabulib.org/format). The ballots are never read."""

import re

from . import delimited
from .model import FileRefused
from .table import Table, from_records
from .text import clean, one_line

SECTION = re.compile(r'(?<![^\r\n])[ \t"]*+(META|PROJECTS|VOTES)[ \t";,]*+(?![^\r\n])', re.IGNORECASE)


def is_pabulib(text: str, name: str) -> bool:
    """A .pb file may have lines above its first section; under any other name it must begin with META."""
    start = text[:2000].lstrip()
    if name.lower().endswith(".pb"):
        return bool(SECTION.search(start))
    first = SECTION.match(start)
    return first is not None and first[1].upper() == "META"


def from_pabulib(text: str) -> Table:
    marks = list(SECTION.finditer(text))
    ends = [*(mark.start() for mark in marks[1:]), len(text)]
    sections = {mark[1].upper(): (mark.start(), end) for mark, end in zip(marks, ends, strict=False)}
    if "PROJECTS" not in sections:
        raise FileRefused("The Pabulib file has no line that reads PROJECTS. Check that it is complete.")
    start, end = sections["PROJECTS"]
    header = text[start:end].split(None, 1)[-1][:100]
    separator = max(";\t,", key=header.splitlines()[0].count)
    records = delimited.records(text[start:end], separator, len(text[:start].splitlines()) + 1)
    next(records)  # the section's name
    table = from_records(records, {})
    table.require_aligned(separator)

    start, end = sections.get("META", (0, 0))
    table.meta = {
        clean(cells[0]).lower(): one_line(clean(separator.join(cells[1:]).rstrip(separator)))
        for _, cells in delimited.records(text[start:end], separator)
    }
    table.title = table.meta.get("description") or None
    return table
