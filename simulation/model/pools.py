"""Pools: the proposals of a round and the citizens who will come to it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulation.model.parameters import Population

PAPER_SEED = 42
PAPER_TOPICS = (6, 0, 1, 0, 9, 2, 6, 5, 8, 1, 6, 0, 7, 3)  # of Munich's ten funded and four vetoed proposals


class Pool(NamedTuple):
    """Funded proposals come first, then vetoed ones, then the rest. Citizens are in order of arrival."""

    # For each proposal
    quality: NDArray[np.float64]
    divisiveness: NDArray[np.float64]
    reach: NDArray[np.float64]
    topic: NDArray[np.int64]
    submitted: NDArray[np.int64]
    # For each citizen
    entry: NDArray[np.int64]  # the proposal that brought her; its topic is her interest
    budget: NDArray[np.int64]  # the cards that she reads under fixed browsing
    threshold: NDArray[np.float64]

    @property
    def proposals(self) -> int:
        return len(self.quality)

    @property
    def citizens(self) -> int:
        return len(self.entry)

    def check(self) -> None:
        """Compiled code does not check its indices, so a pool put together by hand must be checked first."""
        if any(len(a) != self.proposals for a in (self.divisiveness, self.reach, self.topic, self.submitted)):
            raise ValueError("The pool's arrays for proposals differ in length.")
        if any(len(array) != self.citizens for array in (self.budget, self.threshold)):
            raise ValueError("The pool's arrays for citizens differ in length.")
        if np.any((self.entry < 0) | (self.entry >= self.proposals)):
            raise ValueError("A citizen enters by a proposal that is not in the pool.")

    def best(self, number: int) -> NDArray[np.intp]:
        return np.argsort(-self.quality, kind="stable")[:number]

    def weakest(self, number: int) -> NDArray[np.intp]:
        return np.argsort(self.quality, kind="stable")[:number]


class _Proposal(NamedTuple):
    quality: float
    topic: int
    submitted: int
    reach: float
    divisiveness: float


def paper_pool(population: Population) -> Pool:
    """With the default population, the very pool behind the paper's figures."""
    return _draw(population, np.random.default_rng(PAPER_SEED), np.array(PAPER_TOPICS) % population.topics)


def synthetic_pool(population: Population, seed: int) -> Pool:
    """A fresh pool from the same distributions."""
    rng = np.random.default_rng(seed)
    calibrated = len(population.funded_votes) + population.vetoed
    return _draw(population, rng, rng.choice(population.topics, calibrated, p=_topic_chances(population)))


def _draw(population: Population, rng: np.random.Generator, calibrated_topics: NDArray[np.int64]) -> Pool:
    """The order of the draws is the paper's: changing it would give another pool."""
    calibrated = _calibrated(population, rng, calibrated_topics)[: population.proposals]
    chances = _topic_chances(population)
    others = [_ordinary(population, rng, chances) for _ in range(population.proposals - len(calibrated))]
    quality, topic, submitted, reach, divisiveness = map(np.array, zip(*calibrated, *others, strict=True))
    if correlation := population.quality_reach_correlation:
        # A stream of its own, so that pools that differ only in correlation share every other draw.
        rest = slice(len(calibrated), None)
        reach[rest] = _paired(reach[rest], quality[rest], correlation, rng.spawn(1)[0])

    size = population.citizens
    entry = rng.choice(population.proposals, size, p=reach / reach.sum())
    budget = draw_budgets(population, size, rng)
    threshold = rng.normal(population.threshold_mean, population.threshold_sd, size)
    threshold = threshold.clip(population.threshold_min, population.threshold_max)
    return Pool(quality, divisiveness, reach, topic, submitted, entry, budget, threshold)


def draw_budgets(population: Population, citizens: int, rng: np.random.Generator) -> NDArray[np.int64]:
    return np.minimum(rng.geometric(population.budget_stop_chance, citizens), population.budget_max)


def _calibrated(population: Population, rng: np.random.Generator, topics: NDArray) -> list[_Proposal]:
    """The proposals whose outcome is known: the funded, then the vetoed."""
    votes = sorted(population.funded_votes, reverse=True)
    qualities = (population.funded_quality_min, population.funded_quality_max)
    proposals = []
    for index, topic in enumerate(np.resize(topics, len(votes) + population.vetoed)):
        day, reach = _day(population, rng), _reach(population, rng)
        if index < len(votes):
            quality = float(np.interp(votes[index], (votes[-1], votes[0]), qualities))
            divisiveness = rng.beta(population.funded_divisiveness_alpha, population.funded_divisiveness_beta)
        else:
            quality, reach = population.vetoed_quality, reach * population.vetoed_reach
            divisiveness = rng.uniform(population.vetoed_divisiveness_min, population.vetoed_divisiveness_max)
        proposals.append(_Proposal(quality, topic, day, reach, divisiveness))
    return proposals


def _ordinary(population: Population, rng: np.random.Generator, chances: NDArray | None) -> _Proposal:
    return _Proposal(
        quality=rng.beta(population.quality_alpha, population.quality_beta),
        submitted=_day(population, rng),
        topic=rng.choice(population.topics, p=chances),
        reach=_reach(population, rng),
        divisiveness=rng.beta(population.divisiveness_alpha, population.divisiveness_beta),
    )


def _day(population: Population, rng: np.random.Generator) -> int:
    return int(rng.integers(population.submission_days))


def _reach(population: Population, rng: np.random.Generator) -> float:
    return rng.pareto(population.reach_shape) + 1


def _topic_chances(population: Population) -> NDArray[np.float64] | None:
    shares = population.topic_shares
    return None if shares is None else np.array(shares) / sum(shares)


def _paired(reach: NDArray, quality: NDArray, correlation: float, rng: np.random.Generator) -> NDArray:
    """The same reaches, dealt out again so that their ranks go with those of quality (a Gaussian copula)."""
    merit = np.sort(rng.standard_normal(len(quality)))[_ranks(quality)]
    luck = rng.standard_normal(len(quality))
    return np.sort(reach)[_ranks(correlation * merit + np.sqrt(1 - correlation**2) * luck)]


def _ranks(values: NDArray) -> NDArray[np.intp]:
    return values.argsort(kind="stable").argsort()
