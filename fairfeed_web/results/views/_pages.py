from django.core.paginator import Paginator
from django.http import Http404, HttpResponse

from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.access import throttles
from fairfeed_web.feed.forms import SearchForm
from fairfeed_web.interests import searching
from fairfeed_web.results import _figures, exporting
from fairfeed_web.results._corrections import corrections_of
from fairfeed_web.results.dashboard.evenness import evenness_of
from fairfeed_web.results.forms import read_budget
from fairfeed_web.results.outcome import rows_of
from fairfeed_web.results.result import result_of, turnout_of
from fairfeed_web.results.views import intervals
from fairfeed_web.rounds.feed_rules import own_rules
from fairfeed_web.rounds.models import Phase, Rule
from ranking import jury, slots
from ranking.estimated import COUNTED_DRAWS
from ranking.feeds import REJECT_PRIOR

PAGE_SIZE = 10
WITHDRAWN_PAGE_SIZE = 50


@round_page("GET")
def results(visit: Visit) -> HttpResponse:
    round, query = visit.round, visit.request.GET
    if round.phase != Phase.CLOSED and "version" not in query:
        return _not_yet(visit)
    result = result_of(round, _version(visit))
    views = ["net", "adjusted"] if result.ranking.reliable is None else ["estimated", "net"]
    view = query["view"] if query.get("view") in (*views, "adjusted") else result.ranking.rule
    places = result.ranking.ordered_by(view)
    size, form = len(result.ranking.shortlist), SearchForm(query, round=round)
    close_calls = sum(place.too_close for place in places[:size])
    if is_filtered := form.is_valid() and any(form.filters.values()):
        found = set(searching.search(round, **form.filters, seed=0))
        places = [row.place for row in rows_of(result, places) if row.proposal_id in found]
    top = [place for place in places if place.rank <= size]
    page = Paginator(places[len(top) :], PAGE_SIZE).get_page(query.get("page"))
    rows = rows_of(result, [*top, *page] if page.number == 1 else list(page))
    withdrawn = (
        round.proposals.public().exclude(withdrawn_at=None).select_related("duplicate_of").order_by("pk")
    )
    version = result.seal.version if result.seal else 0
    context = {
        "result": result,
        "view": view,
        "views": views,
        "scale": intervals.Scale(result.ranking),
        "of_version": f"?version={result.seal.version}" if result.seal and result.is_superseded else "",
        "close_calls": close_calls,
        "ties": _figures.deciding_ties(result.ranking) if view == result.ranking.rule else {},
        "bars_unsupported": view == result.ranking.rule and result.rule("needs_support"),
        "form": form,
        "is_filtered": is_filtered,
        "is_short": size < min(result.rule("shortlist_size"), len(result.ranking.places)),
        "decides": view == result.ranking.rule,
        "seals": round.seals.defer("document", "texts"),
        "corrections": corrections_of(round, version) if version > 1 else [],
        "top": [row for row in rows if row.place.rank <= size],
        "rest": [row for row in rows if row.place.rank > size],
        "page": page,
        "withdrawn": Paginator(withdrawn, WITHDRAWN_PAGE_SIZE).get_page(query.get("withdrawn")),
        "ratings_file": exporting.file_name(round, "ratings"),
    }
    return visit.render("results/results.html", context, status=400 if form.errors else 200)


@round_page("GET")
def download(visit: Visit, format: str) -> HttpResponse:
    if visit.round.phase != Phase.CLOSED and "version" not in visit.request.GET:
        return _not_yet(visit)
    if not exporting.is_public(visit.round, format):
        raise Http404
    budget = read_budget(visit.request.GET.get("budget"))
    throttles.spend(exporting.DOWNLOADS, throttles.client_address(visit.request))
    return exporting.download(result_of(visit.round, _version(visit)), format, budget)


@round_page("GET")
def how(visit: Visit) -> HttpResponse:
    round = visit.round
    cohorts = list(round.cohorts.values_list("name", "feed_rule"))
    context = {
        "is_study": any(name for name, _ in cohorts),
        "rules": sorted({round.feed_rule, *(rule for _, rule in cohorts if rule)}),
        "built_in_rules": Rule.values,
        "own_rules": own_rules(),
        "floor_rule": {
            "prior": REJECT_PRIOR,
            "every": slots.EVERY,
            "margin": slots.MARGIN,
            "patience": slots.PATIENCE,
        },
        "counted_cards": jury.EVERY * COUNTED_DRAWS,
        "cap_percent": round.reject_cap * 100,
        "turnout": turnout_of(round),
        "seen": evenness_of(round),
    }
    return visit.render("results/how.html", context)


def _version(visit: Visit) -> int | None:
    if (number := visit.request.GET.get("version")) is None:
        return None
    return int(number) if number.isdecimal() and len(number) < 7 else 0


def _not_yet(visit: Visit) -> HttpResponse:
    return visit.render("results/not_yet.html", status=403)
