"""The sealed result of a final vote: the one source of its pages, its API and its files."""

import json
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds.models import Proposal, Round
from fairfeed_web.voting.casting import as_receipt
from fairfeed_web.voting.models import Ballot, Project, Step, Vote, VoteSeal
from ranking import funding


class NotPublished(Refusal):
    code = "results_not_published"
    status = 403


class BeingCounted(NotPublished):
    code = "being_counted"
    headers = {"Retry-After": "10"}


class Turnout(NamedTuple):
    ballots: int
    on_paper: int
    without_code: int  # of those on paper
    set_aside: int  # paper ballots whose code had voted online, or was revoked
    verified: bool
    simulated: bool

    @property
    def online(self) -> int:
        return self.ballots - self.on_paper


class Row(NamedTuple):
    project: Project
    verdict: funding.Verdict
    paper_votes: int

    @property
    def proposal(self) -> Proposal:
        return self.project.proposal


@dataclass(frozen=True)
class Result:
    vote: Vote
    outcome: funding.Outcome
    turnout: Turnout
    paper_votes: dict[str, int]

    @property
    def round(self) -> Round:
        return self.vote.round

    @property
    def left(self) -> Decimal:
        return self.outcome.budget - self.outcome.spent

    @property
    def is_by_shares(self) -> bool:
        return self.outcome.decided_by == funding.Rule.EQUAL_SHARES

    @cached_property
    def projects(self) -> dict[str, Project]:
        listed = self.vote.projects.select_related("proposal").prefetch_related("proposal__topics", "updates")
        return {project.proposal.external_id: project for project in listed}

    @cached_property
    def rows(self) -> dict[str, Row]:
        """By number, most votes first, without the withdrawn."""
        return {
            number: Row(self.projects[number], verdict, self.paper_votes.get(number, 0))
            for number, verdict in self.outcome.verdicts.items()
        }

    @cached_property
    def winners(self) -> list[Row]:
        return [row for row in self.rows.values() if row.verdict.funded]

    @cached_property
    def losers(self) -> list[Row]:
        return [row for row in self.rows.values() if not row.verdict.funded]

    @property
    def withdrawn(self) -> list[Project]:
        return [project for project in self.projects.values() if project.is_withdrawn]

    @property
    def safeguards(self) -> list[str]:
        stated = self.vote.paper_batches.exclude(safeguard="").values_list("safeguard", flat=True)
        return list(dict.fromkeys(stated))

    def ballot(self, receipt: str) -> Ballot | None:
        """The counted ballot with this receipt, however it was typed."""
        return self.vote.ballots.filter(receipt=as_receipt(receipt)).first()


def result_of(round: Round) -> Result:
    vote = Vote.objects.of(round)
    if vote is None or vote.step in (Step.DRAFT, Step.OPEN):
        raise NotPublished(_("The result is published when the final vote has closed."))
    if vote.step != Step.SEALED:
        raise BeingCounted(_("The final vote has closed, and the ballots are being counted."))
    return sealed_result(vote)


def sealed_result(vote: Vote) -> Result:
    return Result(vote, *_read(vote.pk, vote.seal.sha256))


@lru_cache(maxsize=4)
def _read(vote_id: int, sha256: str) -> tuple[funding.Outcome, Turnout, dict[str, Any]]:
    document = json.loads(VoteSeal.objects.values_list("document", flat=True).get(pk=vote_id))
    return funding.from_json(document["outcome"]), Turnout(**document["turnout"]), document["paper_votes"]
