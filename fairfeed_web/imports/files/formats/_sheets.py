"""Which sheet of a workbook holds the proposals."""

from collections.abc import Mapping, Sequence
from math import log10
from typing import TYPE_CHECKING

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files import columns
from fairfeed_web.imports.files.columns import contents
from fairfeed_web.imports.files.columns._weighing import Weighing
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import FileRefused
from fairfeed_web.imports.files.text import clean, one_line

if TYPE_CHECKING:
    from fairfeed_web.imports.files.formats.table import Table

CLOSE = 3  # points of `_promise`
NAMED = 30


def stated_sheet(wanted: str, names: Sequence[str]) -> str:
    """By its name, perhaps in another case."""
    if wanted in names:
        return wanted
    for name in names:
        if one_line(clean(name)).casefold() == one_line(clean(wanted)).casefold():
            return name
    raise FileRefused(
        say(
            "No visible sheet with content is named %(name)s. Choose another (--sheet NAME). "
            "The sheets are %(sheets)s.",
            name=quoted(wanted),
            sheets=_listed(names),
        )
    )


def likeliest(starts: Mapping[str, "Table"], stated: Mapping[str, str], warnings: Warnings) -> str:
    """`starts` are the first rows of each sheet."""
    points = {name: _promise(name, table, stated) for name, table in starts.items()}
    best, *others = sorted(points, key=lambda name: -points[name])
    if close := [name for name in others if points[best] - points[name] < CLOSE]:
        warnings.add(
            say(
                "Only the sheet %(name)s was read, but proposals may as well be in %(sheets)s. Check the "
                "titles, and choose the sheet (--sheet NAME)",
                name=quoted(best),
                sheets=_listed(close),
            )
        )
    elif others:
        warnings.add(
            say(
                "The workbook has several sheets, and only %(name)s was read, not %(sheets)s. You can "
                "choose another (--sheet NAME)",
                name=quoted(best),
                sheets=_listed(others),
            )
        )
    return best


def _promise(name: str, table: "Table", stated: Mapping[str, str]) -> float:
    """Proposals have many different titles in words. Meetings, votes and lists of codes have not."""
    headers = columns.unwrapped(table.headers)
    found = columns.guess(headers, table.sample)
    Weighing(headers, found, {}, table.sample, Warnings()).revise()
    points = 2.0 * columns.names_proposals(name) - 2 * columns.is_never(name)
    for field, header in stated.items():
        if header and (position := columns.find(table.headers, header)) is not None:
            found[field] = position
            points += 20
    points += sum(2 if field in ("description", "cost") else 0.5 for field in found)
    if "title" in found:
        titles = table.sample(found["title"])
        if contents.allows("title", titles):
            points += (
                3 + 5 * contents.variety(titles) + columns.names_proposals(table.headers[found["title"]])
            )
            points -= 2 * (
                columns.is_bare_name(table.headers[found["title"]]) and contents.could_be_people(titles)
            )
    elif columns.by_content(table.headers, found, ["title"], table.sample):
        points += 3
    return points + 2 * log10(1 + len(table.records))


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:NAMED])) + (", …" if len(names) > NAMED else "")
