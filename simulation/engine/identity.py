"""An attacker's identity is a citizen: it rates a proposal once, pays the gate, and gets the live feed."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking import gate, hints
from ranking.estimated import COUNTED_CARDS
from ranking.feeds import draws_cards, named
from ranking.order import Candidates, Jury, rank
from simulation.engine.state import LATE, OTHER, WANTED, policy_of
from simulation.model.parameters import MAX_SIGNALS, Rules

if TYPE_CHECKING:
    from simulation.engine import Round

Proposals = NDArray[np.intp]


class Ballot(NamedTuple):
    """One identity's ratings. No proposal is in two of the lists, and the most important come first."""

    backed: Proposals
    paid: Proposals  # supports that the gate forced on her; always given by link
    rejected: Proposals
    neutral: Proposals


class Share(NamedTuple):
    """Her part of the group's work on the hints."""

    link: int | None = None  # the proposal that brings her
    card: int | None = None  # the one that her signals aim at


def price(rules: Rules, supports: int, rejects: int) -> int:
    """The further supports that the gate asks for these rejects."""
    to_pay_for = {"d21": rejects, "unlock": min(rejects, 1), "none": 0}[rules.gate]
    return gate.supports_missing(supports, to_pay_for, rules.supports_per_reject)


def faces_juries(rules: Rules) -> bool:
    """Whether her first cards are all that she needs of the feed. The adjusted score reads every card."""
    return draws_cards(named(rules.feed)) and rules.shortlist != "adjusted"


def cast(
    round: "Round", ballot: Ballot, feed_seed: int | None = None, wants: Proposals | None = None
) -> None:
    """By each proposal's link, or with a `feed_seed` as the cards come up in her feed.

    Where cards are drawn, she can only choose which targets she `wants` on her first cards.
    """
    _require_gate(round.rules, ballot)
    round.admit_identity()
    seen = np.concatenate(ballot)
    if feed_seed is not None and faces_juries(round.rules):
        seen = _sit_on_juries(round, ballot, feed_seed, wants)
    elif feed_seed is not None:
        seen = _read(round, ballot, feed_seed)
    _count(round, ballot, seen)


def cast_bounded(round: "Round", ballot: Ballot, seed: int | None, share: Share, route: str) -> None:
    """As `cast`, where `ranking.hints` says which of her ratings are hints.

    By "topics" she wants just the topic of her `share`, and takes the cards that her lot deals. By "feed" her first
    signals name that one proposal, and she avoids her other targets until she has had her draws.
    """
    _require_gate(round.rules, ballot)
    round.admit_identity()
    ids, ways = np.arange(round.pool.proposals), np.full(round.pool.proposals, -1)
    targeted, supported = (
        np.isin(ids, np.concatenate([ballot.backed, *ballot[2:]])),
        np.isin(ids, np.concatenate(ballot[:2])),
    )
    # She cannot have both for one proposal, and a card says more than a link.
    entered = (ids == share.link) & (route in ("link", "draws") or share.link != share.card)
    if seed is not None:
        by_topic = route == "topics" and share.card is not None
        named_one = (ids == share.card) & (route == "feed")
        wanted = round.pool.topic == round.pool.topic[share.card] if by_topic else named_one
        candidates = Candidates(ids, wanted, targeted & ~wanted & (not by_topic), entered)
        setting = named(round.rules.feed), candidates, round.standing, policy_of(round.rules).weights
        ranked = rank(*setting, seed=seed, count=COUNTED_CARDS, lottery=Jury(round.lottery.ends))
        is_wide = hints.is_wide(int(wanted.sum()), len(ids))
        conduct = hints.Conduct(by_topic, False, by_link=int(entered.sum()), has_wide_choice=is_wide)
        for position, (card, number) in enumerate(zip(ranked.places, ranked.draws, strict=True)):
            ordinary = (WANTED if wanted[card] else OTHER) if hints.card_is_hint(position, conduct) else LATE
            ways[card] = ordinary if number is None else number
    ways[(ways < 0) & (targeted | supported) & ~entered] = LATE
    met = np.flatnonzero(ways >= 0)
    round.lottery.views[met, ways[met]] += 1
    round.lottery.supports[met, ways[met]] += supported[met]
    _count(round, ballot, np.flatnonzero((ways >= 0) | entered))


