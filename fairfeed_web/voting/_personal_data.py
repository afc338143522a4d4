from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet

from fairfeed_web.citizens.models import Citizen, VoterCode
from fairfeed_web.results.sealing.sealed import BLACKED_OUT
from fairfeed_web.rounds.models import Change, Round
from fairfeed_web.voting.models import Ballot, PaperBatch, SpentCode, Update


def collect(citizen: Citizen, **details: Any) -> dict[str, Any]:
    if (ballot := Ballot.objects.filter(citizen=citizen).first()) is None:
        return {}
    chosen = citizen.round.proposals.filter(pk__in=Ballot.unpack(ballot.chosen)).order_by("pk")
    return {"ballot": {"receipt": ballot.receipt, "chosen": list(chosen.values("external_id", "title"))}}


def erase(round: Round, citizens: QuerySet[Citizen], purge: bool, **details: Any) -> None:
    """Her ballot goes on counting, cut off from her ratings and her code. The code remembers that it voted."""
    ballots = Ballot.objects.filter(citizen__in=citizens)
    if purge:  # the vote is sealed, so nobody can vote twice
        SpentCode.objects.filter(code__batch__round=round).delete()
    else:
        ballots.set_aside().delete()  # without her, it would count again
        codes = VoterCode.objects.filter(citizen__in=citizens, citizen__ballot__isnull=False)
        SpentCode.objects.bulk_create(SpentCode(code=code) for code in codes)
    ballots.update(citizen=None)


def black_out(change: Change, must_go: Callable[[str], bool], **details: Any) -> None:
    """Staff's own sentences may quote a proposal."""
    for rows, field in (
        (Update.objects.filter(project__vote__round=change.round), "note"),
        (PaperBatch.objects.filter(vote__round=change.round), "safeguard"),
    ):
        quoting = [pk for pk, text in rows.values_list("pk", field) if must_go(text)]
        rows.filter(pk__in=quoting).update(**{field: BLACKED_OUT})
