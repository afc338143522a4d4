"""A citizen's data: a copy for her, its erasure, and the purge after a round. Later apps add their share."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import TruncDay
from django.dispatch import Signal
from django.utils import timezone

from fairfeed_web.citizens.models import Citizen, Identity, Token, VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import Kind, Round

collecting = Signal()  # sent with `citizen`; each receiver returns a dictionary of what it holds on her
erasing = Signal()  # sent with `round`, `citizens`, and `purge`: whether staff asked for it, for everybody
holding_back = Signal()  # sent with `round`; a receiver may return why it cannot be purged yet


def data_of(citizen: Citizen) -> dict[str, Any]:
    data = {"round": citizen.round.title, "joined_at": citizen.joined_at, "verified": citizen.verified}
    shares: list[tuple[Any, Any]] = collecting.send(Citizen, citizen=citizen)
    for _, share in shares:
        data |= share
    return data


@transaction.atomic
def erase(citizen: Citizen) -> None:
    """Her ratings go on counting, but nothing leads to them any more. Her code stays used."""
    _erase(citizen.round, Citizen.objects.filter(pk=citizen.pk), purge=False)


def why_no_purge(round: Round) -> str:
    """Empty if the round can be purged now."""
    if not round.timetable.is_over:
        return say("Personal data can be purged only after the round has closed.")
    return " ".join(why for _, why in holding_back.send(Round, round=round) if why)


def purge(round: Round, *, by: str) -> int:
    """Erase every citizen of a closed round, and return their number. The result stays as it is."""
    with record.changing(round) as changes:
        if why := why_no_purge(changes.round):
            raise Refusal(why)
        is_repeated = changes.round.purged_at and not round.citizens.filter(erased=False).exists()
        count = _erase(round, round.citizens.all(), purge=True)
        Round.objects.filter(preview_of=round).delete()
        if not is_repeated:
            round.purged_at = timezone.now()
            round.save(update_fields=["purged_at"])
            log.record(round, by, f"Purged the personal data of {count:,} citizens.")
            warning = say(
                "The personal data of %(count)s citizens is deleted for good, and the round can never "
                "reopen.",
                count=grouped(count),
            )
            changes.note(Kind.PURGED, warning)
    return count


def _erase(round: Round, citizens: QuerySet[Citizen], *, purge: bool) -> int:
    # The code is locked before its citizen, as in joining and revoking.
    codes = VoterCode.objects.filter(citizen__in=citizens)
    list(codes.select_for_update().order_by("pk").values_list("pk"))
    Identity.objects.filter(citizen__in=citizens).update(citizen=None)
    if purge:  # the round never reopens, so nobody can vote twice
        Identity.objects.filter(round=round).delete()
    count = citizens.update(erased=True, joined_at=TruncDay("joined_at", tzinfo=round.zone))
    Token.objects.filter(citizen__in=citizens).delete()
    erasing.send(Citizen, round=round, citizens=citizens, purge=purge)
    codes.update(citizen=None)  # last, so that receivers can still find them
    return count
