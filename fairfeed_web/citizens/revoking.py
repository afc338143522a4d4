"""Revoking voter codes, which takes their ratings out of the count. A mistake can be undone."""

from typing import NamedTuple

from django.db.models import Count, QuerySet
from django.dispatch import Signal

from fairfeed_web.citizens.models import Citizen, VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import english, grouped, say
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import Kind, Round
from fairfeed_web.rounds.record.consequences import counted

# Sent with `citizens`, who are locked, and `sign`: -1 when their ratings leave the count, +1 when they return.
counting_changed = Signal()
# Sent with `round`, the `codes` that are about to change, and `revoked`. Receivers return sentences for staff.
warning = Signal()


class Outcome(NamedTuple):
    codes: int
    citizens: int
    erased: int  # used codes that no longer lead to their ratings, which therefore stay as they are


def set_revoked(
    round: Round, codes: QuerySet[VoterCode], revoked: bool, *, label: str, by: str, reason: str = ""
) -> Outcome:
    """`label` names the codes in the log, where they must not stand themselves."""
    with record.changing(round, reason=reason) as changes:
        named = codes.filter(batch__round=round)
        singly = named.count() == 1
        codes = (
            named.filter(revoked=not revoked)
            if singly
            else named.filter(revoked=not revoked, revoked_singly=False)
        )
        used = list(codes.select_for_update(of=["self"]).order_by("pk").values_list("used", flat=True))
        # A code of a revoked batch can still be revoked for itself, so that it stays so.
        is_marked = singly and named.filter(revoked_singly=not revoked).update(revoked_singly=revoked)
        if not (used or is_marked):
            raise Refusal(
                say("Nothing changed: %(label)s is revoked already.", label=label)
                if revoked
                else say("Nothing changed: %(label)s is valid already.", label=label)
            )

        citizens = Citizen.objects.filter(code__in=codes)
        count = len(citizens.select_for_update(no_key=True, of=["self"]).order_by("pk").values_list("pk"))
        ratings = citizens.aggregate(count=Count("ratings"))["count"]
        warnings = warning.send(VoterCode, round=round, codes=codes, revoked=revoked)
        counting_changed.send(Citizen, citizens=citizens, sign=-1 if revoked else 1)
        citizens.update(revoked=revoked)
        codes.update(revoked=revoked)
        with english():
            done = "Revoked" if revoked else "Reinstated"
            log.record(round, by, f"{done} {label}: {len(used):,} in all, {sum(used):,} used.")
        if used:
            consequence = (
                say(
                    "This revokes %(codes)s (used: %(used)s). %(ratings)s will no longer count.",
                    codes=counted(len(used), "code"),
                    used=grouped(sum(used)),
                    ratings=counted(ratings, "rating"),
                )
                if revoked
                else say(
                    "This reinstates %(codes)s (used: %(used)s). %(ratings)s will again count.",
                    codes=counted(len(used), "code"),
                    used=grouped(sum(used)),
                    ratings=counted(ratings, "rating"),
                )
            )
            changes.note(
                Kind.CODES_REVOKED if revoked else Kind.CODES_REINSTATED, consequence, count=len(used)
            )
        changes.consequences += [sentence for _, sentences in warnings for sentence in sentences or ()]
    return Outcome(len(used), count, sum(used) - count)
