"""From counts to a ranking. The site and the recount both run this, and it needs no database."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ranking.shortlist import net_support, shortlist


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
    tie: str  # what ordered it and a neighbour with the same net support: "supports", "lot" or ""


@dataclass(frozen=True)
class Ranking:
    places: list[Place]  # best first
    decided_by: str  # what separates the last one in from the first one out: "score", "supports" or "lot"

    @property
    def shortlist(self) -> list[Place]:
        return [place for place in self.places if place.shortlisted]


def lot(seed: int, external_id: str) -> int:
    """The first 15 hex digits of the SHA-256 of "SEED:ID", which anybody can work out. The higher lot wins."""
    return int(hashlib.sha256(f"{seed}:{external_id}".encode()).hexdigest()[:15], 16)


def rank(entries: Sequence[Entry], *, size: int, cap: float, seed: int) -> Ranking:
    supports = np.array([entry.supports for entry in entries], dtype=np.int64)
    rejects = np.array([entry.rejects for entry in entries], dtype=np.int64)
    lots = np.array([lot(seed, entry.external_id) for entry in entries], dtype=np.int64)
    net = np.asarray(net_support(supports, rejects, cap)).round(9)
    drawn = shortlist(net, supports, lots, size)

    keys = list(zip(net[drawn.order].tolist(), supports[drawn.order].tolist(), strict=True))
    places = []
    for index, entry in enumerate(entries[i] for i in drawn.order):
        place = Place(
            **entry._asdict(),
            exposure=entry.supports + entry.neutrals + entry.rejects,
            net=_plain(keys[index][0]),
            rank=index + 1,
            shortlisted=index < drawn.size,
            tie=_tie(keys, index),
        )
        places.append(place)
    return Ranking(places, drawn.decided_by)


def _tie(keys: list[tuple[float, int]], index: int) -> str:
    neighbours = keys[max(index - 1, 0) : index] + keys[index + 1 : index + 2]
    if keys[index] in neighbours:
        return "lot"
    return "supports" if any(net == keys[index][0] for net, _ in neighbours) else ""


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number
