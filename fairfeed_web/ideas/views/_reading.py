"""Her own ideas, and the public list of those that were declined."""

from typing import Any

from django.core import signing
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.ideas import _fates, sending
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds.models import Window

PAGE_SIZE = 20


@round_page("GET")
def mine(visit: Visit) -> HttpResponse:
    context = _of(visit, citizen := visit.citizen) | {"room": sending.room_left(visit.round, citizen)}
    if citizen and context["stories"] and not citizen.verified:
        address = visit.url("my_ideas_by_link", _signer().sign(str(citizen.pk)))
        context["private_link"] = visit.request.build_absolute_uri(address)
    return visit.render("ideas/mine.html", context)


@round_page("GET")
def mine_by_link(visit: Visit, token: str) -> HttpResponse:
    """A guest has no other way back. The link signs nobody in, so it never leads to her ratings or her ballot."""
    try:
        author = visit.round.citizens.get(pk=_signer().unsign(token), erased=False)
    except (signing.BadSignature, Citizen.DoesNotExist):
        raise Http404(_("This link is incomplete, or its data has been erased.")) from None
    if author == visit.citizen:
        return visit.redirect("my_ideas")
    response = visit.render("ideas/mine.html", _of(visit, author) | {"by_link": True})
    response["X-Robots-Tag"] = "noindex"
    return response


@round_page("GET")
def declined(visit: Visit) -> HttpResponse:
    window = _window(visit)
    listed = visit.round.ideas.listed().select_related("duplicate_of").order_by("-pk")
    page = Paginator(listed, PAGE_SIZE).get_page(visit.request.GET.get("page"))
    context = {
        "window": window,
        "page": page,
        "rows": [(idea, _fates.public_proposal(idea)) for idea in page],
        "counts": _fates.counts(visit.round),
    }
    return visit.render("ideas/declined.html", context)


def _of(visit: Visit, author: Citizen | None) -> dict[str, Any]:
    ideas = author.ideas.select_related("proposal", "duplicate_of").order_by("-pk") if author else []
    return {"window": _window(visit), "stories": _fates.stories(visit.round, ideas)}


def _window(visit: Visit) -> Window:
    if (window := visit.round.timetable.of(IDEAS)) is None:
        raise Http404(_("This round is not taking ideas now."))
    return window


def _signer() -> signing.Signer:
    return signing.Signer(salt="my-ideas", sep=".")
