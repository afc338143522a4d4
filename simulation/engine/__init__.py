"""One simulated round. `run` is the way in; `loop` has what happens, and `voter` the paper's equations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking.order import lot
from ranking.shortlist import net_support, shortlist
from simulation.engine.attacks import opening_standing
from simulation.engine.loop import play
from simulation.engine.state import Arrivals, Visits, policy_of, topics_of
from simulation.engine.voter import Voter
from simulation.parameters import Behaviour, Rules
from simulation.pools import Pool


class Outcome(NamedTuple):
    # For each proposal, with entries and attacks
    exposure: NDArray[np.int64]
    supports: NDArray[np.int64]
    rejects: NDArray[np.int64]
    comments: NDArray[np.int64]
    feed_views: NDArray[np.int64]  # the exposure that citizens' feeds gave it
    lots: NDArray[np.int64]  # settle ties on the shortlist
    visits: Visits
    shortlist: NDArray[np.intp]  # best first


def run(pool: Pool, behaviour: Behaviour, rules: Rules, seed: int) -> Outcome:
    """Runs with the same pool and seed share their lots and dice, so that only their rules set them apart."""
    pool.check()
    seeds = np.random.default_rng(seed).integers(2**63, size=pool.citizens + 1, dtype=np.uint64)
    adaptive = behaviour.browsing == "adaptive"
    budget = np.full(pool.citizens, behaviour.adaptive_max_cards) if adaptive else pool.budget
    arrivals = Arrivals(seeds[1:], np.minimum(budget, pool.proposals - 1), adaptive)
    voter = Voter(*(getattr(behaviour, name) for name in Voter._fields))

    standing = opening_standing(pool, rules.attack)
    outside_feed = standing.exposure + np.bincount(pool.entry, minlength=pool.proposals)
    visits = Visits(*np.zeros((len(Visits._fields), pool.citizens), dtype=np.int32))
    keys = np.empty(pool.proposals, dtype=np.int64), np.empty(pool.proposals, dtype=np.int64)
    play(pool, topics_of(pool), arrivals, voter, policy_of(rules), standing, visits, keys)

    exposure, rejects, supports, comments, _ = (counts.astype(np.int64) for counts in standing)
    lots = lot(seeds[0], np.arange(pool.proposals))
    result = shortlist(net_support(supports, rejects, rules.reject_cap), supports, lots, rules.shortlist_size)
    return Outcome(
        exposure, supports, rejects, comments, exposure - outside_feed, lots, visits, result.chosen
    )
