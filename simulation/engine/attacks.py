"""What attackers aim at, and when. They know each proposal's quality, and how the round would end without them."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from simulation.engine.identity import Ballot, Proposals, Share, cast, cast_bounded, faces_juries, price
from simulation.model.parameters import (
    Attack,
    Campaign,
    CommentFlood,
    Displacing,
    EarlyRejects,
    NeutralRatings,
    Rules,
    Seating,
)
from simulation.model.pools import Pool

if TYPE_CHECKING:
    from simulation.engine import Round

NONE = np.empty(0, dtype=np.intp)
ATTACK_STREAM = 2


class Aim(NamedTuple):
    backed: Proposals = NONE
    rejected: Proposals = NONE
    neutral: Proposals = NONE


def moment(pool: Pool, attack: Attack) -> int:
    """How many citizens come before the attackers."""
    return round(attack.after * pool.citizens) if isinstance(attack, Campaign) else 0


def strike(round: "Round", attack: Attack, forecast: Proposals) -> None:
    """`forecast` is every proposal, from the likeliest winner to the least likely."""
    if isinstance(attack, CommentFlood):
        round.standing.comments[round.pool.weakest(attack.targets)] += attack.comments
        return
    # Only ratings from the feed move the adjusted score or an estimated rate. Elsewhere a link does as much.
    suited = "feed" if attack.aims_at_shortlist and round.rules.shortlist == "adjusted" else "link"
    route = attack.route or ("feed" if round.rules.shortlist == "estimated" else suited)
    on_juries = route != "link" and faces_juries(round.rules)
    rng = np.random.default_rng([round.seed, ATTACK_STREAM])
    aim = aim_of(round.pool, round.rules, attack, forecast)
    for member, ballot in enumerate(ballots(aim, round.rules, forecast, attack.identities)):
        seed = int(rng.integers(2**63)) if route == "feed" or on_juries else None
        if round.rules.hints == "bounded" and faces_juries(round.rules):
            cast_bounded(round, ballot, seed, _share(aim, attack, member), route)
        else:
            cast(round, ballot, seed, _wants(aim, attack, rng) if route == "feed" and on_juries else None)


def _focus(aim: Aim, attack: Campaign) -> tuple[Proposals, Proposals]:
    """The targets whose hints matter most: those to lift, and those to lower."""
    if isinstance(attack, Displacing):
        needed = math.ceil(attack.loss * len(aim.rejected))
        return aim.backed[:needed], (aim.rejected if attack.focus == "cut" else aim.rejected[::-1])[:needed]
    return aim.backed, np.concatenate(aim[1:])


def _wants(aim: Aim, attack: Campaign, rng: np.random.Generator) -> Proposals:
    """In the order in which she fills her few cards that count."""
    lifted, lowered = _focus(aim, attack)
    if isinstance(attack, Displacing):
        return rng.permutation(np.concatenate([lifted, lowered]))
    return np.concatenate([lifted, rng.permutation(lowered)])


def _share(aim: Aim, attack: Campaign, member: int) -> Share:
    """Each member has one link and one card of her own choosing, so the group deals its targets out in turn."""
    lifted, lowered = _focus(aim, attack)
    if isinstance(attack, Seating):  # its rivals are many, and its favourite's rate is what holds it back
        return Share(link=int(lifted[0]), card=int(lifted[0]))
    link, card = (
        int(targets[member % len(targets)]) if len(targets) else None for targets in (lifted, lowered)
    )
    return Share(link, card)


def aim_of(pool: Pool, rules: Rules, attack: Attack, forecast: Proposals) -> Aim:
    size = rules.shortlist_size
    winners = forecast[:size][::-1]  # the easiest to unseat first
    match attack:
        case EarlyRejects():
            return Aim(rejected=pool.best(attack.targets))
        case NeutralRatings():
            return Aim(neutral=pool.best(attack.targets))
        case Displacing():
            runners_up = forecast[size:][: price(rules, 0, len(winners))]
            return Aim(runners_up if attack.spend == "runners_up" else NONE, winners)
        case Seating():
            favourite = pool.weakest(pool.proposals)[[round(attack.quantile * (pool.proposals - 1))]]
            return Aim(favourite, winners[winners != favourite][: attack.rivals])
    return Aim()


def ballots(aim: Aim, rules: Rules, forecast: Proposals, identities: int) -> Iterator[Ballot]:
    """Forced supports go round the hopeless half of the pool, so that they lift nothing.

    In a pool too small to pay for every reject, the rest become neutral ratings.
    """
    others = forecast[~np.isin(forecast, np.concatenate(aim))][::-1]
    rejects = len(aim.rejected)
    while (due := price(rules, len(aim.backed), rejects)) > len(others):
        rejects -= 1
    hopeless = others[: max(len(others) // 2, due)]
    neutral = np.concatenate([aim.rejected[rejects:], aim.neutral])
    for identity in range(identities):
        paid = hopeless.take(np.arange(due) + identity * due, mode="wrap")
        yield Ballot(aim.backed, paid, aim.rejected[:rejects], neutral)
