"""A final vote's result as a file."""

from functools import partial
from typing import Any

from django.http import HttpResponse

from fairfeed_web.core.web.views import attachment
from fairfeed_web.core.wording.for_staff import english
from fairfeed_web.imports import files
from fairfeed_web.imports.exporting import plain_number, to_json
from fairfeed_web.results import exporting as shortlist
from fairfeed_web.voting import _council, _pabulib, _wording
from fairfeed_web.voting._result import Result, Row

FORMATS = {
    "json": shortlist.FORMATS["json"]._replace(ending="vote.json"),
    "pb": shortlist.FORMATS["pb"]._replace(ending="vote.pb"),
    "xlsx": shortlist.FORMATS["xlsx"]._replace(ending="vote.xlsx"),
    "seal": shortlist.SEAL_FILES["seal"]._replace(ending="vote-seal.json"),
}
COLUMNS = ("external_id", "title", "cost", "votes", "funded", "paper_votes", "status", "why")


def export(result: Result, format: str) -> bytes:
    if format == "seal":
        return result.vote.seal.document.encode()
    if format == "pb":
        titles = {number: row.proposal.title for number, row in result.rows.items()}
        return _pabulib.titled(result.vote.seal.pabulib, result.round, titles)
    with english():
        found = document(result)
    if format == "json":
        return to_json(found)
    shared = {name: found[name] for name in ("verified", "simulated")} | {"seal": found["seal"]["sha256"]}
    rows = [[*(project[name] for name in COLUMNS), *shared.values()] for project in found["projects"]]
    return files.write_xlsx([*COLUMNS, *shared], rows, "Projects", partial(_council.add_sheet, result=result))


def document(result: Result) -> dict[str, Any]:
    outcome, turnout = result.outcome, result.turnout
    return {
        "round": result.round.slug,
        "verified": turnout.verified,
        "simulated": turnout.simulated,
        "rule": outcome.rule.value,
        "decided_by": outcome.decided_by.value,
        "currency": result.round.currency,
        "budget": plain_number(outcome.budget),
        "spent": plain_number(outcome.spent),
        "ballots": turnout.ballots,
        "paper_ballots": turnout.on_paper,
        "paper_ballots_without_code": turnout.without_code,
        "seal": {"version": 1, "sha256": result.vote.seal.sha256},
        "projects": [_project(result, row) for row in result.rows.values()],
        "withdrawn": [project.proposal.external_id for project in result.withdrawn],
    }


def _project(result: Result, row: Row) -> dict[str, Any]:
    return {
        "id": row.project.pk,
        "external_id": row.verdict.id,
        "title": row.proposal.title,
        "cost": plain_number(row.verdict.cost),
        "votes": row.verdict.votes,
        "funded": row.verdict.funded,
        "paper_votes": row.paper_votes,
        "why": _wording.why(result, row),
        "status": row.project.status or None,
        "updates": [
            {
                "date": f"{update.at.astimezone(result.round.zone):%F}",
                "status": update.status,
                "note": update.note,
            }
            for update in row.project.updates.all()
        ],
    }


def is_public(result: Result, format: str) -> bool:
    return format in FORMATS and (result.vote.publishes_ballots or not FORMATS[format].has_ballots)


def file_name(result: Result, format: str) -> str:
    return f"{result.round.slug}-{FORMATS[format].ending}"


def download(result: Result, format: str) -> HttpResponse:
    return attachment(export(result, format), file_name(result, format), FORMATS[format].content_type)
