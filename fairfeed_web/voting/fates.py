"""What the final vote has made of proposals, for pages that follow one to the end."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from fairfeed_web.rounds.models import Phase, Round
from fairfeed_web.voting.models import Project, Status, Verdict


@dataclass(frozen=True)
class Fate:
    verdict: Verdict | None  # None while it is on the ballot and the vote is not sealed
    status: Status | None = None  # of a funded one

    @property
    def is_on_ballot(self) -> bool:
        return self.verdict is None

    @property
    def is_withdrawn(self) -> bool:
        return self.verdict == Verdict.WITHDRAWN

    @property
    def is_funded(self) -> bool:
        return self.verdict == Verdict.FUNDED

    @property
    def label(self) -> str:
        """For citizens, such as “Funded: Under way”."""
        if self.verdict is None:
            return _("In the final vote")
        return f"{self.verdict.label}: {self.status.label}" if self.status else str(self.verdict.label)


def fates_of(round: Round, proposal_ids: Iterable[int]) -> dict[int, Fate]:
    """In one query. Proposals that are not on the ballot are left out, as all are until the vote opens."""
    projects = Project.objects.filter(vote__round=round, pk__in=list(proposal_ids))
    return {
        project.pk: fate_of(project)
        for project in projects.select_related("vote__window", "proposal")
        if project.vote.window.phase != Phase.DRAFT
    }


def fate_of(project: Project) -> Fate:
    if project.is_withdrawn:
        return Fate(Verdict.WITHDRAWN)
    return Fate(
        Verdict(project.verdict) if project.verdict else None,
        Status(project.status) if project.status else None,
    )
