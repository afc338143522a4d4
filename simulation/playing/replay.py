"""A real election played again: each voter enters by a proposal that she approved, and supports what she approved."""

import numpy as np

from simulation import engine
from simulation.elections.pabulib import Election
from simulation.elections.replay_terms import top_size, turnout
from simulation.measuring.full_ballots import agreement, top_ten_kept
from simulation.measuring.metrics import REPLAYED, measure
from simulation.model.interests import Interests, Signals
from simulation.model.parameters import Behaviour, Population
from simulation.model.pools import Pool, draw_budgets
from simulation.scenario import Case

REPLAY_STREAM = 3


def replay(
    election: Election,
    case: Case,
    seed: int,
    entry: str | None = None,
    voters_per_proposal: float | None = None,
) -> tuple[engine.Outcome, dict[str, float]]:
    round = played(election, case, seed, entry, voters_per_proposal)
    outcome, pool = round.outcome(), round.pool
    to_find = int(round.arrivals.approved.sum()) - pool.citizens
    values = measure(pool, outcome, round.rules) | {
        "supports_found": int(outcome.visits.supports.sum()) / max(to_find, 1),
        "top_agreement": agreement(outcome.shortlist, election.approved.sum(axis=0)),
        "top_ten_kept": top_ten_kept(outcome.shortlist, election.approved.sum(axis=0)),
    }
    return outcome, {name: values[name] for name in REPLAYED}


def played(
    election: Election,
    case: Case,
    seed: int,
    entry: str | None = None,
    voters_per_proposal: float | None = None,
) -> engine.Round:
    """The seed draws who takes part and in which order, each voter's entry and how far she reads."""
    rng = np.random.default_rng([seed, REPLAY_STREAM])
    approved = election.approved[rng.permutation(election.voters)[: turnout(election, voters_per_proposal)]]
    entries = _by_reach(approved, case.population, rng) if entry == "by_reach" else _uniform(approved, rng)
    pool = _pool(entries, election.proposals, case.population, rng)
    size = top_size(election, case.rules)
    rules = case.rules.model_copy(update={"reject_rate": 0.0, "shortlist_size": size})
    behaviour = Behaviour(mean_cards=case.behaviour.mean_cards)
    round = engine.Round(pool, behaviour, rules, seed, _interests(election, pool), approved)
    round.play_until(pool.citizens)
    return round


def _uniform(approved: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    counts = approved.sum(axis=1)
    return np.asarray(approved.nonzero()[1][counts.cumsum() - counts + rng.integers(counts)])


def _by_reach(approved: np.ndarray, population: Population, rng: np.random.Generator) -> np.ndarray:
    """As when some authors campaign: of the proposals that she approved, the first to reach her brings her."""
    reach = 1 + rng.pareto(population.reach_shape, len(approved.T))
    voter, proposal = approved.nonzero()
    waits = rng.exponential(size=len(proposal)) / np.asarray(reach)[proposal]
    counts = approved.sum(axis=1)
    return np.asarray(proposal[np.lexsort((waits, voter))[counts.cumsum() - counts]])


def _pool(entry: np.ndarray, proposals: int, population: Population, rng: np.random.Generator) -> Pool:
    """What ballots do not tell is zero. It decides nothing, and no metric that rests on it is reported."""
    voters = len(entry)
    quality, divisiveness, reach = np.zeros((3, proposals))
    topic, submitted = np.zeros((2, proposals), dtype=np.int64)
    budget = draw_budgets(population, voters, rng)
    return Pool(quality, divisiveness, reach, topic, submitted, entry, budget, np.zeros(voters))


def _interests(election: Election, pool: Pool) -> Interests:
    categories = election.categories
    has_topic = np.array([(categories == topic).any(axis=1) for topic in range(max(categories.max(), 0) + 1)])
    signals = Signals(np.ascontiguousarray(categories[pool.entry]), np.empty((pool.citizens, 0), np.int16))
    return Interests(has_topic, signals, signals)
