from datetime import timedelta
from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from fairfeed_web.core.access import throttles
from fairfeed_web.core.access.counters import Limit

# The tight limit is for one name from one address, so that a stranger cannot easily lock a clerk out.
FOR_A_NAME_AT_AN_ADDRESS = Limit("login", 5, timedelta(minutes=5))
FOR_AN_ADDRESS = Limit("login-address", 30, timedelta(minutes=5))
FOR_A_NAME = Limit("login-name", 100, timedelta(minutes=15))


class ThrottledBackend(ModelBackend):
    """Limits wrong passwords, wherever they are tried: the admin, the lab and its API."""

    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **others: Any,
    ) -> Any:
        if request is None:
            return super().authenticate(request, username, password, **others)
        address = throttles.client_address(request)
        limits = [
            (FOR_A_NAME_AT_AN_ADDRESS, (username, address)),
            (FOR_AN_ADDRESS, address),
            (FOR_A_NAME, username),
        ]
        for limit, who in limits:
            throttles.require_room(limit, who)
        storable = (username or "").isprintable()  # PostgreSQL refuses even to look for a NUL
        user = super().authenticate(request, username, password, **others) if storable else None
        if user is None:
            for limit, who in limits:
                limit.take(who)
        return user
