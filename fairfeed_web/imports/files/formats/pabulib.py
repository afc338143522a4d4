"""Pabulib election files (pabulib.org/format). The ballots are never read."""

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files.formats.table import Table, from_records
from fairfeed_web.imports.files.model import FileRefused, Record
from fairfeed_web.imports.files.text import clean, one_line
from ranking import pabulib_format

SECTION = pabulib_format.HEADING


def is_pabulib(text: str, name: str) -> bool:
    """A .pb file may have lines above its first section; under any other name it must begin with META."""
    start = text[:2000].lstrip()
    if name.lower().endswith(".pb"):
        return bool(SECTION.search(start))
    first = SECTION.match(start)
    return first is not None and first[1].upper() == "META"


def from_pabulib(text: str) -> Table:
    try:
        sections = pabulib_format.sections(text)
        if (projects := sections.get("PROJECTS")) is None:
            raise FileRefused(
                say("The Pabulib file has no line that reads PROJECTS. Check that it is complete.")
            )
        table = from_records((Record(*row) for row in projects.rows()), {})
        meta = sections["META"].pairs() if "META" in sections else {}
    except pabulib_format.Malformed as error:
        raise FileRefused(
            say(
                "%(error)s Check that the Pabulib file is whole, and its quotation marks closed.", error=error
            )
        ) from None
    table.require_aligned(projects.separator)
    table.meta = {key: one_line(clean(value)) for key, value in meta.items()}
    table.title = table.meta.get("description") or None
    return table
