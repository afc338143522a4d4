"""What must survive a trip to the provider is in a signed cookie."""

from datetime import timedelta

from django.conf import settings
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

COOKIE = "sign-in"
PATIENCE = timedelta(minutes=30)


def remember(request: HttpRequest, response: HttpResponse, trip: dict[str, str]) -> None:
    secure = settings.SESSION_COOKIE_SECURE or request.is_secure()
    response.set_cookie(
        COOKIE,
        signing.dumps(trip, salt=COOKIE),
        max_age=PATIENCE,
        secure=secure,
        httponly=True,
        samesite="Lax",
    )


def recall(request: HttpRequest) -> dict[str, str]:
    try:
        return dict(signing.loads(request.COOKIES.get(COOKIE, ""), salt=COOKIE, max_age=PATIENCE))
    except signing.BadSignature:
        return {}


def forget(response: HttpResponse) -> None:
    response.delete_cookie(COOKIE, samesite="Lax")


def way_back(request: HttpRequest) -> str:
    return request.build_absolute_uri(reverse("oidc_callback"))
