"""A place beside its rival across the edge of the shortlist, and what put the one ahead of the other.

It reads counts and sealed numbers only, so it holds for a result that another formula estimated.
"""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from fairfeed_web.results._explaining.shares import Share
from fairfeed_web.results.counting import Place, Ranking

FEW = 30  # answers on drawn cards
ENOUGH = 10  # of them, for a share to be named as what decided


class Cause(Enum):
    UNSUPPORTED = auto()  # nobody supported it
    ROOM = auto()  # every supported proposal is on the shortlist
    SHARE = auto()  # the larger share of support is ahead
    SUPPORTS = auto()  # the supports cast
    REFUSALS = auto()  # more people saw the other and did not support it
    REJECTS = auto()
    FEW_DRAWN = auto()  # the one behind was drawn too seldom for its share to be believed
    THIN = auto()  # the larger share is ahead, but one of the two rests on a handful of draws
    SEEN_BY_ALL = auto()  # everybody saw the one behind, so only the one ahead gains expected support
    HINTS = auto()  # what the estimate uses besides the share on drawn cards
    POSITIONS = auto()  # what the adjusted score allows for
    ESTIMATE = auto()  # the drawn cards cannot be counted any more
    HAIR = auto()  # a lead too small for the seal's one decimal
    TIE_SUPPORTS = auto()
    TIE_LOT = auto()


# Where the support expected of those who never saw each is what decided.
EXPECTATIONS = (Cause.FEW_DRAWN, Cause.THIN, Cause.HINTS)


class Side(NamedTuple):
    place: Place
    share: Share
    points: float
    lost: float  # the points that rejects took
    unasked: int  # who took part and never saw it

    @property
    def guess(self) -> float:
        """An estimate is the supports cast, plus this guess for the unasked."""
        return self.points + self.lost - self.place.supports

    @property
    def rate(self) -> float:
        return round(self.guess / self.unasked, 7) if self.unasked > 0 else 0


class Comparison(NamedTuple):
    own: Side
    rival: Side | None
    among: str  # whom the shares are of: those who got it "drawn", in their "feed", or "all" who saw it
    cause: Cause
    rule: str

    @property
    def sides(self) -> list[Side]:
        return [self.own, self.rival] if self.rival else [self.own]


def compare(
    place: Place, ranking: Ranking, *, citizens: int, needs_support: bool, drawn: Mapping[str, Share] | None
) -> Comparison:
    """The rival is the last one in, or for a place on the shortlist the first one out."""
    rule, size = ranking.rule, len(ranking.shortlist)
    index = size if place.shortlisted else size - 1
    other = ranking.places[index] if 0 <= index < len(ranking.places) else None

    def side(place: Place, among: str) -> Side:
        share = Share(place.supports, place.exposure)
        if among == "feed":
            share = Share(place.feed_supports, place.feed_views)
        elif among == "drawn" and drawn:
            share = drawn[place.external_id]
        return Side(place, share, getattr(place, rule), _lost(place, rule), citizens - place.exposure)

    if needs_support and not place.supports:
        return Comparison(side(place, "all"), other and side(other, "all"), "all", Cause.UNSUPPORTED, rule)
    if other is None or (needs_support and not other.supports):
        return Comparison(side(place, "all"), None, "all", Cause.ROOM, rule)
    among = "feed" if rule == "adjusted" else "drawn" if rule == "estimated" and drawn else "all"
    own, rival = side(place, among), side(other, among)
    ahead, behind = (own, rival) if place.shortlisted else (rival, own)
    return Comparison(own, rival, among, _cause(ahead, behind, ranking, among), rule)


def _lost(place: Place, rule: str) -> float:
    if rule == "adjusted" or not place.rejects:
        return 0
    before = place.estimate.supporters if rule == "estimated" and place.estimate else place.supports
    return round(before - float(getattr(place, rule)), 6)


def _cause(ahead: Side, behind: Side, ranking: Ranking, among: str) -> Cause:
    if ahead.points == behind.points:
        lead = ahead.place.supports - behind.place.supports
        if ranking.decided_by == "score" or not (ahead.place.tie and behind.place.tie) or lead < 0:
            return Cause.HAIR
        return Cause.TIE_SUPPORTS if lead else Cause.TIE_LOT
    if round(ahead.points + ahead.lost, 6) <= round(behind.points + behind.lost, 6):
        return Cause.REJECTS
    if ranking.rule == "net":
        return Cause.SUPPORTS
    if among == "all":
        return Cause.ESTIMATE
    if among == "feed":
        return Cause.SHARE if ahead.share.beats(behind.share) else Cause.POSITIONS
    if min(ahead.unasked, behind.unasked) <= 0:
        return Cause.SUPPORTS if ahead.place.supports > behind.place.supports else Cause.SEEN_BY_ALL
    if ahead.share.beats(behind.share) and ahead.rate > behind.rate:
        return Cause.SHARE if min(ahead.share.views, behind.share.views) >= ENOUGH else Cause.THIN
    return _against_the_draw(ahead, behind)


def _against_the_draw(ahead: Side, behind: Side) -> Cause:
    is_rated_higher = ahead.rate > behind.rate
    if ahead.place.supports > behind.place.supports and (ahead.guess <= behind.guess or not is_rated_higher):
        return Cause.SUPPORTS
    if not is_rated_higher and refusals(ahead.place) < refusals(behind.place):
        return Cause.REFUSALS
    if 0 < behind.share.views < min(FEW, ahead.share.views / 2) and behind.rate < behind.share.fraction:
        return Cause.FEW_DRAWN
    return Cause.HINTS


def refusals(place: Place) -> int:
    return place.exposure - place.supports
