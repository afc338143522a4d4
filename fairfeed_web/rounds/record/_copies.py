"""Every place in which a round keeps text that it no longer shows."""

from collections.abc import Callable, Iterable
from typing import Any

from django.contrib.admin.models import LogEntry
from django.db import connection, transaction
from django.db.models import QuerySet

from fairfeed_web.rounds import uploads
from fairfeed_web.rounds.models import LastImport, Proposal, Round, Topic
from fairfeed_web.rounds.record._passages import BLACK

FREE_TEXT = ("title", "description", "district", "link", "picture_description", "next_steps")
WORDED = (*FREE_TEXT, "topics", "withdrawal_reason")
REPR_LENGTH = 200  # Django cuts a title there

Mask = Callable[[str], str]


def clear(round: Round, mask: Mask, texts: Iterable[str]) -> None:
    """`texts` are the old texts that go whole."""

    def in_log(line: str) -> str:
        for text in texts:
            line = line.replace(f"“{text}”", BLACK)
        return mask(line)

    def in_values(values: dict[str, Any]) -> dict[str, Any]:
        return {name: mask(value) if value and name in WORDED else value for name, value in values.items()}

    _rewrite(round.changes.all(), before=in_values, after=in_values, reason=mask)
    _rewrite(round.log.all(), text=in_log)
    _clear_recent_actions(round, mask, {text[:REPR_LENGTH] for text in texts})
    _rewrite(
        LastImport.objects.filter(round=round), name=mask, previous=lambda previous: _without(previous, mask)
    )
    Round.objects.filter(preview_of=round).delete()
    transaction.on_commit(lambda: uploads.discard_all(round), robust=True)
    transaction.on_commit(_clear_free_pages, robust=True)


def _rewrite(rows: QuerySet, **edits: Callable[[Any], Any]) -> None:
    for pk, *values in list(rows.values_list("pk", *edits)):
        edited = [edit(value) for edit, value in zip(edits.values(), values, strict=True)]
        if edited != values:
            rows.filter(pk=pk).update(**dict(zip(edits, edited, strict=True)))


def _clear_recent_actions(round: Round, mask: Mask, titles: set[str]) -> None:
    """Django's own log names no round. An entry of something deleted may be this round's."""
    for model, others in [
        (Round, Round.objects.exclude(pk=round.pk)),
        (Proposal, Proposal.objects.exclude(round=round)),
        (Topic, Topic.objects.exclude(round=round)),
    ]:
        foreign = set(map(str, others.values_list("pk", flat=True)))
        entries = LogEntry.objects.filter(
            content_type__app_label="rounds", content_type__model=model._meta.model_name
        )
        for pk, of, title in list(entries.values_list("pk", "object_id", "object_repr")):
            if of not in foreign and (title in titles or mask(title) != title):
                entries.filter(pk=pk).update(object_repr=BLACK)


def _without(previous: dict[str, dict[str, Any]], mask: Mask) -> dict[str, dict[str, Any]]:
    """Undoing the import then leaves such a field as it is."""
    return {
        pk: {
            name: value
            for name, value in values.items()
            if not (name in WORDED and isinstance(value, str) and mask(value) != value)
        }
        for pk, values in previous.items()
    }


def _clear_free_pages() -> None:
    """SQLite leaves deleted text in its file and its write-ahead log."""
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
