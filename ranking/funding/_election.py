"""What is counted."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import StrEnum

from ranking.funding._money import AMOUNTS, Amount, is_amount


class Rule(StrEnum):
    GREEDY = "greedy"
    GREEDY_NO_SKIP = "greedy-no-skip"
    EQUAL_SHARES = "equal-shares"


class InvalidElection(ValueError):
    """Its message names the cause, and is fit to show."""


@dataclass(frozen=True)
class Election:
    costs: Mapping[str, Amount]  # by project id
    ballots: Collection[Collection[str]]  # the ids that each voter approved
    budget: Amount
    seed: int = 0  # of the lot
    threshold: int = 0  # the fewest votes with which a project can win
    voters: int | None = None  # if there are more than ballots; the others approved nothing

    def __post_init__(self) -> None:
        if not is_amount(self.budget):
            raise InvalidElection(f"The budget must be {AMOUNTS}.")
        for project, cost in self.costs.items():
            if not is_amount(cost):
                raise InvalidElection(f"The cost of project {project!r} must be {AMOUNTS}.")
        if self.threshold < 0:
            raise InvalidElection("The threshold cannot be negative.")
        if self.electorate < len(self.ballots):
            raise InvalidElection(
                f"There are {len(self.ballots):,} ballots, but only {self.voters:,} voters."
            )
        if unknown := set().union(*self.ballots) - self.costs.keys():
            raise InvalidElection(f"A ballot approves {min(unknown)!r}, which is not among the projects.")

    @property
    def electorate(self) -> int:
        """How many voters share the budget."""
        return len(self.ballots) if self.voters is None else self.voters
