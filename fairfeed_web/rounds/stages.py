"""Scheduling, opening and closing the stages before and after the rating. `phases` does it for the rating."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.translation import gettext as _

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import RATING, Kind, Phase, Round, Stage, Window
from fairfeed_web.rounds.phases import RoundNotOpen, require_open
from fairfeed_web.rounds.record import states

Times = tuple[datetime | None, datetime | None]  # opening and closing

_KINDS = {
    (Phase.DRAFT, Phase.OPEN): Kind.OPENED,
    (Phase.OPEN, Phase.CLOSED): Kind.CLOSED,
    (Phase.CLOSED, Phase.OPEN): Kind.REOPENED,
}


def require_any_open(round: Round) -> None:
    """A citizen may join in any stage."""
    if round.phase == Phase.OPEN:
        return
    timetable = round.timetable
    if timetable.current.phase == Phase.OPEN:
        return
    if timetable.has_begun and not timetable.is_over:
        raise RoundNotOpen(_("The next stage of this round has not opened yet. Please come back then."))
    require_open(round)


def add(round: Round, stage: Stage, *, by: str) -> Window:
    """With no times, unless the round has the stage already."""
    with record.changing(round):
        return _stored(round, stage) or schedule(round, stage, None, None, by=by)


def schedule(
    round: Round, stage: Stage, opens_at: datetime | None, closes_at: datetime | None, *, by: str
) -> Window:
    """What has happened keeps its instant, and a new time that lies in the past means now."""
    with record.changing(round) as changes:
        window = _set(changes, stage, (opens_at, closes_at), timezone.now(), by)
        _require_no_overlap(round)
    return window


@contextmanager
def rescheduling(round: Round, times: Mapping[Stage, Times], *, by: str) -> Iterator[None]:
    """`schedule` for several stages, the rating too. They may overlap until the block ends, so any order will do."""
    with record.changing(round) as changes:
        now = timezone.now()
        for stage in sorted(times, key=lambda stage: stage.order):
            _set(changes, stage, times[stage], now, by)
        yield
        _require_no_overlap(round)


def open_now(round: Round, stage: Stage, *, by: str) -> bool:
    """False if it is open already. Without a closing time, it runs until the next stage opens."""
    with record.changing(round):
        window = _stored(round, stage) or Window(stage=stage.name)
        if window.phase == Phase.OPEN:
            return False
        timetable = Round.objects.get(pk=round.pk).timetable
        later = [each.opens_at for each in timetable if each.kind.order > stage.order and each.opens_at]
        ends = [time for time in (window.closes_at, *later) if time and time > timezone.now()]
        opens_at = window.opens_at if window.phase == Phase.CLOSED else timezone.now()
        if schedule(round, stage, opens_at, min(ends, default=None), by=by).held:
            missing = " ".join(stage.waits_for(round))
            raise Refusal(say("“%(stage)s” cannot open yet. %(missing)s", stage=stage.label, missing=missing))
    return True


def close_now(round: Round, stage: Stage, *, by: str) -> bool:
    """False if it had closed already, in which case its closing time stays."""
    with record.changing(round):
        window = _stored(round, stage)
        if window is None or window.phase == Phase.DRAFT:
            raise RoundNotOpen(say("“%(stage)s” has not opened, so it cannot be closed.", stage=stage.label))
        if window.phase == Phase.CLOSED:
            return False
        schedule(round, stage, window.opens_at, timezone.now(), by=by)
    return True


def remove(round: Round, stage: Stage, *, by: str) -> None:
    """What an app has hung on the window goes with it."""
    with record.changing(round) as changes:
        if (window := _stored(round, stage)) is None:
            return
        if window.phase != Phase.DRAFT:
            raise Refusal(say("“%(stage)s” has opened, so it cannot be removed.", stage=stage.label))
        changes.consequences.append(say("“%(stage)s” is removed, with its settings.", stage=stage.label))
        if window.opens_at:
            changes.note(Kind.TIMES, stage=stage.name, before=_times(window), after=_times(Window()))
        window.delete()
        log.record(round, by, f"Removed the stage “{stage.name}”.")


def refresh(round: Round, stage: Stage) -> None:
    """Call this when what a stage waits for may have changed. If it is overdue, it opens now."""
    if (window := _stored(round, stage)) is None or window.phase != Phase.DRAFT:
        return
    with record.changing(round) as changes:
        now = timezone.now()
        if (window := _stored(round, stage)) and window.phase_at(now) == Phase.DRAFT:
            _store(changes, window, Phase.DRAFT, _times(window), now)


def follow_time_zone(round: Round, former: ZoneInfo) -> None:
    """The round's zone has changed. Its stages move as the rating's times do, or they could overlap it."""
    with record.changing(round) as changes:
        now = timezone.now()
        for window in Window.objects.filter(round=round):
            was, before = window.phase_at(now), _times(window)
            _move(window, *window.times_in(round.zone, former), now)
            _store(changes, window, was, before, now)


def _set(changes: record.Changes, stage: Stage, times: Times, now: datetime, by: str) -> Window:
    round = Round.objects.get(pk=changes.round.pk)
    if round.purged_at or round.archived_at:
        raise Refusal(say("The round is purged or archived, so its stages stay as they are."))
    stored = round.timetable.of(stage)
    window = stored or Window(round=round, stage=stage.name)
    was, before = window.phase_at(now), _times(window)
    _move(window, *times, now)
    if stage is RATING:  # the record compares the round's own times by itself
        round.opens_at, round.closes_at = window.opens_at, window.closes_at
        round.save(update_fields=states.TIMES)
    else:
        _store(changes, window, was, before, now)
    if stored is None or _times(window) != before:
        span = " until ".join(time or "(not set)" for time in _times(window).values())
        log.record(round, by, f"Set the stage “{stage.name}” to run from {span}.")
    return window


def _require_no_overlap(round: Round) -> None:
    if problem := Round.objects.get(pk=round.pk).timetable.problem():
        raise Refusal(problem)


def _stored(round: Round, stage: Stage) -> Window | None:
    return Window.objects.filter(round=round, stage=stage.name).first()


def _times(window: Window) -> dict[str, Any]:
    return {name: states.plain(getattr(window, name)) for name in states.TIMES}


def _move(window: Window, opens_at: datetime | None, closes_at: datetime | None, now: datetime) -> None:
    was = window.phase_at(now)
    if opens_at != window.opens_at:
        if was != Phase.DRAFT:
            raise Refusal(say("“%(stage)s” has opened, so its opening time stays.", stage=window.label))
        window.opens_at = opens_at and max(opens_at, now)
    if closes_at != window.closes_at:
        if was == Phase.CLOSED and closes_at and closes_at <= now:
            raise Refusal(say("“%(stage)s” has closed, so that time stays.", stage=window.label))
        window.closes_at = closes_at and max(closes_at, now)
    if was == Phase.DRAFT and window.closes_at and window.closes_at <= max(window.opens_at or now, now):
        raise Refusal(say("“%(stage)s” must close after it opens, and not in the past.", stage=window.label))


def _store(
    changes: record.Changes, window: Window, was: Phase, before: dict[str, Any], now: datetime
) -> None:
    window.save()
    if was == Phase.DRAFT:
        round = Round.objects.get(pk=window.round_id)
        window.kind.prepare(round)
        has_lapsed = bool(window.closes_at and window.closes_at <= now)
        window.held = has_lapsed or bool(window.kind.waits_for(round))
        if window.phase_at(now) == Phase.OPEN:
            window.opens_at = now
        window.save()
    if (after := _times(window)) != before or window.phase_at(now) != was:
        kind = _KINDS.get((was, window.phase_at(now)), Kind.TIMES)
        moved = states.differing(before, after, states.TIMES)
        changes.note(
            kind,
            _consequence(kind, window),
            stage=window.stage,
            before={name: before[name] for name in moved},
            after={name: after[name] for name in moved},
        )


def _consequence(kind: Kind, window: Window) -> str:
    sentences = {
        Kind.OPENED: say("“%(stage)s” opens now, and citizens can take part.", stage=window.label),
        Kind.CLOSED: say("“%(stage)s” closes now.", stage=window.label),
        Kind.REOPENED: say("“%(stage)s” has closed, and opens again.", stage=window.label),
    }
    return sentences.get(kind, "")
