"""Becoming a citizen of a round, and being recognised again."""

import hashlib
import secrets

from django.db import transaction
from django.utils.translation import gettext as _

from fairfeed_web.citizens.models import Citizen, Cohort, Token
from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds.models import Access, Round
from fairfeed_web.rounds.phases import require_open


class BadCode(Refusal):
    code = "bad_code"
    status = 403


@transaction.atomic
def join(round: Round) -> tuple[Citizen, str]:
    """A new citizen and her token."""
    require_open(round)
    if round.access != Access.GUEST:
        raise BadCode(_("This round is for holders of a voter code."))
    citizen = Citizen.objects.create(round=round, cohort=main_cohort(round))
    return citizen, issue_token(citizen)


def main_cohort(round: Round) -> Cohort:
    return round.cohorts.get_or_create(name="")[0]


def issue_token(citizen: Citizen) -> str:
    token = secrets.token_urlsafe(32)
    Token.objects.create(citizen=citizen, digest=_digest(token))
    return token


def recognise(slug: str, token: str) -> Citizen | None:
    """The token's citizen, with her round and cohort, if it is a token of this round."""
    if not token:
        return None
    citizens = Citizen.objects.select_related("round", "cohort")
    try:
        return citizens.get(tokens=_digest(token), round__slug=slug)
    except Citizen.DoesNotExist:
        return None


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
