import logging
from collections.abc import Callable
from urllib.parse import urlencode

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect
from django.middleware.common import CommonMiddleware
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web import _bodies, views
from fairfeed_web.core.web._bodies import body_limit
from ranking.registry import RuleError

Handler = Callable[[HttpRequest], HttpResponse]

logger = logging.getLogger(__name__)

MONITORED = ("/healthz", "/metrics")
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def content_security_policy(handle: Handler) -> Handler:
    """Nothing inline, and nothing from another host."""

    def add_header(request: HttpRequest) -> HttpResponse:
        response = handle(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return add_header


class KnownHosts(CommonMiddleware):
    """Monitors call a server by its internal name. Their pages make no use of the name, so any will do."""

    def process_request(self, request: HttpRequest) -> HttpResponsePermanentRedirect | None:
        return None if request.path in MONITORED else super().process_request(request)


def limit_uploads(handle: Handler) -> Handler:
    """Django would write an upload of any size to disk before a view could refuse it."""

    def check(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if request.content_type != "multipart/form-data" or not length.isdecimal():
            return handle(request)
        if int(length) > (limit := body_limit(request.path)):
            is_picture = _bodies.takes_a_picture(request.path)
            return views.picture_too_large(request) if is_picture else views.too_large(request, limit)
        if int(length) > _bodies.public_limit(request.path):
            try:
                is_staff = _bodies.is_from_staff(request.META.get("HTTP_COOKIE", ""))
            except (OperationalError, InterfaceError):
                return views.unavailable(request)
            if not is_staff:
                login = "admin:login" if request.path.startswith("/admin/") else "lab:login"
                return redirect(f"{reverse(login)}?{urlencode({'next': request.get_full_path()}, safe='/')}")
            if request.META.get(_bodies.CUT_SHORT):  # the database was away when the server asked
                return views.unavailable(request)
        return handle(request)

    return check


class ErrorPages(MiddlewareMixin):
    """Answers for the errors that any view may meet."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, OperationalError | InterfaceError):
            logger.error("The database cannot be used: %s", exception)
            return views.unavailable(request)
        if isinstance(exception, RuleError):
            logger.error("%s", exception)
            return views.rule_unavailable(request, str(exception))
        return views.refused(request, exception) if isinstance(exception, Refusal) else None
