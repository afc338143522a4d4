"""A round's proposals as a file. The spreadsheets can be edited and imported again."""

import json
from decimal import Decimal
from typing import Any

from fairfeed_web.imports import files
from fairfeed_web.rounds.models import Proposal, Round

FORMATS = ("json", "csv", "xlsx")
COLUMNS = (
    "external_id",
    "title",
    "description",
    "topics",
    "cost",
    "district",
    "submitted",
    "eligible",
    "link",
    "latitude",
    "longitude",
)


def export_proposals(round: Round, format: str) -> bytes:
    records = [
        _record(proposal, round) for proposal in round.proposals.prefetch_related("topics").order_by("id")
    ]
    if format == "json":
        return to_json(records)
    rows = [
        list((record | {"topics": files.TOPIC_SEPARATOR.join(record["topics"])}).values())
        for record in records
    ]
    return files.write_csv(COLUMNS, rows) if format == "csv" else files.write_xlsx(COLUMNS, rows, "Proposals")


def to_json(document: object) -> bytes:
    return (json.dumps(document, ensure_ascii=False, indent=2, default=plain_number) + "\n").encode()


def plain_number(amount: Decimal) -> int | float:
    return int(amount) if amount == int(amount) else float(amount)


def _record(proposal: Proposal, round: Round) -> dict[str, Any]:
    return {name: getattr(proposal, name) for name in COLUMNS} | {
        "topics": [topic.name for topic in proposal.topics.all()],
        "submitted": proposal.submitted.astimezone(round.zone).isoformat() if proposal.submitted else None,
    }
