"""How often the adjusted score's 95% interval holds the score that a far larger turnout gives the proposal.

    python benchmarks/simulation_intervals.py

The simulated citizens do not follow the score's own model, so this tries it on data that it did not assume.
"""

import numpy as np

from ranking.adjusted import Adjusted, adjusted_support
from simulation.engine import Round
from simulation.parameters import Behaviour, Population, Rules
from simulation.pools import synthetic_pool

RULES = Rules(feed="fairfeed_floor", reject_rate=0.1, shortlist="adjusted")
SEEDS = range(5000, 5005)
TURNOUTS, LARGE_TURNOUT = (200, 1000, 7134), 400_000


def scores(topics: int, citizens: int, seed: int) -> Adjusted:
    """A seed draws the same proposals at every turnout."""
    pool = synthetic_pool(Population(topics=topics, citizens=citizens), seed)
    round = Round(pool, Behaviour(), RULES, seed + citizens)
    round.play_until(citizens)
    return adjusted_support(round.feed_counts(), pool.proposals)


def main() -> None:
    for topics in (10, 60):
        truths = np.array([scores(topics, LARGE_TURNOUT, seed).score for seed in SEEDS])
        best = truths >= np.sort(truths)[:, [-20]]
        for citizens in TURNOUTS:
            _, low, high, *_ = np.stack([scores(topics, citizens, seed) for seed in SEEDS], axis=1)
            held = (low <= truths) & (truths <= high)
            print(
                f"{topics} topics, {citizens:5} citizens: {held.mean():.1%}; of the 20 best {held[best].mean():.0%}"
            )


if __name__ == "__main__":
    main()
