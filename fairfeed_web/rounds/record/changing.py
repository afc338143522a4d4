"""The one way in which staff change a round."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from typing import Any, Literal

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds import catalogue
from fairfeed_web.rounds.models import Change, FormerSlug, Kind, Phase, Round
from fairfeed_web.rounds.record import consequences, states
from fairfeed_web.rounds.record._copies import FREE_TEXT
from fairfeed_web.rounds.record._passages import BLACK

ALL: Literal["all"] = "all"
MAX_REASON = 500
BATCH = 500
# What the seal does not hold, and so may change after the close without a reason.
UNSEALED = (
    Kind.SETTINGS,
    Kind.DETAILS,
    Kind.TOPIC,
    Kind.CODES_ISSUED,
    Kind.STUDY,
    Kind.BLACKED_OUT,
    Kind.PURGED,
)

# Each is sent with `round`.
# It is as these `changes` will leave it. A receiver may raise a `Refusal`, or return consequences.
checking = Signal()
sealing = Signal()  # it is closed and about to change: its result must be sealed as it stands
corrected = Signal()  # it is closed and has changed, for this `reason`
closed = Signal()  # its closing has been committed

_under_way: ContextVar[tuple["Changes", ...]] = ContextVar("changes", default=())


class Ask(Enum):
    """When a change is undone again, and raises `Unconfirmed`."""

    NEVER = False
    IF_IT_HAS_CONSEQUENCES = True
    IF_IT_LACKS_A_REASON = None


class ReasonNeeded(Refusal):
    code = "reason_needed"


class Unconfirmed(Exception):
    """Nothing has changed. Show staff the `consequences`, and ask."""

    def __init__(self, consequences: list[str], needs_reason: bool) -> None:
        self.consequences, self.needs_reason = consequences, needs_reason


class Changes:
    """One transaction's worth. `consequences` is complete once the outermost block has ended."""

    def __init__(self, round: Round) -> None:
        self.round, self.reason = round, ""
        self.consequences: list[str] = []
        self.made_a_version = False  # of the sealed result
        self._noted: list[Change] = []
        self._began, self._times = timezone.now(), (round.opens_at, round.closes_at)
        self._settings = states.of_round(round) | {"phase": round.phase_at(self._began)}
        timetable = round.timetable
        self._had_begun, self._was_public = timetable.has_begun, round.has_been_public
        is_visible = self._was_public or timetable.is_announced
        self._proposals = states.of_proposals(round.proposals.all()) if is_visible else None

    def note(self, kind: str, consequence: str = "", **fields: Any) -> None:
        """For what a comparison of settings and proposals does not show."""
        self._noted.append(Change(kind=kind, **fields))
        self.consequences += [consequence] if consequence else []

    def withhold_texts(self, proposal_id: int) -> None:
        """Of an unrated proposal that is about to be deleted. Its lines stay on the record, without its words."""
        if self._proposals and proposal_id in self._proposals:
            self._proposals[proposal_id]["title"] = BLACK
        for change in self.round.changes.filter(proposal=proposal_id, kind=Kind.REWRITTEN):
            change.before |= {name: BLACK for name in FREE_TEXT if change.before.get(name)}
            change.save(update_fields=["before"])

    def watch(self, proposals: Iterable[int] | Literal["all"]) -> None:
        """Not needed: every proposal is compared."""

    def finish(self, *, ask: Ask | bool | None) -> None:
        was = self._settings["phase"]
        round = self.round = Round.objects.get(pk=self.round.pk)
        if was == Phase.OPEN and self._phase() == Phase.CLOSED:
            # Ratings were taken until now, or until the deadline, whatever was typed.
            round.closes_at = min(filter(None, (timezone.now(), self._times[1])))
            round.save(update_fields=["closes_at"])
        phase = self._phase()
        changes = self._for_the_record(phase)
        _refuse_the_forbidden(round, changes)
        if (round.opens_at, round.closes_at) != self._times and (problem := round.timetable.problem()):
            raise Refusal(problem)

        is_correction = was == Phase.CLOSED and any(map(_is_sealed, changes))
        self._foresee(changes, was, phase, is_correction)
        lacks_a_reason = is_correction and not self.reason
        if (Ask(ask) is Ask.IF_IT_HAS_CONSEQUENCES and self.consequences) or (
            Ask(ask) is Ask.IF_IT_LACKS_A_REASON and lacks_a_reason
        ):
            raise Unconfirmed(self.consequences + consequences.of_old_texts(changes), is_correction)
        if lacks_a_reason:
            raise ReasonNeeded(
                say("The round has closed and its result is sealed, so this needs a public reason.")
            )

        for change in changes:
            change.round, change.reason = round, change.reason or self.reason
            if phase != round.phase:
                change.at = self._began
        Change.objects.bulk_create(changes, BATCH)
        if round.phase == Phase.CLOSED and was != Phase.CLOSED:
            transaction.on_commit(lambda: closed.send(Round, round=round), robust=True)
        elif round.phase == Phase.CLOSED and is_correction:
            versions = round.seals.count()
            corrected.send(Round, round=round, reason=self.reason)
            self.made_a_version = round.seals.count() > versions

    def _for_the_record(self, phase: Phase) -> list[Change]:
        """The record begins with the first opening, of whichever stage."""
        after = states.of_round(self.round) | {"phase": phase}
        of_round = states.between_rounds(self._settings, after, has_begun=self._had_begun)
        of_proposals = self._of_proposals()
        self._keep_addresses(of_proposals)
        if self._was_public:
            return [*of_round, *of_proposals, *self._noted]
        if phase != Phase.DRAFT:
            return list(of_round)
        return [change for change in self._noted if change.kind == Kind.OPENED]

    def _foresee(self, changes: list[Change], was: Phase, phase: Phase, is_correction: bool) -> None:
        self.consequences = consequences.of(self.round, changes) + self.consequences
        for _, sentences in checking.send(Round, round=self.round, changes=changes):
            self.consequences += sentences or ()
        if (was, phase) == (Phase.OPEN, Phase.DRAFT):
            self.consequences.append(
                say("The round is open, and becomes a draft again. Nobody can take part.")
            )
        if is_correction and phase == Phase.CLOSED:
            self.consequences += consequences.of_correction(self.round)

    def _phase(self) -> Phase:
        """As staff leave it. A time that they did not touch, and that has passed meanwhile, is the clock's doing."""
        opened, closed = (
            time is not None and time <= (self._began if time == before else timezone.now())
            for time, before in zip((self.round.opens_at, self.round.closes_at), self._times, strict=True)
        )
        return Phase.DRAFT if not opened else Phase.CLOSED if closed else Phase.OPEN

    def _of_proposals(self) -> list[Change]:
        if self._proposals is None:
            return []
        for change in self._noted:
            if change.kind == Kind.TOPIC:  # its one entry speaks for all of its proposals
                states.rename_topic(self._proposals, change.before["topics"], change.after["topics"])
        after = states.of_proposals(self.round.proposals.all())
        changes = list(states.between_proposals(self._proposals, after))
        ratings = consequences.ratings_by_proposal(self.round) if changes else {}
        for change in changes:
            change.count = ratings.get(change.proposal_id or 0, 0)
        return changes

    def _keep_addresses(self, of_proposals: list[Change]) -> None:
        """A link that worked once goes on working."""
        ids: list[Any] = [change.proposal_id for change in of_proposals if change.kind == Kind.WITHDRAWN]
        for start in range(0, len(ids), BATCH):
            self.round.proposals.filter(pk__in=ids[start : start + BATCH]).update(was_public=True)
        if self._settings["slug"] != self.round.slug:
            FormerSlug.objects.filter(slug=self.round.slug, round=self.round).delete()
            FormerSlug.objects.create(slug=self._settings["slug"], round=self.round)


