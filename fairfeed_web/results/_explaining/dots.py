"""A comparison as two heaps of dots. They show what decided, so the one behind never has more."""

from itertools import count
from typing import NamedTuple

from fairfeed_web.results._explaining.comparing import EXPECTATIONS, Cause, Comparison
from fairfeed_web.results._explaining.wording import told_apart
from fairfeed_web.results._figures import DECIMALS
from fairfeed_web.results.counting import Place

MOST, IN_A_ROW, STEP = 100, 10, 10


class Dot(NamedTuple):
    x: int
    y: int
    kind: str  # "full", "guessed", "lost" or "empty"


class Heap(NamedTuple):
    place: Place
    number: str
    dots: list[Dot]


class Picture(NamedTuple):
    shows: str  # "share", "expected", "supports" or "points"
    heaps: list[Heap]
    unit: float = 1  # what one dot stands for

    @property
    def height(self) -> int:
        return max((dot.y + STEP // 2 for heap in self.heaps for dot in heap.dots), default=STEP)

    @property
    def kinds(self) -> set[str]:
        return {dot.kind for heap in self.heaps for dot in heap.dots}


def picture_of(comparison: Comparison) -> Picture:
    places, sides = [side.place for side in comparison.sides], comparison.sides
    if comparison.cause is Cause.SHARE:
        shares = [float(MOST * side.share.fraction) for side in sides]
        dots = [_dots(MOST, full=share) for share in shares]
        return Picture("share", list(map(Heap, places, told_apart(shares), dots)))
    if comparison.cause in EXPECTATIONS:
        rates = [MOST * side.rate for side in sides]
        dots = [_dots(MOST, guessed=rate) for rate in rates]
        return Picture("expected", list(map(Heap, places, told_apart(rates), dots)))
    if comparison.cause in (Cause.UNSUPPORTED, Cause.ROOM, Cause.TIE_SUPPORTS):
        shows, amounts = "supports", [(float(place.supports), 0.0) for place in places]
    else:
        shows, amounts = "points", [(side.points, side.lost) for side in sides]
    is_fine = shows == "points" and comparison.rule == "adjusted"
    unit = _unit(max(kept + lost for kept, lost in amounts), 0.1 if is_fine else 1)
    dots = [
        _dots(
            IN_A_ROW,
            full=(min(kept, place.supports) if comparison.rule == "estimated" else kept) / unit,
            guessed=kept / unit,
            lost=(kept + lost) / unit,
        )
        for place, (kept, lost) in zip(places, amounts, strict=True)
    ]
    decimals = DECIMALS[comparison.rule] if shows == "points" else 0
    numbers = told_apart([kept for kept, _ in amounts], decimals)
    return Picture(shows, list(map(Heap, places, numbers, dots)), unit)


def _unit(largest: float, least: float) -> float:
    units = (least * step * 10.0**power for power in count() for step in (1, 2, 5))
    return next(unit for unit in units if largest <= MOST * unit)


def _dots(least: int, **ends: float) -> list[Dot]:
    """`ends` says up to which dot each kind goes."""
    kinds: list[str] = []
    for kind, end in (ends | {"empty": least}).items():
        kinds += [kind] * (round(end) - len(kinds))
    return [
        Dot(STEP * (index % IN_A_ROW) + STEP // 2, STEP * (index // IN_A_ROW) + STEP // 2, kind)
        for index, kind in enumerate(kinds)
    ]
