"""The ballot box: everything that a count starts from, and the seal's document for it."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Sum

from fairfeed_web.results.sealing import sealed
from fairfeed_web.rounds.models import Access
from fairfeed_web.rounds.record.states import TIMES, plain
from fairfeed_web.voting.models import Ballot, Project, Vote
from ranking import funding

FORMAT = "fairfeed-vote-seal-1"


class Counted(NamedTuple):
    receipt: str
    chosen: tuple[str, ...]  # the projects' numbers, without the withdrawn
    on_paper: bool


@dataclass
class Box:
    vote: Vote
    projects: dict[str, Project]  # by number, with the withdrawn
    ballots: list[Counted]  # by receipt, which is random
    simulated: bool

    @classmethod
    def of(cls, vote: Vote) -> "Box":
        projects = {each.proposal.external_id: each for each in vote.projects.select_related("proposal")}
        numbers = {project.pk: number for number, project in projects.items() if not project.is_withdrawn}
        rows = list(
            Ballot.objects.filter(vote=vote).counted().values_list("receipt", "chosen", "batch", "simulated")
        )
        ballots = [
            Counted(
                receipt,
                tuple(sorted(numbers[pk] for pk in Ballot.unpack(chosen) if pk in numbers)),
                bool(batch),
            )
            for receipt, chosen, batch, _ in rows
        ]
        return cls(vote, projects, sorted(ballots), any(row[-1] for row in rows))

    @cached_property
    def election(self) -> funding.Election:
        return funding.Election(
            costs={number: each.price for number, each in self.projects.items() if not each.is_withdrawn},
            ballots=[ballot.chosen for ballot in self.ballots],
            budget=self.vote.funds,
            seed=self.vote.round.lot_seed,
            threshold=self.vote.threshold,
        )

    def contents(self) -> dict[str, Any]:
        """What the seal holds of it. It names proposals by number, and has none of their text."""
        vote, round = self.vote, self.vote.round
        on_paper = [ballot for ballot in self.ballots if ballot.on_paper]
        entered = vote.paper_batches.aggregate(
            all=Sum("size", default=0), without_code=Sum("without_code", default=0)
        )
        return {
            "shortlist": dict(
                round.seals.values("version", "sha256").get(version=vote.shortlist_version or 0)
            ),
            "times": {name: plain(getattr(vote.window, name)) for name in TIMES},
            "rules": {name: plain(getattr(vote, name)) for name in Vote.RULES} | {"lot_seed": round.lot_seed},
            "costs": {number: plain(project.cost) for number, project in self.projects.items()},
            "withdrawn": sorted(number for number, project in self.projects.items() if project.is_withdrawn),
            "turnout": {
                "ballots": len(self.ballots),
                "on_paper": len(on_paper),
                "without_code": entered["without_code"],
                "set_aside": entered["all"] - len(on_paper),
                "verified": round.access != Access.GUEST,
                "simulated": self.simulated,
            },
            "paper_votes": dict(Counter(number for ballot in on_paper for number in ballot.chosen)),
            "ballots": sealed.fingerprint(self.ballots),
        }

    def document(self, outcome: funding.Outcome) -> str:
        round = self.vote.round
        named = {"format": FORMAT, "round": round.slug, "currency": round.currency}
        return sealed.canonical(named | self.contents() | {"outcome": funding.as_json(outcome)})
