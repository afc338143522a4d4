"""A whole round, with its attack if it has one."""

from collections.abc import Callable

from simulation.engine import attacks
from simulation.engine.round import Round
from simulation.model.interests import Interests
from simulation.model.outcome import Outcome, reject_share
from simulation.model.parameters import RATE_STEPS, Behaviour, Campaign, Rules
from simulation.model.pools import Pool


def run(
    pool: Pool,
    behaviour: Behaviour,
    rules: Rules,
    seed: int,
    interests: Interests | None = None,
    *,
    calm: Outcome | None = None,
    rank_all: bool = False,
) -> Outcome:
    """Runs with the same pool and seed share their lots and dice, so that only their rules set them apart.

    `calm` is the result of `run_calm`, from a caller who has it already. `rank_all` shortlists everything
    at the end, while the lot still aims at the shortlist's real size.
    """
    if (share := rules.target_reject_share) is not None:

        def at(rate: float) -> Outcome:
            settled = rules.model_copy(update={"reject_rate": rate, "target_reject_share": None})
            return run(pool, behaviour, settled, seed, interests, calm=calm, rank_all=rank_all)

        return _nearest(share, at)
    round = Round(pool, behaviour, rules, seed, interests)
    if attack := rules.attack:
        forecast = pool.best(pool.proposals)
        if isinstance(attack, Campaign) and attack.aims_at_shortlist:
            forecast = (calm or run_calm(pool, behaviour, rules, seed, interests)).shortlist
        round.play_until(attacks.moment(pool, attack))
        attacks.strike(round, attack, forecast)
    round.play_until(pool.citizens)
    return round.outcome(pool.proposals if rank_all else None)


def run_calm(
    pool: Pool, behaviour: Behaviour, rules: Rules, seed: int, interests: Interests | None = None
) -> Outcome:
    """The same round with no attack, and with every proposal on its shortlist, so that it ranks them all."""
    return run(pool, behaviour, rules.model_copy(update={"attack": None}), seed, interests, rank_all=True)


def _nearest(share: float, run_at: Callable[[float], Outcome]) -> Outcome:
    """The run whose reject share is nearest to `share`, by bisection of the reject rate."""
    low, high = 0.0, 1.0
    runs = [run_at(high if share else low)]
    if reject_share(runs[0].visits) > share:
        for _ in range(RATE_STEPS):
            middle = (low + high) / 2
            runs.append(run_at(middle))
            low, high = (middle, high) if reject_share(runs[-1].visits) < share else (low, middle)
    return min(runs, key=lambda outcome: abs(reject_share(outcome.visits) - share))
