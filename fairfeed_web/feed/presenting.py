"""Proposals as a citizen's pages show them: each with her rating, and in the feed with its card."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.db.queries import prepared
from fairfeed_web.feed import explanations, storage
from fairfeed_web.feed.allowance import Allowance
from fairfeed_web.feed.models import Card, Rating, Value
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.rounds.models import Change, Kind, Phase, Proposal, Round


@dataclass
class Entry:
    proposal: Proposal
    rating: Rating | None = None
    card: Card | None = None
    reasons: list[str] = field(default_factory=list)
    rewritten_at: datetime | None = None

    @property
    def rewritten_since_rated(self) -> bool:
        return bool(self.rating and self.rewritten_at and self.rating.created_at < self.rewritten_at)

    @property
    def lead(self) -> str:
        return explanations.lead(self.card) if self.card else ""

    @property
    def status(self) -> str:
        return describe(self.rating) if self.rating else ""


def describe(rating: Rating, allowance: Allowance | None = None) -> str:
    if rating.held_reject and allowance and not allowance.rejects_available:
        return ngettext(
            "Neutral for now. Support %(count)s more, and you can reject it.",
            "Neutral for now. Support %(count)s more, and you can reject it.",
            allowance.supports_to_go,
        ) % {"count": allowance.supports_to_go}
    if rating.held_reject:
        return _("Neutral for now. We remember that you want to reject it.")
    if rating.implicit:
        return _("Counted as neutral, because you saw it and did not choose.")
    if rating.value == Value.SUPPORT:
        return _("Saved: you support this.")
    if rating.value == Value.NEUTRAL:
        return _("Saved: you are neutral.")
    return _("Saved: you reject this, with your reason.") if rating.reason else _("Saved: you reject this.")


def count_of(allowance: Allowance) -> str:
    return ngettext("%(count)s rated", "%(count)s rated", allowance.rated) % {"count": allowance.rated}


def offered_reject(round: Round, allowance: Allowance) -> Proposal | None:
    """The earliest of her held rejects, once she has earned one."""
    held = [pk for pk in allowance.held if pk in catalogue_of(round)] if allowance.rejects_available else []
    return next(iter(storage.proposals(held[:1])), None) if round.phase == Phase.OPEN else None


def entries(citizen: Citizen | None, proposal_ids: list[int]) -> list[Entry]:
    ratings = citizen.ratings.filter(proposal__in=proposal_ids) if citizen else []
    hers = {rating.proposal_id: rating for rating in ratings}
    return [Entry(proposal, hers.get(proposal.pk)) for proposal in storage.proposals(proposal_ids)]


def with_rewrites(shown: list[Entry]) -> list[Entry]:
    latest = {row[0]: row[1] for row in _rewrites(*(entry.proposal.pk for entry in shown))} if shown else {}
    return [replace(entry, rewritten_at=latest.get(entry.proposal.pk)) for entry in shown]


def feed_entries(citizen: Citizen, cards: list[Card], *others: int) -> list[Entry]:
    """An entry for each card, and then for each of the `others`, that has none."""
    by_proposal = {card.proposal_id: card for card in cards}
    shown = entries(citizen, [*by_proposal, *(pk for pk in others if pk not in by_proposal)])
    for entry in shown if citizen.cohort.explanations else []:
        if card := by_proposal.get(entry.proposal.pk):
            entry.card, entry.reasons = card, explanations.face(card, citizen.feed_rule)
    return shown


@prepared
def _rewrites(*proposal_ids: int) -> QuerySet:
    changes = Change.objects.filter(kind=Kind.REWRITTEN, proposal__pk__in=proposal_ids)
    return changes.order_by("pk").values_list("proposal", "at")
