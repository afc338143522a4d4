"""Taking back the last import, until the first rating."""

from typing import Any

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.imports._merging.base import mark
from fairfeed_web.imports._merging.storing import store_bases
from fairfeed_web.rounds import catalogue, log, record, withdrawal
from fairfeed_web.rounds.models import Imported, LastImport, Proposal, Round, Topic
from fairfeed_web.rounds.record.consequences import counted
from fairfeed_web.rounds.removing import delete_in_batches, in_batches


def undoable(round: Round) -> LastImport | None:
    return None if round.frozen_at else LastImport.objects.filter(round=round).first()


def undo_import(round: Round, *, by: str) -> None:
    with record.changing(round, record.ALL) as changes:
        if (last := undoable(changes.round)) is None:
            raise Refusal(say("There is no import to undo, or citizens have begun rating."))
        delete_in_batches(round, last.added, by=by)
        _restore(round, last.previous, by)
        round.topics.filter(pk__in=last.new_topics, proposals=None).delete()
        Round.objects.filter(pk=round.pk).update(**last.settings)
        catalogue.mark_changed(round.pk)
        changes.consequences.append(
            say(
                "Undoing “%(last)s” deletes %(proposals)s and puts %(previous)s back as they were. "
                "Later edits to them are lost too.",
                last=last,
                proposals=counted(len(last.added), "proposal"),
                previous=grouped(len(last.previous)),
            )
        )
        log.record(round, by, f"Undid the import of “{last}”.")
        last.delete()


def _restore(round: Round, previous: dict[str, dict], by: str) -> None:
    topics = set(Topic.objects.filter(round=round).values_list("pk", flat=True))
    numbers = set(round.proposals.values_list("external_id", flat=True))
    for some in in_batches(round, [int(pk) for pk in previous]):
        bases = []
        marks = dict(Imported.objects.filter(proposal__in=some).values_list("pk", "values"))
        for proposal in some:
            values = dict(previous[str(proposal.pk)])
            if "topics" in values:
                proposal.topics.set(topics.intersection(values.pop("topics")))
            if values.get("external_id") in numbers:  # staff have given it to another since
                del values["external_id"]
            base, ids = values.pop("base", None), values.pop("ids", [])
            if "eligible" in values and _undo_withdrawal(proposal, values, marks.get(proposal.pk, {}), by):
                base = base and base | {"withdrawn_at": mark(proposal.withdrawn_at)}
            if base is not None:
                bases.append(Imported(proposal=proposal, ids=ids, values=base))
            for name, value in values.items():
                setattr(proposal, name, Proposal._meta.get_field(name).to_python(value))  # type: ignore[union-attr]
            proposal.save()
        store_bases(bases)


def _undo_withdrawal(proposal: Proposal, values: dict[str, Any], marks: dict[str, str], by: str) -> bool:
    """Takes what it has dealt with out of `values`, and says whether it withdrew. One by staff stands."""
    reason = values.pop("withdrawal_reason", "")
    if proposal.withdrawn_at:
        if values.pop("eligible") and marks.get("withdrawn_at") == mark(proposal.withdrawn_at):
            withdrawal.restore_all(proposal.round, [proposal], by=by)
    elif reason:
        withdrawal.withdraw_all(proposal.round, [proposal], reason, by=by)
        return True
    return False
