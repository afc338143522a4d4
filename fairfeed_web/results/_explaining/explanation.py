"""All that a proposal's page says about its place."""

from typing import NamedTuple

from fairfeed_web.results._explaining import wording
from fairfeed_web.results._explaining.comparing import Cause, compare
from fairfeed_web.results._explaining.dots import Picture, picture_of
from fairfeed_web.results._explaining.shares import drawn_shares
from fairfeed_web.results.counting import Place
from fairfeed_web.results.outcome import Row, rows_of
from fairfeed_web.results.result import Result
from fairfeed_web.results.views.intervals import Bar, Scale


class Explanation(NamedTuple):
    counts: str
    cause: str
    what_else: str
    despite: str
    picture: Picture
    rival: Row | None
    estimate: Bar | None  # only where it gave the place


def explain(result: Result, place: Place) -> Explanation:
    comparison = compare(
        place,
        result.ranking,
        citizens=result.turnout.citizens,
        needs_support=result.rule("needs_support"),
        drawn=drawn_shares(result),
    )
    is_estimated = comparison.rule == "estimated" and comparison.cause not in (Cause.UNSUPPORTED, Cause.ROOM)
    return Explanation(
        wording.counts(comparison),
        wording.cause(comparison),
        wording.what_else(comparison),
        wording.despite_supports(comparison),
        picture_of(comparison),
        rows_of(result, [comparison.rival.place])[0] if comparison.rival else None,
        Scale(result.ranking).bar(place) if is_estimated else None,
    )
