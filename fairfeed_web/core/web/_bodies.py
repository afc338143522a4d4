"""How long a request's body may be. Only staff who have signed in can send more than a picture."""

import re

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest, parse_cookie

CUT_SHORT = "fairfeed.cut_short"  # in the WSGI environment: the server did not keep the whole body


def takes_a_picture(path: str) -> bool:
    return bool(re.fullmatch(settings.PICTURE_UPLOAD_PATHS, path))


def public_limit(path: str = "") -> int:
    if takes_a_picture(path):
        return int(settings.PICTURE_UPLOAD_MAX_SIZE)
    return int(settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0)


def body_limit(path: str) -> int:
    """The most that anyone may send there."""
    return (
        int(settings.STAFF_UPLOAD_MAX_SIZE) if path.startswith(("/admin/", "/lab/")) else public_limit(path)
    )


def is_from_staff(cookies: str) -> bool:
    """By the Cookie header alone, since it is asked before the body is read. Only staff have accounts."""
    request = HttpRequest()
    request.session = SessionStore(parse_cookie(cookies).get(settings.SESSION_COOKIE_NAME))
    return auth.get_user(request).is_authenticated
