"""From what the city's sign-in says of a person to her one citizen."""

import json
from typing import Any

from django.db import transaction
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from fairfeed_web.citizens import joining
from fairfeed_web.citizens.models import Citizen, Identity
from fairfeed_web.citizens.sign_in import oidc
from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.stages import require_any_open


class NotAdmitted(Refusal):
    code = "not_admitted"
    status = 403


@transaction.atomic
def admit(round: Round, claims: dict[str, Any]) -> tuple[Citizen, str]:
    """Her citizen and a new token. Once admitted, she can always come back to her own data."""
    # With the round in it, nobody can follow a person from one round to the next.
    subject = json.dumps([round.pk, claims["iss"], claims["sub"]])
    digest = salted_hmac("identity", subject, algorithm="sha256").hexdigest()
    identity, is_new = Identity.objects.select_for_update(of=["self"]).get_or_create(
        digest=digest, round=round
    )
    if is_new:
        require_any_open(round)
        _require_claim(round, claims)
        identity.citizen = Citizen.objects.create(
            round=round, cohort=joining.main_cohort(round), verified=True
        )
        identity.save()
    if identity.citizen is None:
        raise NotAdmitted(
            _("You have taken part and erased your data. Your ratings still count, so you cannot rate again.")
            if round.timetable.ends_with_the_rating
            else _(
                "You have erased your data, so you cannot take part again. Your ratings and any vote still count."
            )
        )
    return identity.citizen, joining.issue_token(identity.citizen)


def _require_claim(round: Round, claims: dict[str, Any]) -> None:
    if not round.required_claim:
        return
    hers = [_plain(value) for value in oidc.values_of(claims, round.required_claim)]
    allowed = [_plain(value) for value in round.allowed_values]
    if any(
        value == one or (one.endswith("*") and value.startswith(one[:-1]))
        for value in hers
        for one in allowed
    ):
        return
    if hers:
        why = _("Going by the city’s sign-in, you are not among those who can take part.")
    else:
        why = _("The city’s sign-in did not tell us whether you can take part.")
    who = (
        _("This round is for: %(who)s.") % {"who": round.who_may_vote.rstrip(".")}
        if round.who_may_vote
        else ""
    )
    contact = round.help_contact or round.city_name or _("the city")
    raise NotAdmitted(
        " ".join(
            filter(
                None, [why, who, _("If that is a mistake, please ask: %(contact)s") % {"contact": contact}]
            )
        )
    )


def _plain(value: str) -> str:
    return "".join(value.split()).casefold()
