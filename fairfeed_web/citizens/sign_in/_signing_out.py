"""Signing out at the provider too, or saying that it could not be done."""

import re

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from fairfeed_web.citizens.sign_in import _trips, oidc
from fairfeed_web.citizens.visits import ID_TOKEN_COOKIE, Visit
from fairfeed_web.rounds.models import Access

# With her other cookies, it has to fit in the 4 kB that nginx allows an answer's headers.
USABLE_TOKEN = re.compile(r"[\w.-]{1,2400}", re.ASCII)


def keep(visit: Visit, response: HttpResponse, id_token: str) -> None:
    """The provider wants her ID token back when she signs out. It may name her, so only her browser keeps it."""
    visit.set_cookie(response, ID_TOKEN_COOKIE, id_token if USABLE_TOKEN.fullmatch(id_token) else "")


def farewell(visit: Visit, message: str, level: int = messages.SUCCESS, id_token: str = "") -> HttpResponse:
    """For one who is signed out here. Leads to the round's first page, by way of the provider if it has one."""
    request, ending = visit.request, {}
    if visit.round.access == Access.OIDC:
        ending = _ending(request, id_token or request.COOKIES.get(ID_TOKEN_COOKIE, ""))
    if not ending:
        messages.add_message(request, level, message)
        if visit.round.access == Access.OIDC:
            warn(request)
        return visit.redirect("round")
    # Not a redirect: browsers hold each one after a form to our `form-action`, wherever the provider leads on.
    response = visit.render("citizens/signing_out.html", {"onward": ending["url"]})
    response["Refresh"] = f"0; url={ending['url']}"
    trip = {"slug": visit.round.slug, "state": ending["state"], "farewell": message, "level": str(level)}
    _trips.remember(request, response, trip)
    return response


def _ending(request: HttpRequest, id_token: str) -> dict[str, str]:
    try:
        return oidc.end(_trips.way_back(request), id_token if USABLE_TOKEN.fullmatch(id_token) else "")
    except (oidc.ProviderDown, oidc.SignInFailed):
        return {}


def come_back(request: HttpRequest, trip: dict[str, str]) -> HttpResponse:
    messages.add_message(request, int(trip["level"]), trip["farewell"])
    if request.GET.get("state") == trip["state"] and "error" not in request.GET:
        messages.success(request, _("This browser is now signed out of the city’s account."))
    else:
        warn(request)
    response = redirect("round", trip["slug"])
    _trips.forget(response)
    return response


def warn(request: HttpRequest) -> None:
    messages.warning(
        request,
        _(
            "This browser may still be signed in to the city’s account. At a shared computer, sign out there "
            "too, or close all browser windows."
        ),
    )
