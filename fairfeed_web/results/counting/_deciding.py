"""From counts to a ranking. The site and the recount both run this, and it needs no database."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from ranking import estimated as estimating
from ranking.adjusted import FeedCounts, adjusted_support
from ranking.lots import public_lot
from ranking.shortlist import net_support, shortlist

# Ratings given in a feed, in groups: external id, position, matched a want, ratings, supports among them.
FeedRow = tuple[str, int, bool, int, int]


class Entry(NamedTuple):
    """An eligible proposal and its ratings."""

    external_id: str
    title: str
    supports: int
    neutrals: int
    rejects: int


class Jury(NamedTuple):
    """What the estimate rests on."""

    citizens: int
    groups: Iterable[tuple[Any, ...]]  # as `ranking.estimated.Group`, with the external id for the index


class Interval(NamedTuple):
    supporters: float
    low: float
    high: float


class Place(NamedTuple):
    external_id: str
    title: str
    supports: int
    neutrals: int
    rejects: int
    exposure: int
    net: float
    rank: int
    shortlisted: bool
    tie: str  # what ordered it and a neighbour with the same score: "supports", "lot" or ""
    adjusted: float
    adjusted_low: float
    adjusted_high: float
    feed_views: int
    feed_supports: int
    # Only where cards were drawn by lot
    estimate: Interval | None = None
    estimated: float | None = None  # the supporters, less rejects
    too_close: bool = False  # its interval holds the cut


@dataclass(frozen=True)
class Ranking:
    places: list[Place]  # best first
    decided_by: str  # what separates the last one in from the first one out: "score", "supports" or "lot"
    rule: str = "net"
    cut: float | None = None  # in estimated points, between the last one in and the first one out
    reliable: bool | None = None  # whether enough took part for the estimate, if there is one

    @property
    def shortlist(self) -> list[Place]:
        return [place for place in self.places if place.shortlisted]

    def ordered_by(self, rule: str) -> list[Place]:
        """The places numbered by either score. Who is shortlisted stays as it is."""
        if rule == self.rule:
            return self.places
        places = sorted(self.places, key=attrgetter(rule), reverse=True)
        return [place._replace(rank=rank, tie="") for rank, place in enumerate(places, 1)]


def rank(
    entries: Sequence[Entry],
    *,
    size: int,
    cap: float,
    seed: int,
    rule: str = "net",
    feed: Iterable[FeedRow] = (),
    jury: Jury | None = None,
    needs_support: bool = False,
) -> Ranking:
    """Every entry gets each score, and `rule` says which one orders them."""
    supports = np.array([entry.supports for entry in entries], dtype=np.int64)
    rejects = np.array([entry.rejects for entry in entries], dtype=np.int64)
    lots = np.array([public_lot(seed, entry.external_id) for entry in entries], dtype=np.int64)
    net = np.asarray(net_support(supports, rejects, cap)).round(9)
    indices = {entry.external_id: index for index, entry in enumerate(entries)}
    rows = ((indices[row[0]], *row[1:]) for row in feed if row[0] in indices)
    liked = adjusted_support(FeedCounts.from_rows(rows), len(entries))
    # Six decimals, so that a recount on another computer cannot differ by rounding noise.
    adjusted, low, high = (part.round(6) for part in (liked.score, liked.low, liked.high))

    found = _estimate(jury, indices) if jury else None
    points = net_support(found.supporters, rejects, cap).round(6) if found else net
    scores = {"net": net, "adjusted": adjusted, "estimated": points}[rule]
    if needs_support:  # whatever an estimate makes of them, they come last and stay out
        scores = np.where(supports > 0, scores, -1)
        size = min(size, int(np.count_nonzero(supports)))
    drawn = shortlist(scores, supports, lots, size)
    keys = list(zip(scores[drawn.order].tolist(), supports[drawn.order].tolist(), strict=True))
    places = [
        Place(
            **entries[index]._asdict(),
            exposure=entries[index].supports + entries[index].neutrals + entries[index].rejects,
            net=_plain(float(net[index])),
            rank=number + 1,
            shortlisted=number < drawn.size,
            tie="" if needs_support and not supports[index] else _tie(keys, number),
            adjusted=float(adjusted[index]),
            adjusted_low=float(low[index]),
            adjusted_high=float(high[index]),
            feed_views=int(liked.views[index]),
            feed_supports=int(liked.supports[index]),
        )
        for number, index in enumerate(drawn.order)
    ]
    if found is None:
        return Ranking(places, drawn.decided_by, rule)
    close = estimating.too_close(points, found, size) if size else np.zeros(len(places), bool)
    places = [
        place._replace(
            estimate=Interval(*(round(float(part[index]), 1) for part in found[:3])),
            estimated=round(float(points[index]), 1),
            too_close=bool(close[index]),
        )
        for place, index in zip(places, drawn.order, strict=True)
    ]
    cut = estimating.cut(points, size) if 0 < size < len(places) else None
    return Ranking(places, drawn.decided_by, rule, cut, bool(found.reliable))


def _estimate(jury: Jury, indices: dict[str, int]) -> estimating.Estimate:
    groups = (estimating.Group(indices[number], *rest) for number, *rest in jury.groups if number in indices)
    return estimating.estimate(estimating.Evidence.of(groups, len(indices), jury.citizens))


def _tie(keys: list[tuple[float, int]], index: int) -> str:
    neighbours = keys[max(index - 1, 0) : index] + keys[index + 1 : index + 2]
    if keys[index] in neighbours:
        return "lot"
    return "supports" if any(net == keys[index][0] for net, _ in neighbours) else ""


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number
