"""What became of an idea: from review, through the shortlist, to the money."""

from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Count, Q

from fairfeed_web.ideas.models import Idea, Status
from fairfeed_web.ideas.reviewing import Wording
from fairfeed_web.results.counting import Place
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.models import Phase, Proposal, Round
from fairfeed_web.voting.fates import Fate, fates_of


class Story(NamedTuple):
    idea: Idea
    proposal: Proposal | None  # its own, or the one that it repeats
    is_edited: bool
    place: Place | None  # once the rating has closed
    fate: Fate | None  # once the final vote has opened


def stories(round: Round, ideas: Iterable[Idea]) -> list[Story]:
    proposals = {idea: public_proposal(idea) for idea in ideas}
    ids = [proposal.pk for proposal in proposals.values() if proposal]
    is_counted = ids and round.phase == Phase.CLOSED
    places = {place.external_id: place for place in result_of(round).ranking.places} if is_counted else {}
    fates = fates_of(round, ids)
    return [
        Story(
            idea, proposal, _is_edited(idea, round), places.get(proposal.external_id), fates.get(proposal.pk)
        )
        if proposal
        else Story(idea, None, False, None, None)
        for idea, proposal in proposals.items()
    ]


def public_proposal(idea: Idea) -> Proposal | None:
    proposal = idea.proposal or idea.duplicate_of
    return proposal if proposal and (proposal.eligible or proposal.was_public) else None


def counts(round: Round) -> dict[str, int]:
    """All that the public learns of ideas that are undecided, or declined and not listed."""
    return round.ideas.aggregate(
        waiting=Count("pk", filter=Q(status=Status.WAITING)),
        accepted=Count("pk", filter=Q(status=Status.ACCEPTED)),
        declined=Count("pk", filter=Q(status=Status.DECLINED)),
        unlisted=Count("pk", filter=Q(status=Status.DECLINED, is_listed=False)),
    )


def _is_edited(idea: Idea, round: Round) -> bool:
    hers, proposal = Wording.of(idea, round), idea.proposal
    return bool(proposal and (proposal.title, proposal.description) != (hers.title, hers.description))
