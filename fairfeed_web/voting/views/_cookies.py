"""What a browser remembers for somebody who is not a citizen yet, since looking stores nothing."""

from collections.abc import Collection
from datetime import timedelta

from django.core import signing
from django.http import HttpResponse
from django.utils.crypto import salted_hmac

from fairfeed_web.citizens.visits import Visit
from fairfeed_web.voting.casting import Offer

ORDER = "ballot-order"
UNSENT = "ballot-unsent"
UNSENT_AGE = timedelta(minutes=30)  # long enough to find a letter, and short for a shared computer


def seed_of(visit: Visit) -> int:
    """Of the order in which she sees the projects."""
    if visit.citizen:
        seen = visit.request.COOKIES.get(ORDER, "")
        return int(seen) if seen.isdecimal() and len(seen) < 19 else visit.citizen.seed
    return int(salted_hmac("ballot order", visit.expect()).hexdigest()[:13], 16)


def keep_order(visit: Visit, response: HttpResponse) -> None:
    """So that the projects stand where they stood, once she has signed in."""
    if visit.needs_code and not visit.request.POST.get("voter"):
        visit.set_cookie(response, ORDER, str(seed_of(visit)), UNSENT_AGE)


def keep_unsent(
    visit: Visit, response: HttpResponse, offer: Offer, chosen: Collection[int], owner: str
) -> None:
    """Her ticks, while she signs in. Only the citizen whose mark is `owner` gets them back, if it is given."""
    ticks = sum(1 << place for place, pk in enumerate(offer.listed) if pk in chosen)
    visit.set_cookie(response, UNSENT, signing.dumps([owner[:16], f"{ticks:x}"], salt=UNSENT), UNSENT_AGE)


def unsent(visit: Visit, offer: Offer) -> list[int] | None:
    try:
        owner, ticks = signing.loads(visit.request.COOKIES.get(UNSENT, ""), salt=UNSENT, max_age=UNSENT_AGE)
    except signing.BadSignature:
        return None
    chosen = [pk for place, pk in enumerate(offer.listed) if int(ticks, 16) >> place & 1]
    return chosen if chosen and owner in ("", visit.mark) else None


def tidy(visit: Visit, response: HttpResponse) -> None:
    """Once she can vote, no ticks are left for the next person at this browser."""
    if UNSENT in visit.request.COOKIES and not visit.needs_code:
        visit.set_cookie(response, UNSENT, "")
