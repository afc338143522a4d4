"""The Method of Equal Shares (Peters, Pierczyński and Skowron 2021) for one size of share, counted exactly."""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ranking.funding._tally import Project, Tally


class Offer(NamedTuple):
    """How a project's supporters would split its cost."""

    payment: Fraction  # the largest
    effective_votes: Fraction
    drained: list[int]  # the blocs that have less than the payment, and give all that they have


class Turn(NamedTuple):
    winner: Project | None  # None in the last turn, when nothing is affordable
    offers: dict[Project, Offer | None]  # of those that had a chance; None if the supporters have too little


class Purses:
    """What one voter of each bloc has left. Whole numbers over one denominator sort far faster than fractions."""

    def __init__(self, tally: Tally, share: Fraction) -> None:
        self.sizes = tally.sizes
        self.denominator = lcm(share.denominator, *(project.cost.denominator for project in tally.candidates))
        self.money = [self._whole(share)] * len(tally.sizes)

    def offer(self, project: Project) -> Offer | None:
        owed, payers = self._whole(project.cost), project.votes
        poorest_first = sorted(project.blocs, key=self.money.__getitem__)
        for place, bloc in enumerate(poorest_first):
            if self.money[bloc] * payers >= owed:
                payment = Fraction(owed, payers * self.denominator)
                effective_votes = project.cost / payment if payment else Fraction(payers)
                return Offer(payment, effective_votes, poorest_first[:place])
            owed -= self.money[bloc] * self.sizes[bloc]
            payers -= self.sizes[bloc]
        return None

    def bill(self, project: Project, payment: Fraction) -> list[tuple[int, int]]:
        """What each bloc would pay in all, over the denominator as it is afterwards."""
        most = self._refined_for(payment)
        return [
            (bloc, min(money, most) * self.sizes[bloc])
            for bloc in project.blocs
            if (money := self.money[bloc])
        ]

    def pay(self, project: Project, payment: Fraction) -> None:
        most = self._refined_for(payment)
        for bloc in project.blocs:
            self.money[bloc] = max(self.money[bloc] - most, 0)

    def _refined_for(self, amount: Fraction) -> int:
        """Widen the denominator until the amount is whole."""
        if (finer := (amount * self.denominator).denominator) > 1:
            self.denominator *= finer
            self.money = [money * finer for money in self.money]
        return self._whole(amount)

    def _whole(self, amount: Fraction) -> int:
        return amount.numerator * self.denominator // amount.denominator


def turns(tally: Tally, purses: Purses) -> Iterator[Turn]:
    """Fund the affordable project with the most effective votes, and repeat. A turn is yielded before it is paid."""
    # Effective votes only fall as money is spent, so a project's last figure bounds its next.
    at_most = {project: Fraction(project.votes) for project in tally.candidates}
    while True:
        offers: dict[Project, Offer | None] = {}
        winner, best = None, Offer(Fraction(0), Fraction(0), [])
        for project in sorted(at_most, key=at_most.__getitem__, reverse=True):
            if at_most[project] < best.effective_votes:
                break
            offer = offers[project] = purses.offer(project)
            if offer is None:
                del at_most[project]
                continue
            at_most[project] = offer.effective_votes
            if winner is None or (offer.effective_votes, winner.precedence) > (
                best.effective_votes,
                project.precedence,
            ):
                winner, best = project, offer
        yield Turn(winner, offers)
        if winner is None:
            return
        purses.pay(winner, best.payment)
        del at_most[winner]
