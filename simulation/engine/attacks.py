"""What attackers have done by the time the first citizen arrives."""

import numpy as np

from ranking.feeds import Standing
from simulation.parameters import Attack, CommentFlood, EarlyRejects
from simulation.pools import Pool


def opening_standing(pool: Pool, attack: Attack | None) -> Standing:
    exposure, rejects, supports, comments = np.zeros((4, pool.proposals), dtype=np.int32)
    match attack:
        case CommentFlood():
            comments[pool.weakest(attack.targets)] += attack.comments
        case EarlyRejects():
            # A reject is a rating, so it is exposure too. The supports that a gate would ask are left out.
            rejects[pool.best(attack.targets)] += attack.identities
            exposure += rejects
    return Standing(exposure, rejects, supports, comments, pool.submitted.astype(np.int32))
