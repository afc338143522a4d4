"""The way in: recognise the format, then read its table."""

import re
from collections.abc import Collection, Mapping
from typing import Literal

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files.cells.costs import currencies
from fairfeed_web.imports.files.columns import FIELDS
from fairfeed_web.imports.files.columns.sources import Sources
from fairfeed_web.imports.files.formats import OTHER_FORMATS as OTHER_FORMATS
from fairfeed_web.imports.files.formats import table_of
from fairfeed_web.imports.files.language import base_language, guess_language
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import FileRefused, ProposalFile
from fairfeed_web.imports.files.rows import read_rows


def read_proposals(
    data: bytes,
    name: str,
    *,
    language: str | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    not_eligible: Collection[str] = (),
    keep_html: bool = False,
    sheet: str | None = None,
) -> ProposalFile:
    """Read a spreadsheet, JSON or Pabulib file whole, or raise FileRefused.

    `language` picks among a file's translations. `columns` maps a field to its header, or to "" to leave
    it out; the other fields are guessed, as is a workbook's `sheet`.
    The format is told from the content, whatever the `name`.
    """
    stated = dict(columns or {})
    if unknown := stated.keys() - set(FIELDS):
        raise FileRefused(f"{quoted(min(unknown))} is not a field. The fields are {', '.join(FIELDS)}.")
    warnings = Warnings()
    table = table_of(data, name, stated, encoding, warnings, sheet)
    headers = [header for header in table.headers if header]
    try:
        sources = Sources(table, stated, language, warnings)
        rows = read_rows(
            sources, date_order, decimal, warnings, not_eligible=not_eligible, keep_html=keep_html
        )
    except FileRefused as refusal:
        refusal.headers, refusal.sheets, refusal.sheet = headers, table.sheets, table.sheet
        raise
    meta = table.meta or {}
    used = {field: sources.header(field) for field in FIELDS if field in sources.positions}
    currency = _currency(sources, warnings)
    return ProposalFile(
        rows=rows,
        warnings=warnings.lines(),
        headers=headers,
        columns=used,
        fields=frozenset(
            {"external_id", "title", *used, *(["longitude"] if "latitude" in used else [])} - {"id"}
        ),
        title=table.title,
        language=base_language(meta.get("language"))
        or sources.language
        or guess_language(f"{row.title} {row.description}" for row in rows),
        currency=currency,
        unused=sources.unused(),
        statuses=sources.statuses,
        sheets=table.sheets,
        sheet=table.sheet,
    )


def _currency(sources: Sources, warnings: Warnings) -> str | None:
    declared = currencies([(sources.table.meta or {}).get("currency", "").upper()])
    found = declared or currencies(
        {
            re.sub(r"\b[kKTM](?=[A-Z]{3}\b)", "", sources.header("cost")),  # TEUR
            re.sub(r".*_([a-z]{3})$", lambda end: end[1].upper(), sources.header("cost")),
            *(cell.text for cell in sources.cells("cost")),
        }
    )
    if len(found) > 1:
        warnings.add(
            say(
                "The costs are in several currencies (%(found)s) and were not converted",
                found=", ".join(sorted(found)),
            )
        )
    return found.pop() if len(found) == 1 else None
