"""What staff decide. A decision is about an idea as they saw it, and is refused if it has changed since."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import F, QuerySet
from django.utils import timezone, translation

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say, say_counted
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.ideas import _publishing
from fairfeed_web.ideas._contacts import contact_details, contacts_in
from fairfeed_web.ideas._publishing import Wording
from fairfeed_web.ideas.drafts import TEXTS
from fairfeed_web.ideas.models import DUPLICATE_REASON, Idea, Picture, Seen, Status
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds import log, record, removing
from fairfeed_web.rounds.models import Phase, Proposal, Round
from fairfeed_web.rounds.models.proposal import MAX_REASON
from fairfeed_web.rounds.record._passages import Passages
from fairfeed_web.rounds.record.changing import BATCH

__all__ = [
    "Overtaken", "Wording", "accept", "decline", "hide", "mask_words", "numbered", "prefer", "reconsider",
    "reconsider_duplicates",
]  # fmt: skip

NAMED = 10  # in a message, or a line of the log


class Overtaken(Refusal):
    """Its author or another clerk was quicker."""

    code = "idea_changed"


def accept(
    round: Round, seen: Iterable[Idea | Seen], *, by: str, wording: Wording | None = None
) -> list[Proposal]:
    """All of them, or none. `wording` replaces the text of a single one, whose author keeps her own."""
    with record.changing(round) as changes:
        if changes.round.phase == Phase.CLOSED:
            raise Refusal(
                say(
                    "The rating has closed and its result is sealed, so no idea can be accepted any more. "
                    "You can still decline it."
                )
            )
        if not (ideas := _as_seen(round, seen, Status.WAITING)):
            return []
        wordings = {idea: wording or Wording.of(idea, changes.round) for idea in ideas}
        proposals = _publishing.publish(changes.round, wordings)
        _decide(ideas, Status.ACCEPTED, by)
        for idea, proposal in zip(ideas, proposals, strict=True):
            idea.proposal = proposal
            changes.consequences += _exposed(idea, proposal)
        Idea.objects.bulk_update(ideas, ["proposal"], BATCH)
        is_edited = wording not in (None, Wording.of(ideas[0], changes.round))
        log.record(round, by, f"{'Edited and accepted' if is_edited else 'Accepted'} {_named(ideas)}.")
    return proposals


def decline(
    round: Round,
    seen: Iterable[Idea | Seen],
    reason: str = "",
    *,
    by: str,
    duplicate_of: Proposal | None = None,
    hidden: bool | None = None,
) -> list[Idea]:
    """They are listed in public with the reason, unless `hidden`: by default, those with contact details.

    A duplicate needs no reason. It links to the other proposal, and nothing moves there.
    """
    with record.changing(round) as changes:
        if duplicate_of and not round.proposals.eligible().filter(pk=duplicate_of.pk).exists():
            raise Refusal(
                say("A duplicate must point to another proposal that is still in this round's vote.")
            )
        reason = _checked(reason, changes.round, duplicate_of)
        if not (ideas := _as_seen(round, seen, Status.WAITING)):
            return []
        passages = Passages.of(round)
        for idea in ideas:
            idea.is_listed = not (contact_details(idea) if hidden is None else hidden)
            mask_words(idea, passages)
        decision = {"reason": reason, "duplicate_of": duplicate_of, "has_picture": False}
        for is_listed in (True, False):
            some = [idea for idea in ideas if idea.is_listed == is_listed]
            _decide(some, Status.DECLINED, by, is_listed=is_listed, **decision)
        Picture.objects.filter(idea__round=round, idea__status=Status.DECLINED).delete()
        changes.note("declined", stage=IDEAS.name, count=len(ideas))
        why = f" as a duplicate of {duplicate_of.external_id}" if duplicate_of else ""
        log.record(round, by, f"Declined {_named(ideas)}{why}.")
    return ideas


def prefer(round: Round, seen: Idea | Seen, *, to: Idea | Seen, by: str) -> None:
    """Accepts one waiting idea, and declines the other as its duplicate."""
    with record.changing(round):
        _as_seen(round, [seen, to], Status.WAITING)  # locks both, in order
        [proposal] = accept(round, [seen], by=by)
        decline(round, [to], by=by, duplicate_of=proposal)


def hide(round: Round, seen: Idea | Seen, *, by: str) -> None:
    """Takes a declined idea off the public list, where it is then only counted."""
    with record.changing(round) as changes:
        [idea] = _as_seen(round, [seen], Status.DECLINED)
        if idea.is_listed:
            round.ideas.filter(pk=idea.pk).update(is_listed=False, version=F("version") + 1)
            changes.note("hidden", stage=IDEAS.name)
            log.record(round, by, f"Took {_named([idea])} off the public list.")


def reconsider(round: Round, seen: Idea | Seen, *, by: str) -> None:
    """Takes a decision back. An accepted idea's proposal is deleted, which is possible until the first rating."""
    with record.changing(round) as changes:
        [idea] = _as_seen(round, [seen], Status.ACCEPTED, Status.DECLINED)
        if idea.citizen_id is None:
            raise Refusal(say("The author’s data has been erased, so this idea cannot be reviewed again."))
        has_picture = False
        if proposal := idea.proposal:
            has_picture = _publishing.take_back_picture(idea, proposal)
            _unpublish(changes, proposal, by)
        _put_back(changes, [idea], by, has_picture=has_picture)


