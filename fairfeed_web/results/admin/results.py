from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import english, say, say_lazy
from fairfeed_web.results import auditing, exporting
from fairfeed_web.results._corrections import Correction, corrections_of, overrun
from fairfeed_web.results.exporting import decidim, pabulib
from fairfeed_web.results.forms import read_budget, read_country, read_locales
from fairfeed_web.results.outcome import rows_of, total_cost
from fairfeed_web.results.result import Result, require_closed, result_of
from fairfeed_web.rounds import log
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import Round

PAGE_SIZE = 100


@round_tool("results", say_lazy("Results"), "rounds.view_round", order=60, stage="rating")
def results(request: HttpRequest, round: Round) -> HttpResponse:
    if "format" in request.POST:
        return _download(request, round, request.POST["format"])
    audit = None
    if "audit" in request.POST:
        audit = auditing.audit(round, in_request=True)
        with english():
            log.record(round, request.user.get_username(), f"Ran the audit. {audit.summary}")
    result = result_of(round)
    page = Paginator(result.ranking.places, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"result": result, "turnout": result.turnout, "page": page, "audit": audit}
    context |= {"country": pabulib.country_of(round), "decidim_warnings": decidim.warnings(result)}
    context |= {"rows": rows_of(result, list(page)), "cap_percent": 100 * result.rule("reject_cap")}
    context |= {"needs_support": result.rule("needs_support")}
    context |= {"versions": _versions(round), **_amounts(result)}
    return tool_page(request, round, "admin/results/results.html", say("Results"), **context)


def _amounts(result: Result) -> dict[str, Any]:
    rows = rows_of(result, result.ranking.shortlist)
    return {
        "total": (total := total_cost(rows)),
        "unpriced": sum(row.cost is None for row in rows),
        "overrun": overrun(total, result.round),
    }


def _versions(round: Round) -> list[Correction]:
    """Newest first."""
    first = round.seals.defer("document", "texts").first()
    return [*reversed(corrections_of(round)), Correction(first, [])] if first else []


def _download(request: HttpRequest, round: Round, format: str) -> HttpResponse:
    if format not in exporting.FILES:
        raise Refusal(say("There is no such format."))
    budget = read_budget(request.POST.get("budget"))
    if exporting.FILES[format].has_ballots:
        # Two copies from an open round would show the ballot of whoever rated in between.
        require_closed(round)
        log.record(round, request.user.get_username(), f"Downloaded {exporting.file_name(round, format)}.")
    round.country = read_country(request.POST.get("country")) or round.country
    locales = read_locales(request.POST.get("languages"))
    with english():
        return exporting.download(result_of(round), format, budget, locales=locales)
