"""Staff reset a forgotten password by e-mail. Without a mail server these pages do not exist."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib import admin
from django.contrib.auth import views
from django.http import Http404, HttpRequest
from django.urls import path

from fairfeed_web.core.access import throttles
from fairfeed_web.core.access.counters import Limit

RESETS = Limit("password-resets", 5, timedelta(minutes=15))


def _with_mail(view: Any, *, limited: bool = False) -> Callable[..., Any]:
    def page(request: HttpRequest, **arguments: str) -> Any:
        if not settings.EMAIL_HOST:
            raise Http404
        if limited and request.method == "POST":
            throttles.spend(RESETS, throttles.client_address(request))
            throttles.spend(RESETS, request.POST.get("email", "").strip().casefold())
        context = {"site_header": admin.site.site_header, "login_url": "/admin/"}
        return view.as_view(extra_context=context)(request, **arguments)

    return page


urlpatterns = [
    path("", _with_mail(views.PasswordResetView, limited=True), name="password_reset"),
    path("sent/", _with_mail(views.PasswordResetDoneView), name="password_reset_done"),
    path("<uidb64>/<token>/", _with_mail(views.PasswordResetConfirmView), name="password_reset_confirm"),
    path("done/", _with_mail(views.PasswordResetCompleteView), name="password_reset_complete"),
]
