"""Citizens get the language they chose, else their browser's, else their round's. Staff get German or English."""

from contextlib import suppress

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.translation import trans_real

from fairfeed_web.core.web.middleware import Handler
from fairfeed_web.core.wording import for_staff

STAFF_PATHS = ("/admin/", "/lab/", "/api/schema/", "/api/v1/simulations/")


def offered(*codes: str) -> str | None:
    """The first of these languages that the site is translated into."""
    for code in codes:
        with suppress(LookupError):
            return translation.get_supported_language_variant(code.lower())
    return None


def asked_for(request: HttpRequest) -> str | None:
    accepted = trans_real.parse_accept_lang_header(request.META.get("HTTP_ACCEPT_LANGUAGE", ""))
    return offered(request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, ""), *(code for code, _ in accepted))


def fall_back_on(language: str, request: HttpRequest) -> None:
    translation.activate(asked_for(request) or offered(language) or settings.LANGUAGE_CODE)


def _language_of(request: HttpRequest) -> str | None:
    language = asked_for(request)
    if request.path.startswith("/admin/") and language == for_staff.LANGUAGE:
        return language
    return None if request.path.startswith(STAFF_PATHS) else language


def middleware(handle: Handler) -> Handler:
    def translate(request: HttpRequest) -> HttpResponse:
        language = _language_of(request)
        with translation.override(language or settings.LANGUAGE_CODE):
            response = handle(request)
        patch_vary_headers(response, ["Accept-Language"])
        return response

    return translate
