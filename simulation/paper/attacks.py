"""How many verified identities it takes to change a shortlist. They add their ratings to the final counts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking.gate import SUPPORTS_PER_REJECT
from ranking.shortlist import SIZE, net_support, shortlist
from simulation.paper.experiments import Runs

RUNS_AVERAGED = 8
CONTENDERS = slice(SIZE, 60)  # ranks 21 to 60
RIVALS = slice(10, SIZE)  # ranks 11 to 20
TARGETS = 8
MAX_IDENTITIES = 2000


class Tally(NamedTuple):
    supports: NDArray[np.float64]
    rejects: NDArray[np.float64]

    def order(self) -> NDArray[np.intp]:
        lots = np.arange(len(self.supports))
        return shortlist(net_support(self.supports, self.rejects), self.supports, lots).order

    def after(self, identities: int, ballot: "Tally") -> "Tally":
        return Tally(self.supports + identities * ballot.supports, self.rejects + identities * ballot.rejects)


def tallies(runs: Runs) -> Iterator[Tally]:
    """The paper attacks the mean of eight runs, so each eight give one observation."""
    for start in range(0, len(runs.rows), RUNS_AVERAGED):
        batch = slice(start, start + RUNS_AVERAGED)
        yield Tally(runs.supports[batch].mean(axis=0), runs.rejects[batch].mean(axis=0))


def identities_to_seat(tally: Tally, quality: NDArray[np.float64], *, with_rejects: bool) -> float:
    """The median over the weakest of the proposals that just missed the shortlist."""
    order = tally.order()
    contenders = order[CONTENDERS]
    costs = []
    for target in contenders[np.argsort(quality[contenders], kind="stable")[:TARGETS]]:
        ballot = seating_ballot(len(order), target, order[RIVALS] if with_rejects else order[:0])
        seated = (n for n in range(MAX_IDENTITIES) if target in tally.after(n, ballot).order()[:SIZE])
        costs.append(next(seated, MAX_IDENTITIES))
    return float(np.median(costs))


def seating_ballot(proposals: int, target: int, rivals: NDArray[np.intp]) -> Tally:
    """What one identity casts. The supports that its rejects cost are spread evenly over the rest."""
    forced = max(SUPPORTS_PER_REJECT * len(rivals) - 1, 0)
    ballot = Tally(np.full(proposals, forced / (proposals - len(rivals) - 1)), np.zeros(proposals))
    ballot.supports[target], ballot.supports[rivals], ballot.rejects[rivals] = 1, 0, 1
    return ballot


def displaced(tally: Tally, identities: int) -> int:
    """How many proposals leave the shortlist when each identity rejects all of it."""
    chosen = tally.order()[:SIZE]
    ballot = Tally(np.zeros_like(tally.supports), np.zeros_like(tally.rejects))
    ballot.rejects[chosen] = 1
    return len(np.setdiff1d(chosen, tally.after(identities, ballot).order()[:SIZE]))


def identities_to_displace_half(tally: Tally) -> int:
    """`MAX_IDENTITIES` if no smaller number does it, which the cap on rejects makes possible."""
    return next((n for n in range(MAX_IDENTITIES) if displaced(tally, n) >= SIZE // 2), MAX_IDENTITIES)
