"""What the earlier apps ask of this one."""

from typing import Any

from django.db.models import QuerySet

from fairfeed_web.core.wording.for_staff import say, say_counted
from fairfeed_web.ideas import stage
from fairfeed_web.ideas.models import Setup
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.checklist import Item
from fairfeed_web.rounds.models import Change, Kind, Phase, Round

NAMED = 20


def proposals_from_ideas(round: Round, **details: Any) -> QuerySet:
    return round.ideas.exclude(proposal=None).values_list("proposal", flat=True)


def follow_topic(round: Round, old: str, new: str, **details: Any) -> None:
    round.ideas.filter(topic=old).update(topic=new)


def copy_settings(original: Round, copy: Round, by: str, **details: Any) -> None:
    if original.timetable.of(IDEAS):
        setup = Setup.of(original)
        stage.set_up(copy, by=by, **{name: getattr(setup, name) for name in stage.SETTINGS})


def warn_of_undecided(round: Round, changes: list[Change], **details: Any) -> list[str]:
    of_rating = {change.kind for change in changes if not change.stage} & {Kind.OPENED, Kind.CLOSED}
    if Kind.CLOSED in of_rating:
        return warn_before_closing(round)
    if not (of_rating and (count := round.ideas.waiting().count())):
        return []
    return [f"{_undecided(count)} " + say("An idea that is accepted later has less time to be rated.")]


def warn_before_closing(round: Round, **details: Any) -> list[str]:
    count = round.ideas.waiting().count()
    return [f"{_undecided(count)} " + say("After the close, no idea can be accepted.")] if count else []


def has_decided_all(round: Round) -> Item | None:
    if not (window := round.timetable.of(IDEAS)) or window.phase == Phase.DRAFT:
        return None
    count = round.ideas.waiting().count()
    return Item(not count, _undecided(count) if count else say("No idea is waiting for review."), "ideas")


def has_costed_the_shortlist(round: Round) -> Item | None:
    """Ideas are rated without a cost. A later stage that needs costs asks for them itself."""
    timetable = round.timetable
    if not (round.phase == Phase.CLOSED and timetable.of(IDEAS) and timetable.ends_with_the_rating):
        return None
    titles = dict(round.proposals.filter(cost=None).values_list("external_id", "title"))
    chosen = (place.external_id for place in result_of(round).ranking.places if place.shortlisted)
    if not (lacking := [f"{number} “{titles[number]}”" for number in chosen if number in titles]):
        return Item(True, say("Every proposal on the shortlist has a cost."), "results")
    text = say_counted(
        "%(count)s proposal on the shortlist has no cost yet: %(proposals)s.",
        "%(count)s proposals on the shortlist have no cost yet: %(proposals)s.",
        len(lacking),
        proposals=", ".join([*lacking[:NAMED], *["…"] * (len(lacking) > NAMED)]),
    )
    return Item(False, text, "results")


def _undecided(count: int) -> str:
    return say_counted(
        "%(count)s idea is waiting for review.", "%(count)s ideas are waiting for review.", count
    )
