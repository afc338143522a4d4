"""Rate limits. They are counted in the database, so all processes share them."""

import ipaddress

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import ngettext

from fairfeed_web.core.access.counters import Limit
from fairfeed_web.core.errors import Refusal


class Throttled(Refusal):
    code = "throttled"
    status = 429

    def __init__(self, limit: Limit) -> None:
        seconds = int(limit.period.total_seconds())
        message = ngettext(
            "There have been too many attempts. Please try again in %(count)s minute.",
            "There have been too many attempts. Please try again in %(count)s minutes.",
            seconds // 60,
        )
        super().__init__(message % {"count": seconds // 60})
        self.headers = {"Retry-After": str(seconds)}


def spend(limit: Limit, who: object) -> None:
    if settings.RATE_LIMITS and not limit.take(who):
        raise Throttled(limit)


def require_room(limit: Limit, who: object) -> None:
    """For a limit on failures: check before the attempt, and `spend` if it fails."""
    if settings.RATE_LIMITS and limit.reached(who):
        raise Throttled(limit)


def client_address(request: HttpRequest) -> str:
    """Each proxy appends its caller to X-Forwarded-For. What stands before that is the client's own claim."""
    hops = [
        *filter(None, request.headers.get("X-Forwarded-For", "").split(",")),
        request.META.get("REMOTE_ADDR", ""),
    ]
    hop = hops[max(len(hops) - 1 - settings.PROXIES, 0)].strip()
    try:
        address = ipaddress.ip_address(_without_port(hop))
    except ValueError:
        return "unknown"
    if isinstance(address, ipaddress.IPv6Address):
        # One household has a whole /64.
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)


def _without_port(hop: str) -> str:
    if hop.startswith("["):
        return hop[1:].partition("]")[0]
    return hop.partition(":")[0] if hop.count(":") == 1 else hop
