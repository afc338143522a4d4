"""Where the compiled loop keeps what it works out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking.feeds import Standing
from simulation.engine.machine import BLOCK
from simulation.engine.state import CEILING, Lottery
from simulation.model.pools import Pool


class Room(NamedTuple):
    """Working space with a place for every proposal, since compiled code allocates nothing."""

    wanted: NDArray[np.uint32]
    wanted_keys: NDArray[np.int64]
    all_keys: NDArray[np.int64]  # filled up to whole blocks
    block_keys: NDArray[np.int64]  # the highest of each block, so that finding a card reads one block only
    spare_keys: NDArray[np.int64]
    met_by: NDArray[np.int64]  # the last citizen to meet it
    everything: NDArray[np.uint32]  # 0, 1, 2, …
    least_seen: NDArray[np.uint32]
    spare_ids: NDArray[np.uint32]
    leads: NDArray[np.bool_]
    notes: NDArray[np.int64]
    gathered: Standing
    lottery: Lottery  # the round's

    @classmethod
    def of(cls, pool: Pool, lottery: Lottery | None = None) -> "Room":
        size = pool.proposals

        def keys(count: int) -> NDArray[np.int64]:
            return np.full(-(-count // BLOCK) * BLOCK, np.iinfo(np.int64).min)

        wanted, *lists = np.tile(np.arange(size, dtype=np.uint32), (4, 1))
        tables = keys(size + BLOCK), keys(size), keys(-(-size // BLOCK)), keys(size), np.full(size, -1)
        return cls._make(
            (
                wanted,
                *tables,
                *lists,
                np.zeros(size, bool),
                np.zeros(CEILING + 1, np.int64),
                Standing(*np.zeros((5, size), np.int32)),
                lottery or Lottery.even(size),
            )
        )
