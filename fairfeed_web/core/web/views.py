from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.static import serve

from fairfeed_web.core import pictures
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web import metrics


def healthz(request: HttpRequest) -> HttpResponse:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    return HttpResponse("ok\n", content_type="text/plain")


@cache_control(max_age=365 * 24 * 3600, immutable=True)  # a new picture gets a new name
def picture(request: HttpRequest, name: str) -> HttpResponseBase:
    response = serve(request, name, document_root=str(settings.MEDIA_ROOT))
    response["Content-Type"] = (
        "image/webp"  # a slim image has no table of types, and Python 3.11 lacks this one
    )
    return response


def attachment(content: bytes, name: str, content_type: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, content_type, headers=headers)


def wants_json(request: HttpRequest) -> bool:
    return request.path.startswith("/api/") or request.headers.get("Accept") == "application/json"


def error(request: HttpRequest, status: int, code: str, title: str, detail: str) -> HttpResponse:
    if wants_json(request):
        return JsonResponse({"code": code, "detail": detail}, status=status)
    # Rendered without the request, whose session may be the very thing that failed.
    return HttpResponse(render_to_string("error.html", {"title": title, "detail": detail}), status=status)


def refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    metrics.refused(refusal.code)
    response = error(request, refusal.status, refusal.code, _("That did not work"), str(refusal))
    for name, value in refusal.headers.items():
        response[name] = value
    return response


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    detail = _("The request was malformed, too large, or sent to an address that this site does not know.")
    return error(request, 400, "bad_request", _("That did not work"), detail)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    detail = _(
        "Your account lacks the permission for this page. An administrator can add you to the right group."
    )
    return error(request, 403, "permission_denied", _("Not allowed"), detail)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    detail = _("There is no round, proposal or page at this address. Check the link.")
    return error(request, 404, "not_found", _("Page not found"), detail)


def server_error(request: HttpRequest) -> HttpResponse:
    detail = _("The fault is ours. Your earlier ratings are saved. Please try again in a moment.")
    return error(request, 500, "server_error", _("Something went wrong"), detail)


def too_large(request: HttpRequest, limit: int) -> HttpResponse:
    detail = _("An upload here can have at most %(size)s MB.") % {"size": limit // 1_000_000}
    return error(request, 413, "too_large", _("That did not work"), detail)


def picture_too_large(request: HttpRequest) -> HttpResponse:
    detail = f"{pictures.too_heavy()} " + _("Nothing was sent. Please go back and choose a smaller one.")
    return error(request, 413, "too_large", _("That did not work"), detail)


def unavailable(request: HttpRequest) -> HttpResponse:
    detail = _(
        "The database cannot be reached just now. Your earlier ratings are saved. Please try again in a moment."
    )
    response = error(request, 503, "unavailable", _("Back in a moment"), detail)
    response["Retry-After"] = "5"
    return response


def rule_unavailable(request: HttpRequest, cause: str) -> HttpResponse:
    detail = _("The feed is paused. Your ratings are saved, and you can still search and rate proposals.")
    return error(request, 503, "rule_unavailable", _("Back in a moment"), f"{detail} {cause}")