@contextmanager
def changing(
    round: Round,
    proposals: Iterable[int] | Literal["all"] = (),
    *,
    reason: str = "",
    ask: Ask | bool | None = Ask.NEVER,
) -> Iterator[Changes]:
    """One transaction, under the round's lock. Every proposal is compared, named in `proposals` or not.

    A block inside another for the same round joins it.
    """
    if len(reason := one_line(reason)) > MAX_REASON:
        raise Refusal(say("A reason can have at most %(max_reason)s characters.", max_reason=MAX_REASON))
    outer = next((changes for changes in _under_way.get() if changes.round.pk == round.pk), None)
    with transaction.atomic():
        if (changes := outer) is None:
            stored = Round.objects.select_for_update(no_key=True).get(pk=round.pk)
            changes = Changes(stored)
            if changes._settings["phase"] == Phase.CLOSED:
                sealing.send(Round, round=stored)
        changes.reason = changes.reason or reason
        token = _under_way.set((*_under_way.get(), changes))
        try:
            with catalogue.marked_once(round.pk):
                yield changes
        finally:
            _under_way.reset(token)
        if outer is None:
            changes.finish(ask=ask)
            round.closes_at, round.revision = changes.round.closes_at, changes.round.revision


def _is_sealed(change: Change) -> bool:
    if change.stage:
        return False
    return change.kind not in UNSEALED or not change.before.keys().isdisjoint(states.MONEY)


def _refuse_the_forbidden(round: Round, changes: list[Change]) -> None:
    for change in changes:
        if change.kind == Kind.REOPENED and round.purged_at:
            raise Refusal(say("The round's personal data has been purged, so it can never reopen."))
        if change.kind == Kind.REOPENED and round.archived_at:
            raise Refusal(say("The round is archived. Take it out of the archive first."))
        if change.kind == Kind.RULES and round.frozen_at:
            raise Refusal(say("Citizens have begun rating, so the rules are frozen."))
        if change.kind == Kind.RULES and "access" in change.before and round.timetable.is_used:
            raise Refusal(say("Citizens have begun to take part, so who may do so is frozen."))
        if change.kind == Kind.REWRITTEN and "external_id" in change.before and round.frozen_at:
            raise Refusal(say("Citizens have begun rating, so the proposals' numbers are frozen."))
        if change.kind == Kind.DELETED and round.frozen_at:
            raise Refusal(say("Citizens have begun rating, so a proposal can be withdrawn but not deleted."))
