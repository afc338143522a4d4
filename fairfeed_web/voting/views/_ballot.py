"""The ballot. Its address shows either a form that says “not sent”, or her stored choices and her receipt."""

from collections.abc import Collection
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.citizens.visits import SomeoneElse, Visit, round_page
from fairfeed_web.core.web.views import wants_json
from fairfeed_web.feed.models import Value
from fairfeed_web.results.result import corrections_of
from fairfeed_web.voting import _pictures, _wording, casting
from fairfeed_web.voting.models import Step, Vote
from fairfeed_web.voting.views import _cookies


@sensitive_post_parameters("chosen")
@round_page("GET", "POST")
def ballot(visit: Visit) -> HttpResponse:
    vote = Vote.objects.of(visit.round)
    if visit.request.method == "POST":
        if vote is None or vote.step == Step.DRAFT:
            raise casting.closed()
        return _send(visit, vote, casting.cast_by(visit.citizen, visit.round))
    if vote is None or vote.step == Step.DRAFT:
        return visit.redirect("vote_result")
    stored = casting.cast_by(visit.citizen, visit.round)
    unsent = _cookies.unsent(visit, stored.offer)
    if vote.step == Step.OPEN and (unsent or not stored.receipt or "change" in visit.request.GET):
        return _form(visit, vote, stored, unsent or stored.chosen)
    chosen = vote.projects.filter(pk__in=stored.chosen).select_related("proposal")
    context = {"receipt": stored.receipt, "chosen": chosen, **_shared(vote)}
    return visit.render("voting/cast.html", context)


def _send(visit: Visit, vote: Vote, stored: casting.Cast) -> HttpResponse:
    sent = visit.request.POST
    chosen = [int(pk) if pk.isdecimal() and len(pk) < 19 else 0 for pk in sent.getlist("chosen")]
    # The form names her as “voter”, not as “citizen”, so that being signed out does not lose her ticks.
    made_for = sent.get("voter", visit.mark)
    if made_for not in ("", visit.mark) and visit.citizen:
        raise SomeoneElse(_("Someone else is signed in now, so this was not saved. Please reload the page."))
    if vote.step != Step.OPEN:
        if stored.receipt and sorted(chosen) == stored.chosen:  # it came in time, and its answer was lost
            return _onward(visit, visit.url("ballot"))
        raise casting.closed()
    # A form for nobody is a new guest's. It must not vote for somebody who has signed in since.
    is_guest = visit.citizen and not visit.citizen.verified
    if visit.needs_code or (made_for != visit.mark and not is_guest):
        return _after_signing_in(visit, stored.offer, chosen, made_for)
    try:
        stored.offer.check(chosen)  # before a guest becomes a citizen
        casting.cast(_join(visit), chosen)
    except casting.InvalidBallot as refusal:
        if wants_json(visit.request):
            raise
        return _form(visit, vote, stored, chosen, error=str(refusal))
    response = _onward(visit, visit.url("ballot"))
    _cookies.tidy(visit, response)
    return response


def _join(visit: Visit) -> Citizen:
    """A new guest keeps the order that she has seen. The rating is over, so her seed has no other use."""
    if visit.citizen is None:
        seed = _cookies.seed_of(visit)
        Citizen.objects.filter(pk=visit.join().pk).update(seed=seed)
    return visit.join()


def _after_signing_in(visit: Visit, offer: casting.Offer, chosen: list[int], made_for: str) -> HttpResponse:
    if made_for:
        messages.error(visit.request, _("You have been signed out, so this was not saved."))
    address = visit.url("ballot")
    if visit.needs_code:
        messages.info(visit.request, _("Your choices are not sent yet. Sign in, and then cast your vote."))
        address = visit.url("join", query={"next": address})
    response = _onward(visit, address)
    _cookies.keep_order(visit, response)
    _cookies.keep_unsent(visit, response, offer, chosen, made_for if visit.needs_code else "")
    return response


def _onward(visit: Visit, address: str) -> HttpResponse:
    return JsonResponse({"next": address}) if wants_json(visit.request) else redirect(address)


def _form(
    visit: Visit, vote: Vote, stored: casting.Cast, ticked: Collection[int], error: str = ""
) -> HttpResponse:
    offer, seed = stored.offer, _cookies.seed_of(visit)
    proposals = visit.round.proposals.defer("search_text").in_bulk(offer.options)
    supports = visit.citizen.ratings.filter(value=Value.SUPPORT) if visit.citizen else None
    context = {
        "offer": offer,
        "options": [
            (proposals[option.id], option.cost, _pictures.percent(option.cost, offer.budget))
            for option in offer.in_order(seed)
        ],
        "ticked": set(ticked),
        "stored": stored,
        "is_unsent": set(ticked) != set(stored.chosen),
        "supported": set() if supports is None else set(supports.values_list("proposal", flat=True)),
        "withdrawn": vote.projects.exclude(pk__in=offer.options).select_related("proposal"),
        "error": error,
        **_shared(vote),
    }
    response = visit.render("voting/ballot.html", context, status=400 if error else 200)
    _cookies.keep_order(visit, response)
    _cookies.tidy(visit, response)
    return response


def _shared(vote: Vote) -> dict[str, Any]:
    later = [each for each in corrections_of(vote.round) if each.seal.version > (vote.shortlist_version or 0)]
    return {"vote": vote, "rule": _wording.rule_in_words(vote), "corrections": later}
