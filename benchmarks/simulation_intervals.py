"""How often the 95% intervals hold the truth.

    python benchmarks/simulation_intervals.py [ELECTION.pb …]

For the adjusted score, that is the score at a far larger turnout. For the jury it is the count of everybody's
full ballots, modelled or real. The citizens follow neither rule's own model, so this tries them on data that
they did not assume.
"""

import sys
from pathlib import Path

import numpy as np

from ranking.adjusted import Adjusted, adjusted_support
from ranking.estimated import estimate
from simulation.engine import Round
from simulation.measuring.full_ballots import supporters
from simulation.model.parameters import Behaviour, Population, Rules
from simulation.model.pools import synthetic_pool
from simulation.playing.replay import played
from simulation.scenario.files import load

RULES = Rules(feed="fairfeed_floor", reject_rate=0.1, shortlist="adjusted")
JURY = Rules(feed="fairfeed_jury", reject_rate=0.1, shortlist="estimated")
JURY_SEEDS = range(6000, 6030)
SEEDS = range(5000, 5005)
TURNOUTS, LARGE_TURNOUT = (200, 1000, 7134), 400_000


def scores(topics: int, citizens: int, seed: int) -> Adjusted:
    """A seed draws the same proposals at every turnout."""
    pool = synthetic_pool(Population(topics=topics, citizens=citizens), seed)
    round = Round(pool, Behaviour(), RULES, seed + citizens)
    round.play_until(citizens)
    return adjusted_support(round.feed_counts(), pool.proposals)


def held_of_top(round: Round, truth: np.ndarray) -> tuple[float, float]:
    """The share of intervals that hold the truth, in the true top 40 and in the estimated one."""
    found = estimate(round.evidence())
    held = (found.low <= truth) & (truth <= found.high)
    return held[np.argsort(-truth)[:40]].mean(), held[np.argsort(-found.supporters)[:40]].mean()


def modelled(citizens: int, seed: int) -> tuple[float, float]:
    pool = synthetic_pool(Population(citizens=citizens), seed)
    round = Round(pool, Behaviour(), JURY, seed)
    round.play_until(citizens)
    return held_of_top(round, supporters(pool, Behaviour()))


def report(name: str, shares: list[tuple[float, float]]) -> None:
    of_true, of_estimated = np.mean(shares, axis=0)
    print(f"Jury, {name}: {of_true:.1%} of the true top 40, {of_estimated:.1%} of the estimated top 40")


def main() -> None:
    for citizens in TURNOUTS:
        report(f"{citizens} modelled citizens", [modelled(citizens, seed) for seed in JURY_SEEDS])
    for path in map(Path, sys.argv[1:]):
        scenario = load("jury_replay", path)
        case = next(case for case in scenario.cases[0] if case.rules.shortlist == "estimated")
        for entry in ("uniform", "by_reach"):
            rounds = (
                played(scenario.election, case, seed, entry, scenario.voters_per_proposal)
                for seed in JURY_SEEDS
            )
            report(
                f"{path.stem}, {entry}",
                [held_of_top(each, each.arrivals.approved.sum(axis=0)) for each in rounds],
            )
    for topics in (10, 60):
        truths = np.array([scores(topics, LARGE_TURNOUT, seed).score for seed in SEEDS])
        best = truths >= np.sort(truths)[:, [-20]]
        for citizens in TURNOUTS:
            _, low, high, *_ = np.stack([scores(topics, citizens, seed) for seed in SEEDS], axis=1)
            held = (low <= truths) & (truths <= high)
            print(
                f"Adjusted, {topics} topics, {citizens:5} citizens: {held.mean():.1%}; "
                f"of the 20 best {held[best].mean():.0%}"
            )


if __name__ == "__main__":
    main()
