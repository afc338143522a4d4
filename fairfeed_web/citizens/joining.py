"""Becoming a citizen of a round, and being recognised again."""

import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.http import HttpRequest
from django.utils.translation import gettext as _

from fairfeed_web.citizens import codes
from fairfeed_web.citizens.models import Citizen, Cohort, Token, VoterCode
from fairfeed_web.citizens.settling import catch_up
from fairfeed_web.core.access import throttles
from fairfeed_web.core.access.counters import Limit
from fairfeed_web.core.db.queries import columns, instance, prepared
from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds.models import Access, Round
from fairfeed_web.rounds.phases import RoundClosed
from fairfeed_web.rounds.stages import require_any_open

# Short and roomy, since a whole school may be typing behind one address. Guessing 71 bits is hopeless at this pace.
WRONG_CODES = Limit("wrong-codes", 20, timedelta(minutes=1))


joined_by_api = Signal()  # sent with `citizen` and her `consent` to a study: True, False or None


class BadCode(Refusal):
    code = "bad_code"
    status = 403


def admit(request: HttpRequest, round: Round, code: str = "", *, token: str = "") -> tuple[Citizen, str]:
    """`join`, within the limits for the address that the request came from."""
    address = throttles.client_address(request)
    if code:
        throttles.require_room(WRONG_CODES, address)
    spend_a_join(request)
    catch_up(round)
    try:
        return join(round, code, token=token)
    except BadCode:
        if code:
            WRONG_CODES.take(address)
        raise


def spend_a_join(request: HttpRequest) -> None:
    throttles.spend(
        Limit("joins", settings.JOINS_PER_HOUR, timedelta(hours=1)), throttles.client_address(request)
    )


@transaction.atomic
def join(round: Round, code: str = "", *, token: str = "") -> tuple[Citizen, str]:
    """A citizen and a new token for her: a new guest, or the one citizen that this code stands for.

    A guest can be given her `token`. Joining twice with it makes one citizen.
    """
    if round.access == Access.OIDC:  # a code besides would be a second vote
        raise BadCode(_("To take part, sign in with the city’s account on the round’s first page."))
    if code:
        citizen = _holder(round, code)
        return citizen, issue_token(citizen)
    require_any_open(round)
    if round.access != Access.GUEST:
        raise BadCode(_("Please enter your voter code first."))
    if not token:
        return _guest(round)
    try:
        with transaction.atomic():
            return _guest(round, token)
    except IntegrityError:  # her other request came first
        return (first, token) if (first := recognise(round.slug, token)) else _guest(round)


def _guest(round: Round, token: str = "") -> tuple[Citizen, str]:
    citizen = Citizen.objects.create(round=round, cohort=main_cohort(round))
    return citizen, issue_token(citizen, token)


def _holder(round: Round, typed: str) -> Citizen:
    locked = VoterCode.objects.select_for_update(of=["self"])
    code = locked.filter(digest=codes.digest(typed), batch__round=round).first()
    if code is None:
        raise BadCode(_("This is not a voter code of this round. Please compare it with your letter."))
    if code.revoked:
        raise BadCode(_("This code has been cancelled. Please ask the city for a new one."))
    if code.citizen:
        return code.citizen  # also after closing, when she may still want her data
    has_vote = not round.timetable.ends_with_the_rating
    if code.used:
        raise BadCode(
            _("This code has been used, and its data has been erased. Its ratings and any vote still count.")
            if has_vote
            else _("This code has been used, and its data has been erased. Its ratings still count.")
        )
    if has_vote and round.timetable.is_over:  # she may have written it on a paper ballot
        raise RoundClosed(_("This code was not used online, and the round has closed."))
    require_any_open(round)
    citizen = Citizen.objects.create(round=round, cohort=main_cohort(round), verified=True)
    code.citizen, code.used = citizen, True
    code.save()
    return citizen


def main_cohort(round: Round) -> Cohort:
    if not (found := _main_cohort(round.pk)):
        return round.cohorts.get_or_create(name="")[0]
    cohort = instance(Cohort, list(found[0]))
    cohort.round = round
    return cohort


@prepared
def _main_cohort(round_id: int) -> QuerySet:
    return Cohort.objects.filter(round=round_id, name="").values_list(*columns(Cohort))


def issue_token(citizen: Citizen, token: str = "") -> str:
    token = token or secrets.token_urlsafe(32)
    Token.objects.create(citizen=citizen, digest=_digest(token))
    return token


def recognise(slug: str, token: str) -> Citizen | None:
    """The token's citizen, with her round and cohort, if it is a token of this round."""
    if not (token and (found := _with_token(_digest(token)))):
        return None
    values = list(found[0])
    citizen = instance(Citizen, values)
    citizen.round, citizen.cohort = instance(Round, values), instance(Cohort, values)
    if citizen.round.slug != slug and not citizen.round.former_slugs.filter(slug=slug).exists():
        return None
    # A guest may have come in before staff switched the round to voter codes.
    return citizen if citizen.verified or citizen.round.access == Access.GUEST else None


@prepared
def _with_token(digest: str) -> QuerySet:
    names = *columns(Citizen), *columns(Round, "round__"), *columns(Cohort, "cohort__")
    return Citizen.objects.counted().filter(tokens=digest).values_list(*names)


def sign_out(token: str) -> None:
    """End one device's access. Her others keep theirs."""
    Token.objects.filter(digest=_digest(token)).delete()


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
