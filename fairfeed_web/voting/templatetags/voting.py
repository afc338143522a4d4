"""What the vote's parts of other pages need."""

from typing import Any

from django import template

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.rounds.models import Proposal, Round
from fairfeed_web.voting import _wording
from fairfeed_web.voting._result import Result, sealed_result
from fairfeed_web.voting.fates import fate_of
from fairfeed_web.voting.models import Ballot, Step, Vote

register = template.Library()


@register.simple_tag
def vote_of(round: Round) -> Vote | None:
    return Vote.objects.of(round)


@register.simple_tag
def result_of(vote: Vote) -> Result:
    return sealed_result(vote)


@register.filter
def has_voted(citizen: Citizen | None) -> bool:
    return bool(citizen) and Ballot.objects.filter(citizen=citizen).exists()


@register.simple_tag
def in_the_vote(round: Round, proposal: Proposal) -> dict[str, Any] | None:
    """For a proposal's page, if it is on the ballot."""
    vote = Vote.objects.of(round)
    if not (vote and vote.step != Step.DRAFT and (project := vote.projects.filter(pk=proposal.pk).first())):
        return None
    project.proposal = proposal
    found = {"vote": vote, "project": project, "fate": fate_of(project)}
    if vote.step == Step.SEALED and (row := (result := sealed_result(vote)).rows.get(proposal.external_id)):
        found |= {"row": row, "why": _wording.why(result, row)}
    return found
