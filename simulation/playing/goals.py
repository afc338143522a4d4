"""Whether an attack reaches its goal, and with how few identities."""

from collections.abc import Callable
from functools import cache

import numpy as np

from simulation import engine
from simulation.engine.attacks import aim_of
from simulation.model.parameters import Behaviour, Campaign, Displacing, Rules, Seating
from simulation.model.pools import Pool


def attacked(
    pool: Pool, behaviour: Behaviour, rules: Rules, seed: int
) -> tuple[engine.Outcome, dict[str, float]]:
    """The attacked round and its `ATTACK_METRICS`. After a search, it is the round with the number found."""
    attack = rules.attack
    if not isinstance(attack, Campaign):
        return engine.run(pool, behaviour, rules, seed), {}
    calm = engine.run_calm(pool, behaviour, rules, seed)
    aim = aim_of(pool, rules, attack, calm.shortlist)

    @cache
    def outcome(identities: int) -> engine.Outcome:
        sized = rules.model_copy(update={"attack": attack.model_copy(update={"identities": identities})})
        return engine.run(pool, behaviour, sized, seed, calm=calm)

    def reached(identities: int) -> bool:
        end = outcome(identities)
        if isinstance(attack, Seating):
            return aim.backed[0] in end.shortlist
        if isinstance(attack, Displacing):
            return bool(np.isin(aim.rejected, end.shortlist).mean() <= 1 - attack.loss)
        before, after = (each.feed_views[np.concatenate(aim)].sum() for each in (calm, end))
        return bool(after < before and after <= (1 - attack.loss) * before)

    if attack.search_up_to is None:
        return outcome(attack.identities), {"goal_reached": float(reached(attack.identities))}
    needed = fewest(reached, attack.search_up_to)
    return outcome(needed), {"goal_reached": float(reached(needed)), "identities_needed": float(needed)}


def fewest(enough: Callable[[int], bool], cap: int) -> int:
    """A number that is enough when one fewer is not, by doubling and then halving. `cap` if none is found."""
    too_few, trial = -1, 0
    while not enough(trial):
        if trial == cap:
            return cap
        too_few, trial = trial, min(max(2 * trial, 1), cap)
    while trial - too_few > 1:
        middle = (too_few + trial) // 2
        too_few, trial = (too_few, middle) if enough(middle) else (middle, trial)
    return trial
