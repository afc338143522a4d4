"""The count of Equal Shares that is kept, with where the money of each project's supporters went."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

from ranking.funding._equal_shares import Purses, turns
from ranking.funding._greedy import note_tie
from ranking.funding._money import cents
from ranking.funding._outcome import Reason, Verdict
from ranking.funding._tally import Project, Tally


def equal_shares(tally: Tally, share: Fraction) -> tuple[list[Project], dict[str, Verdict]]:
    """The winners, and each candidate's verdict."""
    purses, ties = Purses(tally, share), []
    winners: list[Project] = []
    verdicts: dict[str, Verdict] = {}
    # What the supporters of each project not yet funded had at the start, and after each winner.
    balances = {project: [share * project.votes] for project in tally.candidates}
    approved: list[list[int]] = [[] for _ in tally.sizes]
    for project in tally.candidates:
        for bloc in project.blocs:
            approved[bloc].append(project.precedence)

    for winner, offers in turns(tally, purses):
        if winner is None or (won := offers[winner]) is None:
            break
        verdicts[winner.id] = winner.verdict(
            Reason.FUNDED,
            payment=cents(won.payment),
            effective_votes=cents(won.effective_votes),
            **_account(balances.pop(winner), winners),
        )
        winners.append(winner)
        level = [
            rival for rival, offer in offers.items() if offer and offer.effective_votes == won.effective_votes
        ]
        ties += [(winner, rival) for rival in sorted(level, key=lambda rival: rival.precedence)]

        paid = [0] * len(tally.projects)
        for bloc, amount in purses.bill(winner, won.payment):
            for precedence in approved[bloc]:
                paid[precedence] += amount
        for project, balance in balances.items():
            balance.append(balance[-1] - Fraction(paid[project.precedence], purses.denominator))

    for project, balance in balances.items():
        verdicts[project.id] = project.verdict(Reason.TOO_LITTLE_LEFT, **_account(balance, winners))
    for winner, rival in ties:
        if rival in balances:
            note_tie(verdicts, winner, rival)
    return winners, verdicts


def _account(balance: list[Fraction], winners: list[Project]) -> dict[str, Any]:
    """The balances are rounded and the payments are their differences, so that the parts add up."""
    rounded = [amount.numerator * 100 // amount.denominator for amount in balance]
    paid_to = tuple(
        (winner.id, cents(Fraction(before - after, 100)))
        for winner, (before, after) in zip(winners, pairwise(rounded), strict=True)
        if before > after
    )
    return {"had": cents(balance[0]), "paid_to": paid_to, "kept": cents(balance[-1])}
