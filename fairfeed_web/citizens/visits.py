"""What a round's pages start from: the round, and the citizen whom this browser belongs to."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import wraps
from typing import Any, Concatenate

from django.conf import settings
from django.contrib import messages
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from fairfeed_web.citizens import joining
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.citizens.settling import catch_up
from fairfeed_web.core.access.throttles import Throttled
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web import languages, metrics
from fairfeed_web.core.web.views import refused, wants_json
from fairfeed_web.rounds.models import Access, Round
from fairfeed_web.rounds.phases import find_round

COOKIE = "citizen"  # one for each round: its path is the round's address
COOKIE_AGE = timedelta(days=180)
EXPECTED = "expected."  # begins the cookie of somebody who has a form, and is not a citizen yet
ID_TOKEN_COOKIE = "id-token"  # from the city's sign-in; it goes when she does


class SomeoneElse(Refusal):
    code = "someone_else"


@dataclass
class Visit:
    request: HttpRequest
    round: Round
    citizen: Citizen | None
    new_token: str | None = None  # for her cookie; empty to delete it

    @property
    def needs_code(self) -> bool:
        """Or the city's sign-in."""
        return self.citizen is None and self.round.access != Access.GUEST

    @property
    def mark(self) -> str:
        """Stands in each form, to say for whom its page was made."""
        return salted_hmac("citizen", str(self.citizen.pk)).hexdigest()[:16] if self.citizen else ""

    @property
    def cookie(self) -> str:
        """As her browser has it after this visit."""
        return self.request.COOKIES.get(COOKIE, "") if self.new_token is None else self.new_token

    def expect(self) -> str:
        """The token that a newcomer will have as a guest. Her cookie stands for it from now on; nothing is stored.

        Call it with her first form. If she sends that twice, or its answer is lost, she is then one citizen.
        """
        if self.citizen is None and not self.cookie.startswith(EXPECTED):
            self.new_token = EXPECTED + secrets.token_urlsafe(32)
        return _token_of(self.cookie)

    def join(self) -> Citizen:
        """Her citizen, created at her first action. Merely looking leaves no trace."""
        if self.citizen is None:
            token = self.expect() if self.cookie.startswith(EXPECTED) else ""
            self.citizen, self.new_token = joining.admit(self.request, self.round, token=token)
        return self.citizen

    def sign_in(self, code: str) -> Citizen:
        if self.citizen and self.citizen.verified:  # a refused code must not leave her in another's session
            self.sign_out()
        return self.become(*joining.admit(self.request, self.round, code))

    def become(self, citizen: Citizen, token: str) -> Citizen:
        self.sign_out()
        self.citizen, self.new_token = citizen, token
        return citizen

    def sign_out(self) -> None:
        joining.sign_out(_token_of(self.request.COOKIES.get(COOKIE, "")))
        self.citizen, self.new_token = None, ""

    def set_cookie(self, response: HttpResponse, name: str, value: str, age: timedelta | None = None) -> None:
        """A cookie for this round's pages alone. An empty value deletes it."""
        if not value:
            response.delete_cookie(name, self.url("round"), samesite="Lax")
            return
        secure = settings.SESSION_COOKIE_SECURE or self.request.is_secure()
        response.set_cookie(
            name, value, max_age=age, path=self.url("round"), secure=secure, httponly=True, samesite="Lax"
        )

    def inside(self, url: str) -> bool:
        """Whether an address that came with the request is one of this round's pages."""
        return (
            url.startswith(self.url("round"))
            and url.isprintable()
            and url_has_allowed_host_and_scheme(url, None)
        )

    def url(self, name: str, *args: object, **extras: Any) -> str:
        return reverse(name, args=[self.round.slug, *args], **extras)

    def redirect(self, name: str, *args: object, **extras: Any) -> HttpResponse:
        return redirect(self.url(name, *args, **extras))

    def render(self, template: str, context: dict[str, Any] | None = None, status: int = 200) -> HttpResponse:
        prefetch_related_objects([self.round], "windows")  # the page's frame asks for the timetable often
        context = {
            "round": self.round,
            "citizen": self.citizen,
            "mark": self.mark,
            "needs_code": self.needs_code,
            **(context or {}),
        }
        return render(self.request, template, context, status=status)


Page = Callable[Concatenate[Visit, ...], HttpResponse]
# Later apps may lead her elsewhere before a page is shown.
DETOURS: list[Callable[[Visit], HttpResponse | None]] = []


def round_page(*methods: str) -> Callable[[Page], Callable[..., HttpResponse]]:
    """Turn a function of a `Visit` into a view. A refusal that it lets through is shown on the first page."""

    def decorate(page: Page) -> Callable[..., HttpResponse]:
        @never_cache
        @require_http_methods([*methods, "HEAD"] if "GET" in methods else list(methods))
        @wraps(page)
        def view(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponse:
            visit = _visit(request, slug)
            catch_up(visit.round)
            languages.fall_back_on(visit.round.language, request)
            try:
                _require_the_same_citizen(visit)
                response = _moved(visit, slug) or _detour(visit) or page(visit, **arguments)
            except Refusal as refusal:
                response = _refused(visit, refusal)
            if visit.new_token is not None:
                _store_token(visit, visit.new_token, response)
            return response

        return view

    return decorate


def _visit(request: HttpRequest, slug: str) -> Visit:
    token = _token_of(cookie := request.COOKIES.get(COOKIE, ""))
    if citizen := joining.recognise(slug, token):
        return Visit(request, citizen.round, citizen, new_token=None if token == cookie else token)
    return Visit(request, find_round(slug), None)


def _token_of(cookie: str) -> str:
    """Nobody chooses a token, so one that has been signed out never returns."""
    if not cookie.startswith(EXPECTED):
        return cookie
    return salted_hmac("token", cookie.encode(errors="replace"), algorithm="sha256").hexdigest()


def _moved(visit: Visit, slug: str) -> HttpResponse | None:
    """From a former address to the present one. Her cookie is bound to the address, so it moves too."""
    if slug == visit.round.slug:
        return None
    if visit.citizen:
        visit.new_token = visit.cookie
    address = visit.request.get_full_path().replace(f"/r/{slug}/", visit.url("round"), 1)
    return redirect(address, preserve_request=visit.request.method == "POST")


def _require_the_same_citizen(visit: Visit) -> None:
    """At a shared computer, a tab that she left open must not act for whoever came after her."""
    if visit.request.POST.get("citizen", visit.mark) in ("", visit.mark):
        return
    if visit.citizen:
        raise SomeoneElse(_("Someone else is signed in now, so this was not saved. Please reload the page."))
    raise SomeoneElse(_("You have been signed out, so this was not saved."))


def _detour(visit: Visit) -> HttpResponse | None:
    detours = DETOURS if visit.request.method == "GET" else []
    return next((response for detour in detours if (response := detour(visit))), None)


def _store_token(visit: Visit, token: str, response: HttpResponse) -> None:
    if token:
        # A guest has no other way back. A code holder has her code, and may be at a shared computer.
        is_guest = visit.citizen and not visit.citizen.verified
        visit.set_cookie(response, COOKIE, token, COOKIE_AGE if is_guest else None)
        return
    for name in (COOKIE, ID_TOKEN_COOKIE):
        if name in visit.request.COOKIES:
            visit.set_cookie(response, name, "")


def _refused(visit: Visit, refusal: Refusal) -> HttpResponse:
    if wants_json(visit.request) or isinstance(refusal, Throttled):
        return refused(visit.request, refusal)
    metrics.refused(refusal.code)
    messages.error(visit.request, str(refusal))
    return visit.redirect("round")
