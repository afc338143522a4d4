"""Deleting proposals and topics, and putting a round away."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from fairfeed_web.core import pictures
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import Proposal, Round
from fairfeed_web.rounds.models.proposal import Tag
from fairfeed_web.rounds.record.changing import BATCH
from fairfeed_web.rounds.record.consequences import counted
from ranking._moved import forwarding

__getattr__ = forwarding(__name__)


NAMED = 20  # in the log

deleting = Signal()  # sent with `round`, the `proposals` that are about to go, and `by` whom


def delete_proposals(round: Round, ids: list[int], *, by: str) -> None:
    with record.changing(round, ids) as changes:
        if changes.round.frozen_at:
            raise Refusal(
                say("Rating has begun in “%(round)s”, so withdraw its proposals instead.", round=round)
            )
        names = [f"{p.external_id} “{p}”" for p in round.proposals.filter(pk__in=ids[:NAMED])]
        delete_in_batches(round, ids, by=by)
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


def set_archived(round: Round, archived: bool, *, by: str) -> None:
    """An archived round leaves the lists. Its pages, result and log stay."""
    with record.changing(round) as changes:
        if not changes.round.timetable.is_over:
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


def delete_in_batches(round: Round, ids: list[int], *, by: str) -> None:
    """Inside `record.changing`."""
    for some in in_batches(round, ids):
        deleting.send(Proposal, round=round, proposals=some, by=by)
        some.delete()


def in_batches(round: Round, ids: list[int]) -> Iterator[QuerySet[Proposal]]:
    return (round.proposals.filter(pk__in=ids[start : start + BATCH]) for start in range(0, len(ids), BATCH))
