"""Until the vote opens, its ballot follows the sealed shortlist, and it waits for what is missing."""

import json
from collections.abc import Iterator

from django.utils.text import Truncator

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.results.sealing import sealed
from fairfeed_web.rounds.models import Phase, Round
from fairfeed_web.rounds.templatetags.rounds import money
from fairfeed_web.voting.models import Project, Vote

NAME = "vote"


def prepare(round: Round) -> None:
    vote, _ = Vote.objects.get_or_create(window=round.windows.get(stage=NAME), round=round)
    seal = round.seals.defer("texts").last() if round.phase == Phase.CLOSED else None
    if seal and seal.closes_at == round.closes_at:
        shortlist = sealed.load(json.loads(seal.document)["places"], {}).shortlist
        _follow(vote, [place.external_id for place in shortlist])
        vote.shortlist_version = seal.version
    else:
        vote.shortlist_version = None
    if not vote.has_own_budget:
        vote.budget = round.budget
    vote.save()


def _follow(vote: Vote, numbers: list[str]) -> None:
    listed = vote.round.proposals.filter(external_id__in=numbers)
    typed = vote.projects.filter(has_own_cost=True, proposal__in=listed)
    vote.projects.exclude(pk__in=typed).delete()
    others = listed.exclude(pk__in=vote.projects.values("pk")).values_list("pk", "cost")
    Project.objects.bulk_create(Project(vote=vote, proposal_id=pk, cost=cost) for pk, cost in others)


def waits_for(round: Round) -> list[str]:
    vote = Vote.objects.of(round)
    return list(_missing(vote)) if vote else []


def _missing(vote: Vote) -> Iterator[str]:
    if vote.budget is None:
        yield say("There is no budget.")
    if vote.shortlist_version is None:
        yield say("There is no sealed shortlist yet.")
        return
    projects = list(vote.projects.filter(proposal__eligible=True).select_related("proposal"))
    if not projects:
        yield say("The shortlist is empty.")
    elif len(projects) < vote.least:
        yield say(
            "Voters must choose at least %(least)s projects, but the ballot has only %(count)s.",
            least=vote.least,
            count=len(projects),
        )
    if unpriced := [project for project in projects if project.cost is None]:
        yield say("These projects have no cost: %(projects)s.", projects=_named(unpriced))
    if vote.budget and (dear := [each for each in projects if each.cost and each.cost > vote.budget]):
        yield say(
            "These projects cost more than the budget of %(budget)s: %(projects)s.",
            budget=money(vote.budget, vote.round),
            projects=_named(dear),
        )


def _named(projects: list[Project]) -> str:
    return ", ".join(
        f"{project.proposal.external_id} “{Truncator(project.proposal.title).chars(50)}”"
        for project in projects
    )
