"""What a change will do, in numbers, for staff to read before it happens."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from django.db.models import Count
from django.dispatch import Signal

from fairfeed_web.core.wording.for_staff import say, say_counted, say_lazy
from fairfeed_web.rounds.models import Change, Kind, Proposal, Round
from fairfeed_web.rounds.record._copies import FREE_TEXT
from fairfeed_web.rounds.record._passages import BLACK

# Sent with a closed `round` that has just been changed. Receivers return sentences on how its result moves.
correcting = Signal()
# Sent with a `round` whose rating staff are about to close. Receivers return warnings, and write nothing.
closing = Signal()

WORDS = {
    "external_id": say_lazy("number"),
    "title": say_lazy("title"),
    "description": say_lazy("description"),
    "cost": say_lazy("cost"),
    "district": say_lazy("district"),
    "link": say_lazy("link"),
    "picture": say_lazy("picture"),
    "picture_description": say_lazy("description of the picture"),
}


def counted(number: int, noun: str) -> str:
    phrases = {
        "proposal": say_counted("%(count)s proposal", "%(count)s proposals", number),
        "rating": say_counted("%(count)s rating", "%(count)s ratings", number),
        "citizen": say_counted("%(count)s citizen", "%(count)s citizens", number),
        "topic": say_counted("%(count)s topic", "%(count)s topics", number),
        "code": say_counted("%(count)s code", "%(count)s codes", number),
    }
    if noun in phrases:
        return phrases[noun]
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def ratings_by_proposal(round: Round) -> dict[int, int]:
    rated = round.proposals.values_list("pk").annotate(count=Count("ratings")).filter(count__gt=0)
    return dict(rated) if round.frozen_at else {}


def turnout(round: Round) -> str:
    rated = round.proposals.filter(ratings__citizen__revoked=False)
    found = rated.aggregate(given=Count("ratings"), by=Count("ratings__citizen", distinct=True))
    return say(
        "%(ratings)s by %(citizens)s",
        ratings=counted(found["given"], "rating"),
        citizens=counted(found["by"], "citizen"),
    )


def of_closing(round: Round) -> str:
    if not round.timetable.ends_with_the_rating:
        return say(
            "The rating closes now, with %(turnout)s. The shortlist is sealed and becomes public.",
            turnout=turnout(round),
        )
    return say(
        "The round closes now, with %(turnout)s. Its result is sealed and becomes public.",
        turnout=turnout(round),
    )


def warnings_of_closing(round: Round) -> list[str]:
    return [sentence for _, sentences in closing.send(Round, round=round) for sentence in sentences or ()]


def of_correction(round: Round, flipped: Proposal | None = None) -> list[str]:
    """`round` is closed and as it will be, and its seal is still the old one."""
    answers = correcting.send(Round, round=round, flipped=flipped)
    return [
        *(sentence for _, sentences in answers for sentence in sentences or ()),
        say(
            "The result is sealed. If this alters it, a new version is published beside it. Publish that "
            "version’s SHA-256, from the Results tab, wherever you published the old one."
        ),
    ]


def of_old_texts(changes: list[Change]) -> list[str]:
    """Part of any question, but no reason to ask one."""
    if not {change.before.get(name) for change in changes for name in FREE_TEXT} - {None, "", BLACK}:
        return []
    return [
        say(
            "The old text goes on the public record. If it holds personal data, black it out afterwards on "
            "the round’s Public record tab."
        )
    ]


def of_withdrawing_or_restoring(proposal: Proposal) -> list[str]:
    """In a closed round that has been sealed. Nothing is written."""
    return of_correction(proposal.round, flipped=proposal)


def of(round: Round, changes: list[Change]) -> list[str]:
    """`round` is as it will be. Each change to a proposal has its `count` of ratings."""
    changes = [change for change in changes if not change.stage]  # other stages speak for themselves
    return [*_of_phases(round, changes), *_of_proposals([change for change in changes if change.count])]


def _of_phases(round: Round, changes: list[Change]) -> Iterator[str]:
    for change in changes:
        if change.kind == Kind.OPENED:
            proposals = counted(round.proposals.eligible().count(), "proposal")
            if round.timetable.has_several:
                yield say(
                    "The rating opens now, with %(proposals)s. The first rating freezes the rules.",
                    proposals=proposals,
                )
            else:
                yield say(
                    "The round opens now, with %(proposals)s. Changes become public, and a rating freezes "
                    "the rules.",
                    proposals=proposals,
                )
        elif change.kind == Kind.CLOSED:
            yield of_closing(round)
        elif change.kind == Kind.REOPENED:
            if round.closes_at:
                until = _local(round.closes_at, round)
                yield say(
                    "The round reopens until %(until)s, although its result is public. Its %(turnout)s "
                    "can change again. The sealed result stays readable, and the next close makes a new "
                    "version.",
                    until=until,
                    turnout=turnout(round),
                )
            else:
                yield say(
                    "The round reopens with no closing time, although its result is public. Its "
                    "%(turnout)s can change again. The sealed result stays readable, and the next close "
                    "makes a new version.",
                    turnout=turnout(round),
                )


def _of_proposals(rated: list[Change]) -> Iterator[str]:
    rewritten = [change for change in rated if change.kind == Kind.REWRITTEN]
    for name in dict.fromkeys(name for change in rewritten for name in change.before):
        chosen = [change for change in rewritten if name in change.before]
        yield say_counted(
            "%(count)s proposal with %(ratings)s gets a new %(field)s.",
            "%(count)s proposals with %(ratings)s get a new %(field)s.",
            len(chosen),
            ratings=_ratings(chosen),
            field=WORDS.get(name, name),
        )
    if chosen := [change for change in rated if change.kind == Kind.WITHDRAWN]:
        yield say_counted(
            "%(count)s proposal with %(ratings)s leaves the vote.",
            "%(count)s proposals with %(ratings)s leave the vote.",
            len(chosen),
            ratings=_ratings(chosen),
        )
    if chosen := [change for change in rated if change.kind == Kind.RESTORED]:
        yield say_counted(
            "%(count)s proposal with %(ratings)s returns to the vote.",
            "%(count)s proposals with %(ratings)s return to the vote.",
            len(chosen),
            ratings=_ratings(chosen),
        )


def _ratings(changes: Iterable[Change]) -> str:
    return counted(sum(change.count or 0 for change in changes), "rating")


def _local(instant: datetime, round: Round) -> str:
    return f"{instant.astimezone(round.zone):%Y-%m-%d %H:%M %Z}"
