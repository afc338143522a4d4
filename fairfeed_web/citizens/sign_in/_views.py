"""The way to the city's sign-in and back."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from fairfeed_web.citizens import joining
from fairfeed_web.citizens.sign_in import _calls as calls
from fairfeed_web.citizens.sign_in import _signing_out as signing_out
from fairfeed_web.citizens.sign_in import _trips as trips
from fairfeed_web.citizens.sign_in import identities, oidc
from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web import metrics
from fairfeed_web.core.web.views import error
from fairfeed_web.rounds.models import Access

MAX_NEXT, MAX_CODE = 500, 4000
ANSWER = {"code": MAX_CODE, "state": 100, "error": 100, "error_description": 200}  # each with its length


@round_page("GET")
def leave(visit: Visit) -> HttpResponse:
    _require_provider(visit)
    visit.sign_out()  # however this ends, she must not be left in the session of whoever came before
    attempt = oidc.begin(trips.way_back(visit.request))
    response = redirect(attempt.pop("url"))
    attempt |= {"slug": visit.round.slug, "next": visit.request.GET.get("next", "")[:MAX_NEXT]}
    trips.remember(visit.request, response, attempt)
    return response


@never_cache
@require_safe
def callback(request: HttpRequest) -> HttpResponse:
    """The one address that the provider knows. It leads on to the round, to which her own cookie is bound."""
    if not (trip := trips.recall(request)):
        detail = _(
            "This sign-in has expired, or was begun in another browser. Please go back to the round and try again."
        )
        return error(request, 400, "sign_in_expired", _("That did not work"), detail)
    if "farewell" in trip:
        return signing_out.come_back(request, trip)
    return redirect(reverse("signed_in", args=[trip["slug"]], query=_answer(request)))


@round_page("GET")
def arrive(visit: Visit) -> HttpResponse:
    _require_provider(visit)
    request, attempt = visit.request, trips.recall(visit.request)
    code = _code(request, attempt)
    visit.sign_out()
    joining.spend_a_join(request)
    proof = oidc.prove(trips.way_back(request), code, attempt, visit.round.required_claim)
    if proof.is_fresh is False:
        refusal = calls.failed(
            "the provider's session is older than max_age",
            _(
                "The city’s sign-in did not ask for your password, so the account may be someone else’s. "
                "Please sign in again."
            ),
        )
        return signing_out.farewell(visit, str(refusal), messages.ERROR, proof.id_token)
    try:
        visit.become(*identities.admit(visit.round, proof.claims))
    except Refusal as refusal:
        metrics.refused(refusal.code)
        messages.error(request, str(refusal))
        signing_out.warn(request)
        return visit.redirect("round")
    messages.success(request, _("You are signed in. At a shared computer, sign out when you are done."))
    if proof.is_fresh is None:
        messages.warning(
            request,
            _(
                "The city’s sign-in may not have asked for your password. If it did not, and others use this "
                "computer, this may be their account: choose “Not you?”."
            ),
        )
    response = redirect(attempt["next"]) if visit.inside(attempt["next"]) else visit.redirect("round")
    signing_out.keep(visit, response, proof.id_token)
    trips.forget(response)
    return response


def _answer(request: HttpRequest) -> dict[str, str]:
    return {name: request.GET[name][:length] for name, length in ANSWER.items() if request.GET.get(name)}


def _code(request: HttpRequest, attempt: dict[str, str]) -> str:
    answer = _answer(request)
    if "nonce" in attempt and "error" in answer:  # some providers leave the state out of an error
        cancelled = _("Signing in was cancelled or refused. You can try again.")
        raise calls.failed(
            f"the provider answered {calls.objection(answer)}",
            cancelled if answer["error"] == "access_denied" else "",
        )
    if not (
        "nonce" in attempt
        and "code" in answer
        and constant_time_compare(answer.get("state", ""), attempt["state"])
    ):
        raise oidc.SignInFailed(_("Signing in did not work. Please try again."))
    return answer["code"]


def _require_provider(visit: Visit) -> None:
    if visit.round.access != Access.OIDC:
        raise Http404
