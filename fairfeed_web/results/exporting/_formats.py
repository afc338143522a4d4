"""A result as a file."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from django.http import HttpResponse

from fairfeed_web.core.access.counters import Limit
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.views import attachment
from fairfeed_web.imports import files
from fairfeed_web.imports.exporting import to_json
from fairfeed_web.results.counting import Place
from fairfeed_web.results.counting.ballots import published_ballots
from fairfeed_web.results.exporting import council, decidim, pabulib, ratings_file
from fairfeed_web.results.result import NotPublished, Result
from fairfeed_web.rounds.models import Round


class Format(NamedTuple):
    ending: str
    content_type: str
    has_ballots: bool = False


FORMATS = {
    "json": Format("results.json", "application/json"),
    "csv": Format("results.csv", "text/csv; charset=utf-8"),
    "xlsx": Format("results.xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "pb": Format("supports.pb", "text/plain; charset=utf-8", has_ballots=True),
    "ratings": Format("ratings.json", "application/json", has_ballots=True),
}
SEAL_FILES = {
    "seal": Format("seal.json", "application/json"),
    "texts": Format("sealed-texts.json", "application/json"),
}
FOR_STAFF = {"decidim": Format("answers.csv", "text/csv; charset=utf-8")}
FILES = FORMATS | SEAL_FILES | FOR_STAFF
DOWNLOADS = Limit("downloads", 60, timedelta(minutes=1))  # by the public, from one address
COUNTS = Place._fields[: Place._fields.index("estimate")]
ESTIMATES = ("estimated_supporters", "estimated_low", "estimated_high", "estimated", "too_close")


def export(
    result: Result, format: str, budget: Decimal | None = None, *, locales: Sequence[str] = ()
) -> bytes:
    if format == "json":
        return to_json(document(result))
    if format in SEAL_FILES:
        if result.seal is None:
            raise NotPublished("The round has not closed, so nothing is sealed yet.")
        return result.seal.document.encode() if format == "seal" else to_json(result.seal.texts)
    if FILES[format].has_ballots and result.is_superseded:
        raise Refusal("Ballots are kept only for the newest version of the result.")
    if format == "decidim":
        return decidim.write(result, locales)
    if format == "pb":
        return pabulib.write(result, budget)
    if format == "ratings":
        return ratings_of(result).model_dump_json(exclude_unset=True).encode() + b"\n"
    # A spreadsheet has nowhere else for the warnings, and in every row they survive sorting and filtering.
    flags = _flags(result) | {"notices": " ".join(result.notices)}
    seal = {f"seal_{name}": value for name, value in (_seal(result) or {}).items()}
    header = [*COUNTS, *flags, *(ESTIMATES if result.ranking.reliable is not None else ()), *seal]
    rows = [
        [*place[: len(COUNTS)], *flags.values(), *_estimates(place), *seal.values()]
        for place in result.ranking.places
    ]
    if format == "csv":
        return files.write_csv(header, rows)
    return files.write_xlsx(header, rows, "Results", partial(council.add_sheet, result=result))


def warnings(result: Result, format: str, budget: Decimal | None = None) -> list[str]:
    """For whoever asks for this file."""
    if format == "pb":
        return [*result.notices, *pabulib.warnings(result, budget)]
    return [*result.notices, *(decidim.warnings(result) if format == "decidim" else ())]


def document(result: Result) -> dict[str, Any]:
    return {
        "round": result.round.slug,
        **_flags(result),
        "citizens": result.turnout.citizens,
        "rules": _rules(result).model_dump(),
        "seal": _seal(result),
        "decided_by": result.ranking.decided_by,
        "proposals": [
            place._asdict() | {"estimate": place.estimate and place.estimate._asdict()}
            for place in result.ranking.places
        ],
    }


def _estimates(place: Place) -> tuple[object, ...]:
    return (*place.estimate, place.estimated, place.too_close) if place.estimate else ()


def file_name(round: Round, format: str) -> str:
    return f"{round.slug}-{FILES[format].ending}"


def download(
    result: Result, format: str, budget: Decimal | None = None, *, locales: Sequence[str] = ()
) -> HttpResponse:
    return attachment(
        export(result, format, budget, locales=locales),
        file_name(result.round, format),
        FILES[format].content_type,
    )


def is_public(round: Round, format: str) -> bool:
    """Whether anyone may have this file once the round has closed."""
    return format in FILES.keys() - FOR_STAFF and (round.publish_ratings or not FILES[format].has_ballots)


def _flags(result: Result) -> dict[str, Any]:
    return {
        "verified": result.turnout.verified,
        "simulated": result.turnout.simulated,
        "closed": result.closed,
        "notices": result.notices,
    }


def _rules(result: Result) -> ratings_file.Rules:
    rules = {name: result.rule(name) for name in ratings_file.Rules.model_fields}
    return ratings_file.Rules.model_validate(rules, strict=False)


def _seal(result: Result) -> dict[str, Any] | None:
    return {"version": result.seal.version, "sha256": result.seal.sha256} if result.seal else None


def ratings_of(result: Result) -> ratings_file.RatingsFile:
    ballots = published_ballots(result.round)
    # A rating of a withdrawn proposal still counts for its ballot's gate, so that proposal is listed too.
    rated = {number for ballot in ballots for numbers in ballot.values() for number in numbers}
    proposals = result.round.proposals.order_by("pk").values("external_id", "title", "eligible")
    return ratings_file.RatingsFile(
        format="fairfeed-ratings-1",
        round=result.round.slug,
        **_flags(result),
        rules=_rules(result),
        seal=ratings_file.Sealed.model_validate(result.seal, from_attributes=True, strict=False)
        if result.seal
        else None,
        shortlist=[place.external_id for place in result.ranking.shortlist],
        proposals=[
            ratings_file.Listed(**row) for row in proposals if row["eligible"] or row["external_id"] in rated
        ],
        ballots=[ratings_file.Ballot(number=number, **ballot) for number, ballot in enumerate(ballots, 1)],
    )
