"""Taking a proposal out of the vote, and putting it back. Its ratings stand, and move nowhere."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds import record
from fairfeed_web.rounds.catalogue import mark_changed, needs_indexing
from fairfeed_web.rounds.models import Proposal, Round, StaffAction
from fairfeed_web.rounds.models.proposal import MAX_REASON
from fairfeed_web.rounds.record.changing import BATCH

FIELDS = ["eligible", "withdrawn_at", "withdrawal_reason", "duplicate_of"]
STOCK_REASON = gettext_lazy("The city’s list now marks this proposal as not eligible.")


def withdraw(proposal: Proposal, reason: str = "", *, duplicate_of: Proposal | None = None, by: str) -> None:
    """Citizens read the reason on the proposal's page. A duplicate needs none: its page links to the other."""
    reason = checked(reason, duplicate_of)
    public = reason or f"It repeats proposal {duplicate_of and duplicate_of.external_id}."
    with record.changing(proposal.round, [proposal.pk], reason=public):
        proposal.refresh_from_db()
        if proposal.eligible or (proposal.withdrawal_reason, proposal.duplicate_of) != (reason, duplicate_of):
            if duplicate_of:
                _point_duplicates(proposal, duplicate_of)
            withdraw_all(proposal.round, [proposal], reason, duplicate_of=duplicate_of, by=by)


def restore(proposal: Proposal, *, by: str, reason: str = "") -> None:
    with record.changing(proposal.round, [proposal.pk], reason=reason):
        proposal.refresh_from_db()
        if not proposal.eligible:
            restore_all(proposal.round, [proposal], by=by)
            needs_indexing.send(Proposal, round=proposal.round)


def checked(reason: str, duplicate_of: Proposal | None = None) -> str:
    reason = one_line(reason)
    if not (reason or duplicate_of):
        raise Refusal(say("Give a reason, or name the proposal that this one repeats."))
    if len(reason) > MAX_REASON:
        raise Refusal(say("A reason can have at most %(max_reason)s characters.", max_reason=MAX_REASON))
    return reason


def withdraw_all(
    round: Round, proposals: list[Proposal], reason: str, *, duplicate_of: Proposal | None = None, by: str
) -> None:
    reason = checked(reason, duplicate_of)
    why = f" as a duplicate of {duplicate_of.external_id}" if duplicate_of else ""
    lines = [f"Withdrew {each.external_id} “{each}”{why}. {reason}".strip() for each in proposals]
    _store(round, proposals, [False, timezone.now(), reason, duplicate_of], lines, by)


def restore_all(round: Round, proposals: list[Proposal], *, by: str) -> None:
    """The caller sends `needs_indexing`."""
    lines = [f"Put {each.external_id} “{each}” back into the vote." for each in proposals]
    _store(round, proposals, [True, None, "", None], lines, by)


def _point_duplicates(proposal: Proposal, duplicate_of: Proposal) -> None:
    if not proposal.round.proposals.eligible().exclude(pk=proposal.pk).filter(pk=duplicate_of.pk).exists():
        raise Refusal(say("A duplicate must point to another proposal that is still in this round's vote."))
    proposal.duplicates.update(duplicate_of=duplicate_of)


def _store(round: Round, proposals: list[Proposal], values: list[Any], lines: list[str], by: str) -> None:
    if not proposals:
        return
    ids, state = [proposal.pk for proposal in proposals], dict(zip(FIELDS, values, strict=True))
    with record.changing(round, ids):
        for start in range(0, len(ids), BATCH):
            round.proposals.filter(pk__in=ids[start : start + BATCH]).update(**state)
        StaffAction.objects.bulk_create(
            (StaffAction(round=round, actor=by, text=line) for line in lines), BATCH
        )
        mark_changed(round.pk)
    for proposal in proposals:
        for name, value in state.items():
            setattr(proposal, name, value)
