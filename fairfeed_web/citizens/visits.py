"""What a round's pages start from: the round, and the citizen whom this browser belongs to."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import wraps
from typing import Any, Concatenate

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from fairfeed_web.citizens import joining
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.views import wants_json
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.phases import find_round

COOKIE = "citizen"  # one for each round: its path is the round's address
COOKIE_AGE = timedelta(days=180)


@dataclass
class Visit:
    request: HttpRequest
    round: Round
    citizen: Citizen | None
    new_token: str = ""

    def join(self) -> Citizen:
        """Her citizen, created at her first action. Merely looking leaves no trace."""
        if self.citizen is None:
            self.citizen, self.new_token = joining.join(self.round)
        return self.citizen

    def url(self, name: str, *args: object, **extras: Any) -> str:
        return reverse(name, args=[self.round.slug, *args], **extras)

    def redirect(self, name: str, *args: object, **extras: Any) -> HttpResponse:
        return redirect(self.url(name, *args, **extras))

    def render(self, template: str, context: dict[str, Any] | None = None, status: int = 200) -> HttpResponse:
        context = {"round": self.round, "citizen": self.citizen, **(context or {})}
        return render(self.request, template, context, status=status)


Page = Callable[Concatenate[Visit, ...], HttpResponse]


def round_page(*methods: str) -> Callable[[Page], Callable[..., HttpResponse]]:
    """Turn a function of a `Visit` into a view. A refusal that it lets through is shown on the first page."""

    def decorate(page: Page) -> Callable[..., HttpResponse]:
        @never_cache
        @require_http_methods([*methods, "HEAD"] if "GET" in methods else list(methods))
        @wraps(page)
        def view(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponse:
            citizen = joining.recognise(slug, request.COOKIES.get(COOKIE, ""))
            visit = Visit(request, citizen.round if citizen else find_round(slug), citizen)
            try:
                response = page(visit, **arguments)
            except Refusal as refusal:
                response = _refused(visit, refusal)
            if visit.new_token:
                response.set_cookie(
                    COOKIE,
                    visit.new_token,
                    max_age=COOKIE_AGE,
                    path=visit.url("round"),
                    secure=request.is_secure(),
                    httponly=True,
                    samesite="Lax",
                )
            return response

        return view

    return decorate


def _refused(visit: Visit, refusal: Refusal) -> HttpResponse:
    if wants_json(visit.request):
        return JsonResponse({"code": refusal.code, "detail": str(refusal)}, status=refusal.status)
    messages.error(visit.request, str(refusal))
    return visit.redirect("round")
