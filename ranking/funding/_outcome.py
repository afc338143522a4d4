"""What a count finds. Costs and their sums are exact. Voters' money is rounded down to two places."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from ranking.funding._election import Rule


class Reason(StrEnum):
    FUNDED = "funded"
    NO_VOTES = "no-votes"
    BELOW_THRESHOLD = "below-threshold"
    DID_NOT_FIT = "did-not-fit"  # it cost more than `left`
    COUNT_STOPPED = "count-stopped"  # before its turn, at `stopped_at`
    TOO_LITTLE_LEFT = "too-little-left"  # its supporters `had` enough or not, and `kept` less than it costs


class Tie(StrEnum):
    """What broke a tie."""

    COST = "cost"
    VOTES = "votes"
    LOT = "lot"


@dataclass(frozen=True)
class Verdict:
    """Why one project won or lost. A fact that does not bear on it is None or empty."""

    id: str
    cost: Decimal
    votes: int
    reason: Reason
    # Only where a tie parted a winner from a loser. Each of the two names the other.
    tie: Tie | None = None
    tied_with: str | None = None

    # By a greedy rule:
    left: Decimal | None = None  # of the budget, at its turn
    stopped_at: str | None = None

    # By Equal Shares, for its supporters together. `had` is the sum of `paid_to` and `kept`.
    had: Decimal | None = None  # at the start
    paid_to: tuple[tuple[str, Decimal], ...] = ()  # other winners, in the order of funding
    kept: Decimal | None = None  # at a winner's turn, or for a loser at the end
    payment: Decimal | None = None  # the most that one supporter paid for this winner
    effective_votes: Decimal | None = None  # of a winner: its cost divided by that payment

    @property
    def funded(self) -> bool:
        return self.reason is Reason.FUNDED


@dataclass(frozen=True)
class Comparison:
    """How many voters have more approved winners under one rule than under the other."""

    prefer_equal_shares: int
    prefer_greedy: int
    taken: Rule


@dataclass(frozen=True)
class Outcome:
    rule: Rule  # as asked for; `decided_by` differs if the comparison took the greedy outcome
    budget: Decimal
    spent: Decimal
    voters: int
    threshold: int
    funded: tuple[str, ...]  # in the order of funding
    verdicts: dict[str, Verdict]  # of every project by its id, most votes first
    first_share: Decimal | None = None  # the budget divided by the voters, if Equal Shares decided
    share: Decimal | None = None  # what Add1 raised it to
    stride: int = 1  # above 1 if the bound on work made Add1 leave out shares: its longest step
    comparison: Comparison | None = None

    @property
    def decided_by(self) -> Rule:
        return self.comparison.taken if self.comparison else self.rule
