"""The rating buttons' target: a script gets JSON, a plain form is led back to its card."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.views import error, wants_json
from fairfeed_web.feed import presenting, ratings
from fairfeed_web.feed.allowance import RejectLocked
from fairfeed_web.feed.forms import RatingForm
from fairfeed_web.feed.models import Rating


@round_page("POST")
def rate(visit: Visit, proposal_id: int) -> HttpResponse:
    request = visit.request
    form = RatingForm(request.POST)
    if not form.is_valid():
        detail = _("A rating is reject, neutral or support, and a reason is one of those offered.")
        return error(request, 400, "invalid", _("That did not work"), detail)

    try:
        allowance = ratings.rate(visit.join(), proposal_id, **form.cleaned_data)
    except Refusal as refusal:
        if wants_json(request) or not isinstance(refusal, RejectLocked):
            raise
        messages.error(request, str(refusal), extra_tags=f"p{proposal_id}")
    else:
        if wants_json(request):
            status = presenting.describe(Rating(**form.cleaned_data))
            return JsonResponse({**form.cleaned_data, "status": status, "allowance": allowance.summary})

    back = request.POST.get("back", "")
    if not visit.inside(back):
        back = visit.url("proposal", proposal_id)
    return redirect(f"{back}#rate-{proposal_id}")
