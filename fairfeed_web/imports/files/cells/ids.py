"""Ids for rows that have none of their own."""

import hashlib
from collections import Counter
from dataclasses import replace

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files.messages import Warnings
from fairfeed_web.imports.files.model import MAX_ID, Cell, ProposalRow
from fairfeed_web.imports.files.text import one_line

DIGEST_LENGTH = 12


def with_unique_ids(rows: list[ProposalRow], numbers: list[int], warnings: Warnings) -> list[ProposalRow]:
    """Derive ids from what a row says, never from where it stands.

    No row keeps a repeated id: if the first did, sorting the file would hand its ratings to another.
    """
    uses = Counter(row.external_id for row in rows)
    taken = {own for own, count in uses.items() if own and count == 1}
    needy = [position for position, row in enumerate(rows) if row.external_id not in taken]
    for position in needy:
        own = rows[position].external_id
        cause = (
            say("A repeated id was extended with a code made from the proposal's text")
            if own
            else say("A missing id was replaced by a code made from the proposal's text")
        )
        warnings.add(cause, Cell(numbers[position], own))

    result = list(rows)
    twins: Counter[str] = Counter()
    for position in sorted(needy, key=lambda position: _tie_break(rows[position])):
        derived = stem = _derived(rows[position])
        while derived in taken:
            twins[stem] += 1
            derived = f"{stem}-{twins[stem] + 1}"
        taken.add(derived)
        result[position] = replace(rows[position], external_id=derived, id_is_derived=True)
    return result


def _derived(row: ProposalRow) -> str:
    # Cost, topics and eligibility are left out, because staff revise them between imports.
    text = "\n".join(one_line(part).casefold() for part in (row.title, row.description, row.district))
    digest = hashlib.sha256(f"{row.external_id}\n{text}".encode()).hexdigest()[:DIGEST_LENGTH]
    return f"{row.external_id[: MAX_ID - 2 * DIGEST_LENGTH] or 'auto'}-{digest}"


def _tie_break(row: ProposalRow) -> str:
    return repr((str(row.submitted), row.link, row.cost, [name.casefold() for name in row.topics], row))
