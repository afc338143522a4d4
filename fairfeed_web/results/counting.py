"""From counts to a ranking. The site and the recount both run this, and it needs no database."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ranking.adjusted import FeedCounts, adjusted_support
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


@dataclass(frozen=True)
class Ranking:
    places: list[Place]  # best first
    decided_by: str  # what separates the last one in from the first one out: "score", "supports" or "lot"
    rule: str = "net"

    @property
    def shortlist(self) -> list[Place]:
        return [place for place in self.places if place.shortlisted]

    def ordered_by(self, rule: str) -> list[Place]:
        """The places numbered by either score. Who is shortlisted stays as it is."""
        if rule == self.rule:
            return self.places
        places = sorted(self.places, key=attrgetter(rule), reverse=True)
        return [place._replace(rank=rank, tie="") for rank, place in enumerate(places, 1)]


def lot(seed: int, external_id: str) -> int:
    """The first 15 hex digits of the SHA-256 of "SEED:ID", which anybody can work out. The higher lot wins."""
    return int(hashlib.sha256(f"{seed}:{external_id}".encode()).hexdigest()[:15], 16)


def rank(
    entries: Sequence[Entry],
    *,
    size: int,
    cap: float,
    seed: int,
    rule: str = "net",
    feed: Iterable[FeedRow] = (),
) -> Ranking:
    """Every entry gets both scores, and `rule` says which one orders them."""
    supports = np.array([entry.supports for entry in entries], dtype=np.int64)
    rejects = np.array([entry.rejects for entry in entries], dtype=np.int64)
    lots = np.array([lot(seed, entry.external_id) for entry in entries], dtype=np.int64)
    net = np.asarray(net_support(supports, rejects, cap)).round(9)
    indices = {entry.external_id: index for index, entry in enumerate(entries)}
    rows = ((indices[row[0]], *row[1:]) for row in feed if row[0] in indices)
    liked = adjusted_support(FeedCounts.from_rows(rows), len(entries))
    # Six decimals, so that a recount on another computer cannot differ by rounding noise.
    adjusted, low, high = (part.round(6) for part in (liked.score, liked.low, liked.high))

    scores = adjusted if rule == "adjusted" else net
    drawn = shortlist(scores, supports, lots, size)
    keys = list(zip(scores[drawn.order].tolist(), supports[drawn.order].tolist(), strict=True))
    places = [
        Place(
            **entries[index]._asdict(),
            exposure=entries[index].supports + entries[index].neutrals + entries[index].rejects,
            net=_plain(float(net[index])),
            rank=number + 1,
            shortlisted=number < drawn.size,
            tie=_tie(keys, number),
            adjusted=float(adjusted[index]),
            adjusted_low=float(low[index]),
            adjusted_high=float(high[index]),
            feed_views=int(liked.views[index]),
            feed_supports=int(liked.supports[index]),
        )
        for number, index in enumerate(drawn.order)
    ]
    return Ranking(places, drawn.decided_by, rule)


def _tie(keys: list[tuple[float, int]], index: int) -> str:
    neighbours = keys[max(index - 1, 0) : index] + keys[index + 1 : index + 2]
    if keys[index] in neighbours:
        return "lot"
    return "supports" if any(net == keys[index][0] for net, _ in neighbours) else ""


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number
