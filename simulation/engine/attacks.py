"""What attackers do, and when."""

from ranking.feeds import Standing
from simulation.parameters import Attack, CommentFlood, EarlyRejects
from simulation.pools import Pool


def moment(pool: Pool, attack: Attack) -> int:
    """How many citizens come before the attackers."""
    return round(attack.after * pool.citizens) if isinstance(attack, EarlyRejects) else 0


def strike(pool: Pool, attack: Attack, standing: Standing) -> None:
    match attack:
        case CommentFlood():
            standing.comments[pool.weakest(attack.targets)] += attack.comments
        case EarlyRejects():
            # A reject is a rating, so it is exposure too. The supports that a gate would ask are left out.
            standing.rejects[pool.best(attack.targets)] += attack.identities
            standing.exposure[pool.best(attack.targets)] += attack.identities
