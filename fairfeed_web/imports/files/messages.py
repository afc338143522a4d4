"""Wording shared by refusals and warnings. It must suit the command line and the upload form alike."""

from collections import Counter, defaultdict

from fairfeed_web.core.wording.for_staff import grouped, say, say_lazy
from fairfeed_web.imports.files.model import Cell, FileRefused

ROWS_NAMED = 20
FIELD_NAMES = {
    "id": say_lazy("id"),
    "title": say_lazy("title"),
    "description": say_lazy("description"),
    "topics": say_lazy("topics"),
    "cost": say_lazy("cost"),
    "district": say_lazy("district"),
    "link": say_lazy("link"),
    "submitted": say_lazy("submitted"),
    "comments": say_lazy("comments"),
    "eligible": say_lazy("eligible"),
    "latitude": say_lazy("latitude"),
    "longitude": say_lazy("longitude"),
}


def quoted(text: str) -> str:
    text = " ".join(text[:200].replace("\0", "").split())
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def refusal(cell: Cell, cause: str, fix: str) -> FileRefused:
    return FileRefused(f"Row {cell.row}: {quoted(cell.text)} {cause}. {fix}")


def correct_or_skip(field: str) -> str:
    return f"Correct the cell, or choose not to import the {field} column (--column {field}=)."


def within(limit: int, cell: Cell, what: str) -> str:
    if len(cell.text) > limit:
        cause = f"has {len(cell.text):,} characters, and {what} may have {limit:,}"
        raise refusal(cell, cause, "Shorten it, or check that the right column was chosen.")
    return cell.text


def shortened(limit: int, cell: Cell, what: str, warnings: "Warnings") -> str:
    if len(cell.text) <= limit:
        return cell.text
    said = {
        "A title": say("A title of more than %(limit)s characters was shortened", limit=grouped(limit)),
        "A district": say("A district of more than %(limit)s characters was shortened", limit=grouped(limit)),
        "A description": say(
            "A description of more than %(limit)s characters was shortened", limit=grouped(limit)
        ),
        "A topic": say("A topic of more than %(limit)s characters was shortened", limit=grouped(limit)),
    }
    warnings.add(said.get(what) or f"{what} of more than {limit:,} characters was shortened", cell)
    start = cell.text[: limit - 1]
    whole_words = start.rpartition(" ")[0].rstrip()
    return (whole_words if len(whole_words) > limit / 2 else start) + "…"


def settled_by(shown: list[str]) -> str | None:
    """Of two notations, the one that a column's clear cells show, if at most a few stray from it."""
    if not shown:
        return None
    [(commonest, count)] = Counter(shown).most_common(1)
    return commonest if count >= 0.75 * len(shown) else None


class Warnings:
    """Gathers what happened to single rows into one line for each cause."""

    def __init__(self) -> None:
        self._cells: defaultdict[str, list[Cell]] = defaultdict(list)

    def add(self, message: str, cell: Cell | None = None) -> None:
        self._cells[message].extend([cell] if cell else [])

    def lines(self) -> list[str]:
        return [f"{message}{_where(cells)}." for message, cells in self._cells.items()]


def _where(cells: list[Cell]) -> str:
    if not cells:
        return ""
    first, more = cells[0], len(cells) - ROWS_NAMED
    if len(cells) == 1:
        where = (
            say("row %(row)s: %(text)s", row=first.row, text=quoted(first.text))
            if first.text
            else say("row %(row)s", row=first.row)
        )
        return f" ({where})"
    rows = ", ".join(str(cell.row) for cell in cells[:ROWS_NAMED])
    parts = [
        say("rows %(rows)s and %(more)s more", rows=rows, more=grouped(more))
        if more > 0
        else say("rows %(rows)s", rows=rows)
    ]
    if first.text:
        parts.append(say("row %(row)s has %(text)s", row=first.row, text=quoted(first.text)))
    return f" ({'; '.join(parts)})"
