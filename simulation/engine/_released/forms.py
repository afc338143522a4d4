"""`Feed` and `Room` had other fields in release 1. Each name makes whichever form it is given the fields of."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload
from numpy.typing import NDArray

from ranking import feeds
from simulation.engine import _feed, _room
from simulation.engine.state import Topics


class FirstFeed(NamedTuple):
    rule: feeds.FeedRule
    weights: feeds.Weights
    standing: feeds.Standing
    pool: feeds.Pool
    least_exposure: int  # no proposal has fewer views
    seed: np.uint64
    entry: int
    wanted: NDArray[np.uint32]
    avoids: NDArray[np.int16]
    topics: Topics
    wanted_keys: NDArray[np.int64]
    all_keys: NDArray[np.int64]


class FirstRoom(NamedTuple):
    wanted: NDArray[np.uint32]
    wanted_keys: NDArray[np.int64]
    all_keys: NDArray[np.int64]


class OneOf(type):
    """Stands for both of its `FORMS`, today's first. Numba allows a named tuple only one list of fields."""

    FORMS: tuple[Any, Any]

    def __call__(cls, *values: Any, **named: Any) -> Any:
        today, first = cls.FORMS
        return (first if len(values) + len(named) == len(first._fields) else today)(*values, **named)

    def __instancecheck__(cls, thing: object) -> bool:
        return isinstance(thing, cls.FORMS)

    def __getattr__(cls, name: str) -> Any:
        today, first = cls.FORMS
        return getattr(today if hasattr(today, name) else first, name)


class Feed(metaclass=OneOf):
    FORMS = _feed.Feed, FirstFeed


class Room(metaclass=OneOf):
    FORMS = _room.Room, FirstRoom


def _let_compiled_code_make(kind: OneOf, form: Any) -> None:
    """Numba wants each parameter by name, so the source is put together, as `namedtuple` does with its own."""
    fields = ", ".join(form._fields)
    overload(kind)(
        eval(f"lambda {fields}: lambda {fields}: form({fields})", {"__name__": __name__, "form": form})
    )


for _kind in (Feed, Room):
    for _form in _kind.FORMS:
        _let_compiled_code_make(_kind, _form)
