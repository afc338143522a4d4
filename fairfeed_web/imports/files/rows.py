"""From a table's cells to proposals."""

import hashlib
import re
import textwrap
from collections.abc import Collection

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files import columns
from fairfeed_web.imports.files.cells import eligibility, markup, topics, values
from fairfeed_web.imports.files.cells.costs import read_costs, unit_of
from fairfeed_web.imports.files.cells.dates import read_dates
from fairfeed_web.imports.files.cells.ids import with_unique_ids
from fairfeed_web.imports.files.cells.places import read_places
from fairfeed_web.imports.files.columns import _summaries
from fairfeed_web.imports.files.columns.sources import Sources
from fairfeed_web.imports.files.messages import Warnings, quoted, shortened
from fairfeed_web.imports.files.model import (
    MAX_DESCRIPTION,
    MAX_DISTRICT,
    MAX_ID,
    MAX_TITLE,
    Cell,
    FileRefused,
    ProposalRow,
)
from fairfeed_web.imports.files.text import fold, one_line

TOTALS = {
    "total", "totals", "grand total", "sum", "summe", "gesamt", "gesamtsumme", "insgesamt", "suma", "totale",
    "totaal", "razem", "yhteensa",
}  # fmt: skip
SUBTOTAL = re.compile(r"(?:sub ?tota+le?|sous total|zwischensumme|teilsumme)\b")
BORROWED_TITLE = 100


def read_rows(
    sources: Sources,
    date_order: str | None,
    decimal: str | None,
    warnings: Warnings,
    *,
    not_eligible: Collection[str] = (),
    keep_html: bool = False,
) -> list[ProposalRow]:
    _require_titles(sources)
    _drop_notes_and_totals(sources, warnings)
    if sources.table.meta is not None and not decimal and _has_no_commas(sources.cells("cost")):
        decimal = "."  # as Pabulib prescribes
    ids, titles, descriptions, districts, links, comments = (
        sources.cells(field) for field in ("id", "title", "description", "district", "link", "comments")
    )
    if not sources.is_own_export:
        districts = topics.without_placeholders(districts)
        districts = topics.unlisted(districts) or districts
        shorts = sources.table.column(sources.summary)
        if not keep_html:
            titles, shorts, descriptions = _without_markup(titles, shorts, descriptions, warnings)
        descriptions = [
            Cell(own.row, _summaries.joined(short.text, own.text, title.text))
            for short, own, title in zip(shorts, descriptions, titles, strict=True)
        ]
        if all(re.fullmatch(r"(\d+\.0)?", cell.text) for cell in ids):  # as data frames write whole numbers
            ids = [Cell(row, text.removesuffix(".0")) for row, text in ids]
    topic_names = _topics(sources, warnings)
    costs = read_costs(sources.cells("cost"), decimal, warnings, unit=unit_of(sources.header("cost")))
    dates = read_dates(sources.cells("submitted"), date_order, warnings)
    eligible = _eligible(sources, not_eligible, warnings)
    norths, easts = sources.cells("latitude"), sources.cells("longitude")
    places = read_places(norths, easts, sources.header("latitude"), warnings)
    rows = [
        ProposalRow(
            external_id=_id(ids[i], warnings),
            title=_line(MAX_TITLE, titles[i], "A title", warnings)
            or _stand_in(ids[i], descriptions[i], warnings),
            description=_description(descriptions[i], titles[i], warnings),
            topics=topic_names[i],
            cost=costs[i],
            district=_line(
                MAX_DISTRICT,
                Cell(districts[i].row, districts[i].text.replace("\n", ", ")),
                "A district",
                warnings,
            ),
            link=values.read_link(links[i], warnings),
            submitted=dates[i],
            comments=values.read_comments(comments[i], warnings),
            eligible=eligible[i],
            latitude=places[i][0],
            longitude=places[i][1],
        )
        for i in range(len(ids))
    ]
    return with_unique_ids(rows, [cell.row for cell in ids], warnings)


def _without_markup(
    titles: list[Cell], shorts: list[Cell], descriptions: list[Cell], warnings: Warnings
) -> tuple[list[Cell], list[Cell], list[Cell]]:
    cells = (*descriptions, *shorts, *titles)
    if (first := next((cell for cell in cells if markup.is_markup(cell.text)), None)) is None:
        return titles, shorts, descriptions
    warnings.add(
        say("The texts hold HTML, which was read as plain text. You can keep it as typed (--keep-html)"),
        first,
    )
    return (
        [Cell(row, markup.as_text(text) or text) for row, text in titles],
        [Cell(row, markup.as_text(text)) for row, text in shorts],
        [Cell(row, markup.as_text(text)) for row, text in descriptions],
    )


