"""Renaming, merging and deleting topics. The wants of those who tapped one follow it."""

from django.dispatch import Signal

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import Kind, Topic

renamed = Signal()  # sent with `round`, and the `old` and the `new` name


def namesake(topic: Topic, name: str) -> Topic | None:
    others = Topic.objects.filter(round=topic.round_id).exclude(pk=topic.pk)
    return next((other for other in others if other.name.casefold() == one_line(name).casefold()), None)


def rename(topic: Topic, name: str, *, by: str) -> Topic:
    """If the round has a topic of that name, the two become that one."""
    if not (name := one_line(name)):
        raise Refusal(say("A topic needs a name."))
    with record.changing(topic.round) as changes:
        topic.refresh_from_db()
        old, other = topic.name, namesake(topic, name)
        if old == name:
            return topic
        if other:
            moved = list(topic.proposals.values_list("pk", flat=True))
            other.proposals.add(*moved)
            topic.delete()
            warning = say(
                "“%(other)s” exists already. Merging gives it the %(moved)s proposals of “%(old)s”.",
                other=other,
                moved=grouped(len(moved)),
                old=old,
            )
        else:
            topic.name, warning = name, ""
            topic.save(update_fields=["name"])
        kept = other or topic
        renamed.send(Topic, round=kept.round, old=old, new=kept.name)
        changes.note(Kind.TOPIC, warning, before={"topics": old}, after={"topics": kept.name})
        log.record(kept.round, by, f"{'Merged' if other else 'Renamed'} the topic “{old}” → “{kept}”.")
    return kept
