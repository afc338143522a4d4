"""An idea as staff see it, with its flags and what is similar. Nothing here leads to its author."""

from typing import NamedTuple

from django.db.models import Q

from fairfeed_web.ideas import _alike
from fairfeed_web.ideas._contacts import contact_details
from fairfeed_web.ideas.drafts import likeness
from fairfeed_web.ideas.models import Idea, Status
from fairfeed_web.rounds.models import Proposal, Round

MOST_WAITING = 2  # beside at most three proposals
COMPARED = 100


class Card(NamedTuple):
    idea: Idea
    contacts: list[str]

    @property
    def is_flagged(self) -> bool:
        return bool(self.contacts or self.idea.has_a_namesake)


def card_of(idea: Idea) -> Card:
    return Card(idea, contact_details(idea))


def twins_of(round: Round, idea: Idea) -> tuple[list[Proposal], list[Card]]:
    """The proposals, and the other waiting ideas, that it may repeat."""
    pairs = Idea.resembles.through.objects.filter(Q(from_idea=idea) | Q(to_idea=idea))
    ids = {pk for pair in pairs.values_list("from_idea", "to_idea")[:COMPARED] for pk in pair} - {idea.pk}
    others = list(Idea.objects.filter(pk__in=ids, status=Status.WAITING))
    others.sort(key=lambda other: (-likeness(idea.title, other.title), other.pk))
    return _alike.proposals_like(round, idea.text), [card_of(other) for other in others[:MOST_WAITING]]
