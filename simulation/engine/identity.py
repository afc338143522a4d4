"""An attacker's identity is a citizen: it rates a proposal once, pays the gate, and gets the live feed."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking import gate
from ranking.order import Candidates, rank
from simulation.engine.state import policy_of
from simulation.parameters import MAX_SIGNALS, Rules

if TYPE_CHECKING:
    from simulation.engine import Round

Proposals = NDArray[np.intp]


class Ballot(NamedTuple):
    """One identity's ratings. No proposal is in two of the lists, and the most important come first."""

    backed: Proposals
    paid: Proposals  # supports that the gate forced on her; always given by link
    rejected: Proposals
    neutral: Proposals


def price(rules: Rules, supports: int, rejects: int) -> int:
    """The further supports that the gate asks for these rejects."""
    to_pay_for = {"d21": rejects, "unlock": min(rejects, 1), "none": 0}[rules.gate]
    return gate.supports_missing(supports, to_pay_for, rules.supports_per_reject)


def cast(round: "Round", ballot: Ballot, feed_seed: int | None = None) -> None:
    """By each proposal's link, or with a `feed_seed` as the cards come up in her feed."""
    if price(round.rules, len(ballot.backed) + len(ballot.paid), len(ballot.rejected)):
        raise ValueError("The gate does not allow this ballot.")
    seen = np.concatenate(ballot) if feed_seed is None else _read(round, ballot, feed_seed)
    round.standing.exposure[seen] += 1
    round.standing.supports[np.concatenate([ballot.backed, ballot.paid])] += 1
    round.standing.rejects[ballot.rejected] += 1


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
    cards = rank(policy.rule, candidates, round.standing, policy.weights, seed=seed, count=len(ids)).places
    cards = cards[: np.flatnonzero(hunted[cards]).max(initial=-1) + 1]

    if positions := round.records.views_at.shape[1]:
        cells = cards, np.minimum(np.arange(len(cards)), positions - 1), wanted[cards].astype(np.intp)
        round.records.views_at[cells] += 1
        round.records.supports_at[cells] += backed[cards]
    return np.concatenate([ballot.paid, cards])
