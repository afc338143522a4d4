"""The rating buttons' target: a script gets JSON, a plain form is led back to its card."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.web.views import error, wants_json
from fairfeed_web.feed import presenting, ratings
from fairfeed_web.feed.allowance import Allowance, RejectLocked
from fairfeed_web.feed.forms import RatingForm
from fairfeed_web.feed.models import Rating, Value


@round_page("POST")
def rate(visit: Visit, proposal_id: int) -> HttpResponse:
    request = visit.request
    form = RatingForm(request.POST)
    if not form.is_valid():
        detail = _("A rating is reject, neutral or support, and a reason is one of those offered.")
        return error(request, 400, "invalid", _("That did not work"), detail)

    if "offer" in request.POST:
        return _answer(visit, proposal_id, form.cleaned_data["value"])
    save = ratings.rate_or_hold if "hold" in request.POST else ratings.rate
    try:
        allowance = save(visit.join(), proposal_id, **form.cleaned_data)
    except RejectLocked as refusal:
        return _refused(visit, proposal_id, refusal)
    is_held = proposal_id in allowance.held
    saved = Rating(value=Value.NEUTRAL, held_reject=True) if is_held else Rating(**form.cleaned_data)
    return _saved(visit, saved, allowance) if wants_json(request) else _back(visit, proposal_id)


@round_page("POST")
def undo(visit: Visit, proposal_id: int) -> HttpResponse:
    try:
        allowance = ratings.undo(visit.join(), proposal_id)
    except RejectLocked as refusal:
        return _refused(visit, proposal_id, refusal)
    if wants_json(visit.request):
        status = _("Undone. It counts as neutral until you choose again.")
        return _saved(visit, Rating(value=Value.NEUTRAL, implicit=True), allowance, status)
    return visit.redirect("feed")


def _answer(visit: Visit, proposal_id: int, value: int) -> HttpResponse:
    try:
        allowance = ratings.answer_offer(citizen := visit.join(), proposal_id, value)
    except RejectLocked as refusal:
        return _refused(visit, proposal_id, refusal)
    if not wants_json(visit.request):
        return _back(visit, proposal_id)
    return _saved(visit, get_object_or_404(citizen.ratings, proposal=proposal_id), allowance)


def _saved(visit: Visit, rating: Rating, allowance: Allowance, status: str = "") -> HttpResponse:
    offered = presenting.offered_reject(visit.round, allowance)
    context = {"round": visit.round, "mark": visit.mark, "offered": offered}
    return JsonResponse(
        {
            "value": rating.value,
            "reason": rating.reason,
            "implicit": rating.implicit,
            "held": rating.held_reject,
            "status": status or presenting.describe(rating, allowance),
            "allowance": allowance.summary,
            "locked": not allowance.rejects_available,
            "rated": presenting.count_of(allowance),
            "offer": render_to_string("feed/offer.html", context, visit.request) if offered else "",
        }
    )


def _refused(visit: Visit, proposal_id: int, refusal: RejectLocked) -> HttpResponse:
    if wants_json(visit.request):
        raise refusal
    messages.error(visit.request, str(refusal), extra_tags=f"p{proposal_id}")
    return _back(visit, proposal_id)


def _back(visit: Visit, proposal_id: int) -> HttpResponse:
    back = visit.request.POST.get("back", "")
    if not visit.inside(back):
        back = visit.url("proposal", proposal_id)
    return redirect(back if "#" in back else f"{back}#rate-{proposal_id}")
