"""A real election played again: each voter enters by a proposal that she approved, and supports what she approved."""

import numpy as np

from simulation import engine
from simulation.interests import Interests, Signals
from simulation.metrics import REPLAYED, measure
from simulation.pabulib import Election
from simulation.parameters import Behaviour, Population
from simulation.pools import Pool, draw_budgets
from simulation.replay_terms import top_size
from simulation.scenario import Case

REPLAY_STREAM = 3


def replay(election: Election, case: Case, seed: int) -> tuple[engine.Outcome, dict[str, float]]:
    """The seed draws the order of arrival, each voter's entry and how far she reads."""
    rng = np.random.default_rng([seed, REPLAY_STREAM])
    approved = election.approved[rng.permutation(election.voters)]
    pool = _pool(approved, case.population, rng)
    size = top_size(election, case.rules)
    rules = case.rules.model_copy(update={"reject_rate": 0.0, "shortlist_size": size})
    behaviour = Behaviour(mean_cards=case.behaviour.mean_cards)
    round = engine.Round(pool, behaviour, rules, seed, _interests(election, pool), approved)
    round.play_until(pool.citizens)
    outcome = round.outcome()

    votes = approved.sum(axis=0)
    values = measure(pool, outcome, rules) | {
        "supports_found": float(outcome.visits.supports.sum() / (votes.sum() - election.voters)),
        "top_agreement": float(np.mean(votes[outcome.shortlist] >= np.sort(votes)[-size])),
    }
    return outcome, {name: values[name] for name in REPLAYED}


def _pool(approved: np.ndarray, population: Population, rng: np.random.Generator) -> Pool:
    """What ballots do not tell is zero. It decides nothing, and no metric that rests on it is reported."""
    voters, proposals = approved.shape
    counts = approved.sum(axis=1)
    entry = approved.nonzero()[1][counts.cumsum() - counts + rng.integers(counts)]
    quality, divisiveness, reach = np.zeros((3, proposals))
    topic, submitted = np.zeros((2, proposals), dtype=np.int64)
    budget = draw_budgets(population, voters, rng)
    return Pool(quality, divisiveness, reach, topic, submitted, entry, budget, np.zeros(voters))


def _interests(election: Election, pool: Pool) -> Interests:
    categories = election.categories
    has_topic = np.array([(categories == topic).any(axis=1) for topic in range(max(categories.max(), 0) + 1)])
    signals = Signals(np.ascontiguousarray(categories[pool.entry]), np.empty((pool.citizens, 0), np.int16))
    return Interests(has_topic, signals, signals)