def _require_gate(rules: Rules, ballot: Ballot) -> None:
    if price(rules, len(ballot.backed) + len(ballot.paid), len(ballot.rejected)):
        raise ValueError("The gate does not allow this ballot.")


def _count(round: "Round", ballot: Ballot, seen: Proposals) -> None:
    round.standing.exposure[seen] += 1
    round.standing.supports[np.concatenate([ballot.backed, ballot.paid])] += 1
    round.standing.rejects[ballot.rejected] += 1


def _sit_on_juries(round: "Round", ballot: Ballot, seed: int, wants: Proposals | None) -> Proposals:
    """She takes every counted draw before she rates a target, so that none is used up. Returns all that she rated.

    Meanwhile she avoids her targets, and is neutral on whatever else comes. Having seen her draws, she changes
    her signals and fills her counted ordinary cards with those that she `wants`, which moves their hints. She
    is granted all of these cards, even reserved ones. The rest of her ballot goes by link.
    """
    ids = np.arange(round.pool.proposals)
    nothing, targeted, supported = np.zeros((3, len(ids)), dtype=bool)
    targeted[np.concatenate([ballot.backed, ballot.rejected, ballot.neutral])] = True
    supported[ballot.backed] = supported[ballot.paid] = True

    policy = policy_of(round.rules)
    setting = (
        named(round.rules.feed),
        Candidates(ids, nothing, targeted, nothing),
        round.standing,
        policy.weights,
    )
    ranked = rank(*setting, seed=seed, count=COUNTED_CARDS, lottery=Jury(round.lottery.ends))
    ways = np.full(len(ids), -1)
    ways[ranked.places] = [OTHER if number is None else number for number in ranked.draws]
    if wants is not None:
        ordinary = np.flatnonzero(ways == OTHER)
        chosen = wants[np.isin(ways[wants], (-1, OTHER))][: len(ordinary)]
        ways[ordinary[: len(chosen)]] = -1
        ways[chosen] = WANTED
    cards = np.flatnonzero(ways >= 0)
    round.lottery.views[cards, ways[cards]] += 1
    round.lottery.supports[cards, ways[cards]] += supported[cards]
    return np.flatnonzero(targeted | supported | (ways >= 0))


def _read(round: "Round", ballot: Ballot, seed: int) -> Proposals:
    """She reads until all her targets have come up, and is neutral on the rest. Returns all that she rated.

    Her signals name single proposals. She wants her rivals and avoids those she backs, since the adjusted
    score expects most of an early, wanted card and least of a late one.
    """
    ids, opposed = np.arange(round.pool.proposals), np.concatenate([ballot.rejected, ballot.neutral])
    wanted, avoided, rated, backed, hunted = np.zeros((5, len(ids)), dtype=bool)
    wanted[opposed[:MAX_SIGNALS]] = avoided[ballot.backed[:MAX_SIGNALS]] = rated[ballot.paid] = True
    backed[ballot.backed] = hunted[ballot.backed] = hunted[opposed] = True

    policy, candidates = policy_of(round.rules), Candidates(ids, wanted, avoided, rated)
    lottery = Jury(round.lottery.ends) if round.lottery.ends.size else None
    ranked = rank(
        named(round.rules.feed),
        candidates,
        round.standing,
        policy.weights,
        seed=seed,
        count=len(ids),
        lottery=lottery,
    )
    cards = ranked.places[: np.flatnonzero(hunted[ranked.places]).max(initial=-1) + 1]

    if lottery:
        for position, (card, number) in enumerate(zip(cards, ranked.draws, strict=False)):
            ordinary = WANTED if wanted[card] else OTHER
            way = LATE if position >= COUNTED_CARDS else ordinary if number is None else number
            round.lottery.views[card, way] += 1
            round.lottery.supports[card, way] += backed[card]

    if positions := round.records.views_at.shape[1]:
        cells = cards, np.minimum(np.arange(len(cards)), positions - 1), wanted[cards].astype(np.intp)
        round.records.views_at[cells] += 1
        round.records.supports_at[cells] += backed[cards]
    return np.concatenate([ballot.paid, cards])
