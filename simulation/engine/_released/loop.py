"""`simulation.engine.loop`, for either form of `Room` and of `Policy`."""

from typing import Any

from ranking.feeds import rule_of
from simulation.engine import _loop, _room
from simulation.engine._loop import *  # noqa: F403
from simulation.engine._released.feed import Feed, Room, next_card, open_feed  # noqa: F401
from simulation.engine.state import NONSENSE, _traits_of


class _Play:
    """In all else it is the compiled function."""

    def __call__(
        self,
        pool: Any,
        topics: Any,
        arrivals: Any,
        voter: Any,
        policy: Any,
        standing: Any,
        records: Any,
        room: Any,
        start: int,
        stop: int,
    ) -> None:
        if not policy.kernel:  # release 1's had six fields
            policy = policy._replace(**_traits_of(rule_of(policy.rule)))
        # Release 1's room remembered nothing, so that one could serve many rounds.
        fresh = _room.Room.of(pool, getattr(room, "lottery", None))
        policy = policy._replace(rule=int(policy.rule))
        _loop.play(pool, topics, arrivals, voter, policy, standing, records, fresh, start, stop)
        if isinstance(room, _room.Room):
            room.notes[NONSENSE] += fresh.notes[NONSENSE]

    def __getattr__(self, name: str) -> Any:
        return getattr(_loop.play, name)


play = _Play()
