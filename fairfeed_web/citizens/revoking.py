"""Revoking voter codes, which takes their ratings out of the count. A mistake can be undone."""

from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal

from fairfeed_web.citizens.models import Citizen, VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds import log
from fairfeed_web.rounds.models import Round

# Sent with `citizens`, who are locked, and `sign`: -1 when their ratings leave the count, +1 when they return.
counting_changed = Signal()


class Outcome(NamedTuple):
    codes: int
    citizens: int
    erased: int  # used codes that no longer lead to their ratings, which therefore stay as they are


@transaction.atomic
def set_revoked(round: Round, codes: QuerySet[VoterCode], revoked: bool, *, label: str, by: str) -> Outcome:
    """`label` names the codes in the log, where they must not stand themselves."""
    codes = codes.filter(batch__round=round, revoked=not revoked)
    used = list(codes.select_for_update(of=["self"]).order_by("pk").values_list("used", flat=True))
    if not used:
        raise Refusal(f"Nothing changed: {label} is {'revoked' if revoked else 'valid'} already.")

    citizens = Citizen.objects.filter(code__in=codes)
    count = len(citizens.select_for_update(no_key=True, of=["self"]).order_by("pk").values_list("pk"))
    counting_changed.send(Citizen, citizens=citizens, sign=-1 if revoked else 1)
    citizens.update(revoked=revoked)
    codes.update(revoked=revoked)
    log.record(
        round,
        by,
        f"{'Revoked' if revoked else 'Reinstated'} {label}: {len(used):,} in all, {sum(used):,} used.",
    )
    return Outcome(len(used), count, sum(used) - count)
