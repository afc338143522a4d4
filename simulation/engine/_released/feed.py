"""`simulation.engine.feed`, for either form of `Feed`."""

from typing import Any

from numba.extending import overload

from simulation.engine import _feed
from simulation.engine._feed import *  # noqa: F403
from simulation.engine._released import first_feed
from simulation.engine._released.forms import Feed as Feed  # type: ignore[assignment]
from simulation.engine._released.forms import Room as Room
from simulation.engine.compiler import OPTIONS


def open_feed(feed: Any) -> Any:  # type: ignore[no-redef]
    return _dealer(feed._fields).open_feed(feed)


def next_card(feed: Any, wide: bool, position: int) -> Any:  # type: ignore[no-redef]
    return _dealer(feed._fields).next_card(feed, wide, position)


def _dealer(fields: tuple[str, ...]) -> Any:
    return _feed if "room" in fields else first_feed


@overload(open_feed, jit_options=OPTIONS)
def _open_feed(feed):  # type: ignore[no-untyped-def]  # Numba compares it with the lambda
    chosen = _dealer(feed.fields).open_feed
    return lambda feed: chosen(feed)


@overload(next_card, jit_options=OPTIONS)
def _next_card(feed, wide, position):  # type: ignore[no-untyped-def]
    chosen = _dealer(feed.fields).next_card
    return lambda feed, wide, position: chosen(feed, wide, position)
