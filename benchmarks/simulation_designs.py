"""Two other ways to hold the floor, against the paper's rule and `fairfeed_floor` on the same pools and dice.

    python benchmarks/simulation_designs.py

The two exist only here. Both waive the penalty under the floor, and offer every fifth card to the least-seen
proposal under 1.1 times the floor. Browsing is fixed, with ten topics, the D21 gate and reject rate 0.1.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ranking import exposure, gate
from ranking.shortlist import net_support, shortlist
from simulation import engine
from simulation.engine import voter as model
from simulation.engine.voter import REJECT, SUPPORT, Voter, roll
from simulation.model.parameters import Behaviour, EarlyRejects, Population, Rules
from simulation.model.pools import Pool, synthetic_pool

NOISY, FORGIVING = "noise and a small penalty", "rejects under the floor never count"
SEEDS = range(5000, 5040)
RATE, ATTACKERS, NEVER = 0.1, 3, -1


@njit
def play(pool: Pool, voter: Voter, seeds: NDArray, noisy: bool, targets: NDArray, attack_at: int) -> NDArray:
    tallies = np.zeros((5, len(pool.quality)))
    seen, supports, rejects, counted, feed_views = tallies[0], tallies[1], tallies[2], tallies[3], tallies[4]
    for citizen, entry in enumerate(pool.entry):
        seed = seeds[citizen]
        seen[entry] += 1
        supports[entry] += 1
        floor = exposure.floor(seen.mean(), 3.0)
        if citizen == attack_at:
            counted[targets] += ATTACKERS * (seen[targets] >= floor)
            rejects[targets] += ATTACKERS
            seen[targets] += ATTACKERS

        lots = np.array([roll(seed, 0, proposal) for proposal in range(len(seen))])
        match, low = np.where(pool.topic == pool.topic[entry], 1.0, 0.3), seen < floor
        penalty = 0.4 * rejects / (rejects + 200) if noisy else 0.6 * counted / (counted.max() + 1)
        score = match + 0.5 * low - ~low * penalty + (0.4 if noisy else 1e-6) * lots
        need = seen + lots / 2
        score[entry], need[entry] = -np.inf, np.inf
        her_supports, her_rejects = 1, 0
        for rank in range(pool.budget[citizen]):
            card = need.argmin() if rank % 5 == 4 and need.min() < 1.1 * floor else score.argmax()
            score[card], need[card] = -np.inf, np.inf
            seen[card] += 1
            feed_views[card] += 1
            relevance, divisiveness = pool.quality[card] * match[card], pool.divisiveness[card]
            fit, attention = (
                model.fit(voter, relevance, pool.threshold[citizen]),
                model.attention(voter, rank),
            )
            opposed = roll(seed, REJECT, card) < model.reject_chance(RATE, relevance, divisiveness, attention)
            if roll(seed, SUPPORT, card) < model.support_chance(voter, fit, divisiveness, attention):
                her_supports += 1
                supports[card] += 1
            elif opposed and gate.holds(her_supports, her_rejects + 1, gate.SUPPORTS_PER_REJECT):
                her_rejects += 1
                rejects[card] += 1
                counted[card] += not low[card]
    return tallies


def measure(design: str, pool: Pool, seed: int, after: float | None) -> tuple[float, ...]:
    """Coverage, cross-cutting votes, quality of the net shortlist, and feed views of the ten best."""
    attack = None if after is None else EarlyRejects(identities=ATTACKERS, after=after)
    if design in (NOISY, FORGIVING):
        round = engine.Round(pool, Behaviour(), Rules(), seed)
        attack_at = NEVER if after is None else int(after * pool.citizens)
        tallies = play(pool, round.voter, round.arrivals.seed, design == NOISY, pool.best(10), attack_at)
        seen, supports, rejects, _, feed_views = tallies
        chosen = shortlist(net_support(supports, rejects), supports, round.lots).chosen
    else:
        end = engine.run(pool, Behaviour(), Rules(feed=design, reject_rate=RATE, attack=attack), seed)
        seen, supports, feed_views, chosen = end.exposure, end.supports, end.feed_views, end.shortlist
    votes = supports.sum() / pool.citizens - 1
    return exposure.coverage(seen), votes, pool.quality[chosen].mean(), feed_views[pool.best(10)].mean()


def main() -> None:
    pools = {seed: synthetic_pool(Population(), seed) for seed in SEEDS}
    print(f"{'':36} least coverage  votes  quality  views lost: at opening, after a tenth")
    for design in ("fairfeed", NOISY, FORGIVING, "fairfeed_floor"):
        calm, *attacked = (
            np.array([measure(design, pool, seed, after) for seed, pool in pools.items()])
            for after in (None, 0.0, 0.1)
        )
        _, votes, quality, views = calm.mean(axis=0)
        lost = ", ".join(f"{1 - runs[:, -1].mean() / views:.0%}" for runs in attacked)
        print(f"{design:36} {calm[:, 0].min():14.1%} {votes:6.2f} {quality:8.3f}  {lost}")


if __name__ == "__main__":
    main()
