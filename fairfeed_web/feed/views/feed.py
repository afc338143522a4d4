"""The feed's pages: the cards, moving on, and the ending."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from fairfeed_web.citizens.models import Citizen, Layout
from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.web.views import wants_json
from fairfeed_web.feed import batches, contesting, presenting, ratings
from fairfeed_web.feed.allowance import Allowance
from fairfeed_web.feed.models import Rating, Value
from fairfeed_web.rounds.catalogue import catalogue_of
from ranking.feeds import reads_signals


@round_page("GET")
def feed(visit: Visit) -> HttpResponse:
    if visit.citizen is None:
        return visit.redirect("round")
    cohort = visit.citizen.cohort
    page = _list if cohort.name and cohort.layout == Layout.LIST else _deck  # only a study's arm has a name
    return page(visit, visit.citizen)


def _deck(visit: Visit, citizen: Citizen) -> HttpResponse:
    """One card at a time. The one before stays in sight, with what was saved and a way to undo it."""
    served = batches.serve(citizen)
    if not (served.unrated or served.latest):
        return visit.redirect("done")
    cards = [card for card in served.cards if card in served.unrated or card.proposal_id == served.latest]
    shown = presenting.feed_entries(citizen, cards, *filter(None, [served.latest]))
    before = [entry for entry in shown if entry.proposal.pk == served.latest]
    # A card that she took back stays on top until she chooses.
    undone = [entry for entry in before if entry.rating and entry.rating.implicit and entry.proposal.eligible]
    context = {
        "entries": undone + [entry for entry in shown if entry not in before],
        "past": [] if undone else before,
        "back": visit.url("feed", fragment="rated"),
    }
    return visit.render("feed/single.html", _shared(citizen, served) | context)


def _list(visit: Visit, citizen: Citizen) -> HttpResponse:
    """A whole batch. Its number is in the address, so that Back shows the cards that she left."""
    [stay_on] = _numbers(visit.request.GET.getlist("batch")[:1]) or [0]
    served = batches.serve(citizen, stay_on)
    if not served.cards:
        return visit.redirect("done")
    address = visit.url("feed", query={"batch": served.batch.number})
    if served.batch.number != stay_on:
        return redirect(address)
    context = {
        "entries": presenting.feed_entries(citizen, served.cards),
        "more": served.remaining > len(served.unrated),
        "back": address,
    }
    return visit.render("feed/feed.html", _shared(citizen, served) | context)


def _shared(citizen: Citizen, served: batches.Feed) -> dict[str, Any]:
    return {"feed": served, "allowance": served.allowance, "scored": reads_signals(citizen.feed_rule)}


@round_page("POST")
def move_on(visit: Visit) -> HttpResponse:
    """She has left some cards behind, by scrolling or with a button under the last of them."""
    passed = ratings.pass_over(visit.join(), _numbers(visit.request.POST.getlist("seen")))
    if wants_json(visit.request):
        status = presenting.describe(Rating(value=Value.NEUTRAL, implicit=True))
        return JsonResponse(
            {"passed": passed, "status": status, "rated": presenting.count_of(Allowance.of(visit.join()))}
        )
    return visit.redirect("done" if "stop" in visit.request.POST else "feed")


@round_page("POST")
def not_meant(visit: Visit, proposal_id: int) -> HttpResponse:
    phrase = contesting.contest(visit.join(), proposal_id)
    status = _("This proposal no longer counts as “%(phrase)s” for you. It may still come up at the end.")
    if wants_json(visit.request):
        return JsonResponse({"status": status % {"phrase": phrase}})
    messages.success(visit.request, status % {"phrase": phrase})
    return visit.redirect("feed")


@round_page("GET")
def done(visit: Visit) -> HttpResponse:
    if visit.citizen is None:
        return visit.redirect("round")
    rated = visit.citizen.ratings.filter(proposal__eligible=True).count()
    context = {
        "allowance": Allowance.of(visit.citizen),
        "remaining": len(catalogue_of(visit.round)) - rated,
        "lifted": visit.citizen.ratings.filter(boosted=True).count(),
    }
    return visit.render("feed/done.html", context)


def _numbers(texts: list[str]) -> list[int]:
    return [int(text) for text in texts if text.isdecimal() and len(text) < 19]
