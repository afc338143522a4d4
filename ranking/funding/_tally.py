"""An election arranged for counting: by project, and in an order that does not depend on how it was given."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranking.funding._election import Election
from ranking.funding._money import decimal
from ranking.funding._outcome import Reason, Tie, Verdict
from ranking.lots import public_lot


@dataclass(frozen=True, eq=False)
class Project:
    id: str
    cost: Fraction
    votes: int
    blocs: list[int]  # those that approved it
    precedence: int  # the lower wins a tie

    def verdict(self, reason: Reason, **facts: Any) -> Verdict:
        return Verdict(self.id, decimal(self.cost), self.votes, reason, **facts)

    def tie_with(self, other: "Project") -> Tie:
        if self.cost != other.cost:
            return Tie.COST
        return Tie.VOTES if self.votes != other.votes else Tie.LOT


def cost_of(projects: Iterable[Project]) -> Fraction:
    return sum((project.cost for project in projects), Fraction(0))


class Tally:
    """A *bloc* is the voters who cast the same ballot. They always have the same money, so they are counted once."""

    def __init__(self, election: Election) -> None:
        ballots = Counter(tuple(sorted(set(ballot))) for ballot in election.ballots if ballot)
        self.budget = Fraction(election.budget)
        self.voters = election.electorate
        self.sizes = list(ballots.values())  # of each bloc

        blocs: dict[str, list[int]] = {id: [] for id in election.costs}
        for bloc, ballot in enumerate(ballots):
            for id in ballot:
                blocs[id].append(bloc)
        votes = {id: sum(map(self.sizes.__getitem__, blocs[id])) for id in blocs}
        for_ties = sorted(
            blocs, key=lambda id: (election.costs[id], -votes[id], -public_lot(election.seed, id), id)
        )
        projects = [
            Project(id, Fraction(election.costs[id]), votes[id], blocs[id], precedence)
            for precedence, id in enumerate(for_ties)
        ]
        self.projects = sorted(projects, key=lambda project: (-project.votes, project.precedence))
        self.candidates = [
            project for project in self.projects if project.votes >= max(election.threshold, 1)
        ]

    @cached_property
    def supporters(self) -> dict[Project, NDArray[np.intp]]:
        """Each candidate's voters one by one, numbered from 0."""
        bloc_of = np.repeat(np.arange(len(self.sizes)), self.sizes)
        found = {}
        for project in self.candidates:
            approves = np.zeros(len(self.sizes), dtype=bool)
            approves[project.blocs] = True
            found[project] = np.flatnonzero(approves[bloc_of])
        return found