def _eligible(sources: Sources, not_eligible: Collection[str], warnings: Warnings) -> list[bool]:
    found = [
        eligibility.read_column(cells, header, () if n else not_eligible, warnings)
        for n, (header, cells) in enumerate(sources.verdicts())
    ]
    sources.statuses = found[0].values
    held = (
        {eligibility.plain_value(cell.text).casefold() for cell in sources.verdicts()[0][1]}
        if not_eligible
        else set()
    )
    for value in not_eligible:
        if eligibility.plain_value(value).casefold() not in held:
            warnings.add(
                say(
                    "No proposal has the status %(value)s. Check it, and the column (--column eligible=NAME)",
                    value=quoted(value),
                )
            )
    return [all(verdicts) for verdicts in zip(*(column.eligible for column in found), strict=True)]


def _id(cell: Cell, warnings: Warnings) -> str:
    if len(text := one_line(cell.text)) <= MAX_ID:
        return text
    warnings.add(
        say(
            "An id of more than %(max_id)s characters was shortened, and given a code made from the rest",
            max_id=MAX_ID,
        ),
        cell,
    )
    return f"{text[: MAX_ID - 13]}-{hashlib.sha256(text.encode()).hexdigest()[:12]}"


def _description(cell: Cell, title: Cell, warnings: Warnings) -> str:
    """It keeps the whole of a title that had to be shortened."""
    if len(title.text) > MAX_TITLE and len(one_line(title.text)) > MAX_TITLE:
        cell = Cell(cell.row, f"{title.text}\n\n{cell.text}".strip())
    return str(shortened(MAX_DESCRIPTION, cell, "A description", warnings))


def _require_titles(sources: Sources) -> None:
    table = sources.table
    if "title" not in sources.positions and not (table.meta is not None and "id" in sources.positions):
        raise FileRefused(
            say(
                "Row %(header_row)s: no column is known to hold the titles. Choose the title column "
                "(--column title=NAME), or add a header row. %(listed)s",
                header_row=table.header_row,
                listed=columns.listed(table.headers),
            )
        )


def _drop_notes_and_totals(sources: Sources, warnings: Warnings) -> None:
    table = sources.table
    kept = []
    has_ids = 3 * sum(bool(cell.text) for cell in sources.cells("id")) > len(table.records)
    cells = zip(sources.cells("id"), sources.cells("title"), sources.cells("description"), strict=True)
    for record, (own_id, title, description) in zip(table.records, cells, strict=True):
        said = [cell.text for cell in (own_id, title, description) if cell.text]
        filled = [text for text in record.cells if text.strip()]
        is_total = len(said) == 1 and len(filled) > 1 and _names_a_sum(said[0], has_ids=has_ids)
        is_note = not title.text and not description.text and table.meta is None
        if not said or is_total or is_note:
            warnings.add(
                say("A total, a note or a row without a title was left out"), Cell(record.number, filled[0])
            )
        else:
            kept.append(record)
            if has_ids and len(filled) == 1 and table.meta is None:
                warnings.add(
                    say("A row with nothing but a title was kept. If it is a heading, delete it"), title
                )
    if not kept:
        raise FileRefused(
            say(
                "There are no proposals below the header in row %(header_row)s. Add a row for each, "
                "with a title.",
                header_row=table.header_row,
            )
        )
    table.records = kept


def _names_a_sum(text: str, *, has_ids: bool) -> bool:
    """“Total North” is one where the other rows have ids, and “Total makeover of the square” need not be."""
    words = fold(text[:100])
    first, *rest = words.split() or [""]
    return words in TOTALS or bool(SUBTOTAL.match(words)) or (has_ids and first in TOTALS and len(rest) < 3)


def _stand_in(own_id: Cell, description: Cell, warnings: Warnings) -> str:
    if description.text:
        warnings.add(say("A proposal without a title was titled by its description"), Cell(own_id.row, ""))
        start = one_line(description.text)[:MAX_TITLE]
        short = textwrap.shorten(start, BORROWED_TITLE, placeholder="…")
        return start[:BORROWED_TITLE] if short == "…" else short
    warnings.add(say("A proposal without a name was titled by its id"), own_id)
    return f"Proposal {one_line(own_id.text)[:MAX_ID]}"


def _topics(sources: Sources, warnings: Warnings) -> list[tuple[str, ...]]:
    cells, header = sources.cells("topics"), sources.header("topics")
    if sources.is_own_export or columns.TRANSLATED.fullmatch(header):
        return topics.read_topics(cells, topics.TOPIC_SEPARATOR, warnings)
    cells = topics.without_placeholders(cells)
    if listed := topics.unlisted(cells):
        return topics.read_topics(listed, topics.TOPIC_SEPARATOR, warnings)
    if sources.table.is_json and any(topics.TOPIC_SEPARATOR in cell.text for cell in cells):
        return topics.read_topics(cells, topics.TOPIC_SEPARATOR, warnings)
    is_pabulib = sources.table.meta is not None
    return topics.read_topics(
        cells, "," if is_pabulib else topics.guess_separators(cells, header, warnings), warnings
    )


def _line(limit: int, cell: Cell, what: str, warnings: Warnings) -> str:
    return shortened(limit, Cell(cell.row, one_line(cell.text)), what, warnings)


def _has_no_commas(cells: list[Cell]) -> bool:
    return not any("," in cell.text for cell in cells)