def reconsider_duplicates(round: Round, proposals: QuerySet[Proposal], by: str, **details: Any) -> None:
    """These proposals are being deleted, so the reason for declining their duplicates is no longer true."""
    with record.changing(round) as changes:
        if ideas := list(round.ideas.filter(duplicate_of__in=proposals, citizen__isnull=False).locked()):
            _put_back(changes, ideas, by)
            changes.consequences.append(
                say_counted(
                    "%(count)s idea that was declined as a duplicate goes back to review.",
                    "%(count)s ideas that were declined as duplicates go back to review.",
                    len(ideas),
                )
            )


def numbered(round: Round, number: str) -> Proposal:
    if (proposal := round.proposals.filter(external_id=one_line(number)).first()) is None:
        raise Refusal(say("Nothing was changed: no proposal of this round has that number."))
    return proposal


def mask_words(idea: Idea, passages: Passages) -> None:
    """Blacks out in a locked idea what has been blacked out in its round."""
    limits = {name: most for name, (most, _label) in TEXTS.items()} | {"reason": MAX_REASON}
    masked = {name: passages.mask(getattr(idea, name))[:most] for name, most in limits.items()}
    if any(text != getattr(idea, name) for name, text in masked.items()):
        Idea.objects.filter(pk=idea.pk).update(**masked, vector=b"", version=F("version") + 1)


def _exposed(idea: Idea, proposal: Proposal) -> Iterator[str]:
    texts = (proposal.title, proposal.description, proposal.district, proposal.picture_description)
    if found := contacts_in(*texts):
        yield say(
            "Idea %(id)s becomes public with what may be contact details: %(details)s. To take them out, "
            "edit it first.",
            id=idea.pk,
            details=", ".join(found[:NAMED]),
        )


def _unpublish(changes: record.Changes, proposal: Proposal, by: str) -> None:
    round = changes.round
    if round.frozen_at or round.seals.exists():  # ratings or a seal rest on its text, so the usual rules hold
        removing.delete_proposals(round, [proposal.pk], by=by)
        return
    changes.withhold_texts(proposal.pk)
    removing.delete_in_batches(round, [proposal.pk], by=by)
    changes.consequences.append(
        say(
            "The idea goes back to review, as its author wrote it. Its proposal leaves the public pages, "
            "and the public record keeps none of its text."
        )
    )


def _put_back(changes: record.Changes, ideas: list[Idea], by: str, **values: Any) -> None:
    _decide(ideas, Status.WAITING, "", reason="", duplicate_of=None, is_listed=False, **values)
    for _idea in ideas:
        changes.note("reconsidered", stage=IDEAS.name)
    log.record(changes.round, by, f"Put {_named(ideas)} back into the queue.")


def _checked(reason: str, round: Round, duplicate_of: Proposal | None) -> str:
    if len(reason := one_line(reason)) > MAX_REASON:
        raise Refusal(say("A reason can have at most %(max_reason)s characters.", max_reason=MAX_REASON))
    if not (reason or duplicate_of):
        raise Refusal(say("Give a reason, or name the proposal that this one repeats."))
    with translation.override(round.language):
        return reason or str(DUPLICATE_REASON)


def _as_seen(round: Round, seen: Iterable[Idea | Seen], *statuses: Status) -> list[Idea]:
    versions = {each.pk: each.version for each in seen}
    found = {idea.pk: idea for batch in _in_batches(round, sorted(versions)) for idea in batch}
    problems = [
        _problem(pk, idea)
        for pk, version in versions.items()
        if not ((idea := found.get(pk)) and idea.status in statuses and version in (None, idea.version))
    ]
    if problems:
        shown = [*problems[:NAMED], *["…"] * (len(problems) > NAMED)]
        raise Overtaken(" ".join([say("Nothing was changed."), *shown]))
    return list(found.values())


def _problem(pk: int, idea: Idea | None) -> str:
    if idea is None:
        return say("This round has no idea %(id)s.", id=pk)
    if idea.status == Status.ACCEPTED:
        return say("Idea %(id)s has been accepted by %(who)s.", id=pk, who=idea.decided_by)
    if idea.status == Status.DECLINED:
        return say("Idea %(id)s has been declined by %(who)s.", id=pk, who=idea.decided_by)
    if idea.status == Status.WITHDRAWN:
        return say("Idea %(id)s has been withdrawn by its author.", id=pk)
    return say("Idea %(id)s has changed since you saw it. Please read it again.", id=pk)


def _decide(ideas: list[Idea], status: Status, by: str, **values: Any) -> None:
    values |= {"status": status, "decided_by": by, "decided_at": timezone.now() if by else None}
    for start in range(0, len(ideas), BATCH):
        ids = [idea.pk for idea in ideas[start : start + BATCH]]
        Idea.objects.filter(pk__in=ids).update(**values, version=F("version") + 1)


def _in_batches(round: Round, ids: list[int]) -> Iterator[QuerySet[Idea]]:
    for start in range(0, len(ids), BATCH):
        yield round.ideas.filter(pk__in=ids[start : start + BATCH]).locked()


def _named(ideas: list[Idea]) -> str:
    """By id alone: the log must hold no text that its author may erase."""
    more = f" and {len(ideas) - NAMED:,} more" if len(ideas) > NAMED else ""
    return f"idea{'s' * (len(ideas) > 1)} {', '.join(str(idea.pk) for idea in ideas[:NAMED])}{more}"
