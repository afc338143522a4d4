"""Deleting proposals and topics, undoing an import, and putting a round away."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from fairfeed_web.core import pictures
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.staff import grouped, say
from fairfeed_web.rounds import catalogue, log, record, withdrawal
from fairfeed_web.rounds.importing import BATCH, Tag
from fairfeed_web.rounds.merging.base import mark
from fairfeed_web.rounds.merging.storing import store_bases
from fairfeed_web.rounds.models import Imported, LastImport, Phase, Proposal, Round, Topic
from fairfeed_web.rounds.record.consequences import counted

NAMED = 20  # in the log


def delete_proposals(round: Round, ids: list[int], *, by: str) -> None:
    with record.changing(round, ids) as changes:
        if changes.round.frozen_at:
            raise Refusal(
                say("Rating has begun in “%(round)s”, so withdraw its proposals instead.", round=round)
            )
        names = [f"{p.external_id} “{p}”" for p in round.proposals.filter(pk__in=ids[:NAMED])]
        _delete(round, ids)
        changes.consequences.append(
            say(
                "This deletes %(proposals)s of “%(round)s” for good.",
                proposals=counted(len(ids), "proposal"),
                round=round,
            )
        )
        more = f" and {len(ids) - NAMED:,} more" if len(ids) > NAMED else ""
        log.record(round, by, f"Deleted proposal {', '.join(names)}{more}.")


def delete_topics(round: Round, ids: list[int], *, by: str) -> None:
    topics = round.topics.filter(pk__in=ids)
    tagged = set(Tag.objects.filter(topic__in=topics).values_list("proposal", flat=True))
    with record.changing(round, tagged) as changes:
        for topic in topics:
            log.record(round, by, f"Deleted the topic “{topic}”.")
        topics.delete()
        changes.consequences.append(
            say(
                "This takes %(topics)s from %(proposals)s of “%(round)s”.",
                topics=counted(len(ids), "topic"),
                proposals=counted(len(tagged), "proposal"),
                round=round,
            )
        )


def undoable(round: Round) -> LastImport | None:
    return None if round.frozen_at else LastImport.objects.filter(round=round).first()


def undo_import(round: Round, *, by: str) -> None:
    with record.changing(round, record.ALL) as changes:
        if (last := undoable(changes.round)) is None:
            raise Refusal(say("There is no import to undo, or citizens have begun rating."))
        _delete(round, last.added)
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


def set_archived(round: Round, archived: bool, *, by: str) -> None:
    """An archived round leaves the lists. Its pages, result and log stay."""
    with record.changing(round) as changes:
        if changes.round.phase != Phase.CLOSED:
            raise Refusal(say("Only a closed round can be archived."))
        if archived != bool(changes.round.archived_at):
            round.archived_at = timezone.now() if archived else None
            round.save(update_fields=["archived_at"])
            log.record(round, by, "Archived the round." if archived else "Took the round out of the archive.")


def discard_picture(instance: Round | Proposal, **details: Any) -> None:
    """Unless it is still shown: a preview shares the files of its original."""
    field = "logo" if isinstance(instance, Round) else "picture"
    name = getattr(instance, field).name
    if name and not type(instance).objects.filter(**{field: name}).exists():
        pictures.discard(name)


def _batches(round: Round, ids: list[int]) -> Iterator[QuerySet[Proposal]]:
    return (round.proposals.filter(pk__in=ids[start : start + BATCH]) for start in range(0, len(ids), BATCH))


def _delete(round: Round, ids: list[int]) -> None:
    for some in _batches(round, ids):
        some.delete()


def _restore(round: Round, previous: dict[str, dict], by: str) -> None:
    topics = set(Topic.objects.filter(round=round).values_list("pk", flat=True))
    numbers = set(round.proposals.values_list("external_id", flat=True))
    for some in _batches(round, [int(pk) for pk in previous]):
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
