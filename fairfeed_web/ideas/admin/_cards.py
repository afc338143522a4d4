"""An idea as staff see it, with its flags and its likely duplicates. Nothing here leads to its author."""

from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from fairfeed_web.ideas import _alike
from fairfeed_web.ideas._contacts import contact_details
from fairfeed_web.ideas.models import Idea, Status
from fairfeed_web.rounds.models import Proposal, Round

MOST_TWINS = 4


class Card(NamedTuple):
    idea: Idea
    contacts: list[str]
    may_repeat: bool = False

    @property
    def is_flagged(self) -> bool:
        return bool(self.contacts or self.may_repeat)


def card_of(idea: Idea) -> Card:
    return Card(idea, contact_details(idea))


def cards_of(ideas: QuerySet[Idea]) -> list[Card]:
    """Of two that are alike, the later one is flagged."""
    earlier = Idea.objects.filter(resembled_by=OuterRef("pk"), status__in=[Status.WAITING, Status.ACCEPTED])
    return [
        Card(idea, contact_details(idea), idea.resembles_a_proposal or idea.has_twin)
        for idea in ideas.annotate(has_twin=Exists(earlier))
    ]


def twins_of(round: Round, idea: Idea) -> tuple[list[Proposal], list[Card]]:
    """The proposals, and the other waiting ideas, that it may repeat."""
    pairs = Idea.resembles.through.objects.filter(Q(from_idea=idea) | Q(to_idea=idea))
    ids = {pk for pair in pairs.values_list("from_idea", "to_idea")[:100] for pk in pair} - {idea.pk}
    others = Idea.objects.filter(pk__in=ids).select_related("proposal").order_by("pk")
    # One that was accepted a moment ago may not be in the index yet.
    accepted = [other.proposal for other in others if other.proposal and other.proposal.eligible]
    proposals = list(dict.fromkeys([*_alike.proposals_like(round, idea.text), *accepted]))[: MOST_TWINS - 1]
    waiting = [card_of(other) for other in others if other.status == Status.WAITING]
    return proposals, waiting[: MOST_TWINS - len(proposals)]
