"""The paper's rule and voters as a researcher would write them in NumPy: the yardstick for speed."""

import math

import numpy as np

from simulation.model.pools import Pool


def cross_cutting_votes(pool: Pool, seed: int, reject_rate: float) -> float:
    dice = np.random.default_rng(seed)
    exposure, supports, rejects = np.zeros((3, pool.proposals))
    for entry, budget, threshold in zip(pool.entry, pool.budget, pool.threshold, strict=True):
        exposure[entry] += 1
        supports[entry] += 1
        match = np.where(pool.topic == pool.topic[entry], 1, 0.3)
        score = match + 0.5 * (exposure < exposure.mean() / 2) - 1.5 * rejects / (rejects.max() + 1)
        score += 1e-6 * dice.random(pool.proposals)
        score[entry] = -math.inf
        credit = 1
        for position, card in enumerate(np.argsort(-score)[:budget]):
            exposure[card] += 1
            relevance, divisiveness = pool.quality[card] * match[card], pool.divisiveness[card]
            attention = 1 / (1 + 0.15 * position)
            fit = 1 / (1 + np.exp(5 * (threshold - relevance)))
            if dice.random() < fit * (1 - divisiveness / 2) * attention:
                supports[card] += 1
                credit += 1
            elif credit >= 2 and dice.random() < reject_rate * divisiveness * (1 - relevance) * attention:
                rejects[card] += 1
                credit -= 2
    return float(supports.sum() / pool.citizens - 1)
