"""Proposals outside the feed: one on its own page, a search, and those that she has rated."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.feed import batches, presenting
from fairfeed_web.feed.allowance import Allowance
from fairfeed_web.feed.forms import SearchForm
from fairfeed_web.feed.models import Value
from fairfeed_web.interests import searching
from fairfeed_web.rounds import browsing, sharing
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.rounds.models.round import new_seed
from fairfeed_web.rounds.phases import find_round

PAGE_SIZE = 10


@round_page("GET")
def proposal(visit: Visit, proposal_id: int) -> HttpResponse:
    [entry] = presenting.with_rewrites(
        presenting.entries(visit.citizen, [browsing.find_proposal(visit.round, proposal_id).pk])
    )
    topics = [topic.name for topic in entry.proposal.topic_list]
    context = {
        "entry": entry,
        "allowance": _allowance(visit),
        "back": visit.request.path,
        "onward": visit.url("describe", query={"topic": topics}),
        "her_place": _her_place(visit, proposal_id),
        "size": len(catalogue_of(visit.round)),
    }
    return visit.render("feed/proposal.html", context)


@require_safe
@cache_control(max_age=3600, public=True)
def card(request: HttpRequest, slug: str, proposal_id: int | None = None) -> HttpResponse:
    """The picture for a shared link."""
    round = find_round(slug)
    title = round.title if proposal_id is None else browsing.find_proposal(round, proposal_id).title
    return HttpResponse(sharing.card(round, title), content_type="image/png")


@round_page("GET")
def browse(visit: Visit) -> HttpResponse:
    form = SearchForm(visit.request.GET, round=visit.round)
    context: dict[str, Any] = {"form": form}
    if not form.is_valid():
        return visit.render("feed/browse.html", context, status=400)

    # A stranger has no seed of her own, so hers travels in the links: paging must not reshuffle.
    query = visit.request.GET.copy()
    seed = form.cleaned_data["order"] or (visit.citizen.seed if visit.citizen else new_seed())
    if visit.citizen is None:
        query["order"] = str(seed)
    ids = searching.search(visit.round, **form.filters, seed=seed)
    context |= _page(visit, ids) | {"query": query, "back": visit.url("browse", query=query)}
    return visit.render("feed/browse.html", context)


@round_page("GET")
def my_ratings(visit: Visit) -> HttpResponse:
    if visit.citizen is None:
        return visit.render("feed/ratings.html", _page(visit, []))
    ratings = visit.citizen.ratings.order_by("-pk")
    shown = visit.request.GET.get("show", "")
    if shown.upper() in Value.names:
        ratings = ratings.filter(value=Value[shown.upper()])
    context = _page(visit, list(ratings.values_list("proposal", flat=True)))
    context |= {"shown": shown, "query": visit.request.GET, "back": visit.request.get_full_path()}
    return visit.render("feed/ratings.html", context)


def _her_place(visit: Visit, proposal_id: int) -> str:
    """The address of this proposal's card in her feed, or else of the first that she has not rated."""
    if visit.citizen is None:
        return ""
    number, place = batches.place_of(visit.citizen, proposal_id)
    if place is None:
        return visit.url("feed") if visit.citizen.signals_version else ""
    return visit.url("feed", query={"batch": number}, fragment=f"card-{place}")


def _page(visit: Visit, proposal_ids: list[int]) -> dict[str, Any]:
    page = Paginator(proposal_ids, PAGE_SIZE).get_page(visit.request.GET.get("page"))
    return {
        "page": page,
        "entries": presenting.with_rewrites(presenting.entries(visit.citizen, list(page))),
        "allowance": _allowance(visit),
    }


def _allowance(visit: Visit) -> Allowance:
    if visit.citizen:
        return Allowance.of(visit.citizen)
    return Allowance.counting([], visit.round.supports_per_reject)
