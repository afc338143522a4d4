"""Saving ratings. A rating, its tally and the check of the gate are one transaction."""

from collections.abc import Iterable

from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.errors import Refusal
from fairfeed_web.feed import batches, storage, tallies
from fairfeed_web.feed.allowance import Allowance, RejectLocked
from fairfeed_web.feed.models import Card, Rating, Value
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.phases import require_open
from ranking import hints


class NotEligible(Refusal):
    code = "not_eligible"


@transaction.atomic
def rate(citizen: Citizen, proposal_id: int, value: int, reason: str = "") -> Allowance:
    """Save or change her rating, and return her counts after it. Repeating a call changes nothing."""
    round = citizen.round
    _require_eligible(round, proposal_id)
    (batch, values, _, _), trail = _lock_while_open(citizen)
    held = [pk for pk in trail.held if pk != proposal_id]
    allowance = Allowance.counting((values | {proposal_id: value}).values(), round.supports_per_reject, held)
    allowance.require_gate(value)

    reason = reason if value == Value.REJECT else ""
    if proposal_id in values:
        hers = citizen.ratings.filter(proposal=proposal_id)
        hers.update(value=value, reason=reason, implicit=False, held_reject=False)
        tallies.move(citizen.cohort_id, proposal_id, values[proposal_id], value)
    else:
        rating = Rating(citizen=citizen, proposal_id=proposal_id, value=value, reason=reason)
        rating.no_hint = round.bounds_hints and not hints.link_is_hint(earlier_ratings=len(values))
        _add(rating, batches.card_for(citizen, batch, proposal_id))
    return allowance


@transaction.atomic
def rate_or_hold(citizen: Citizen, proposal_id: int, value: int, reason: str = "") -> Allowance:
    """As `rate`, but a reject that she has not earned is saved as neutral, and held until she has.

    It never takes away a support: that is refused as before.
    """
    _lock(citizen)
    try:
        return rate(citizen, proposal_id, value, reason)
    except RejectLocked:
        if (
            value != Value.REJECT
            or citizen.ratings.filter(proposal=proposal_id, value=Value.SUPPORT).exists()
        ):
            raise
    rate(citizen, proposal_id, Value.NEUTRAL)
    citizen.ratings.filter(proposal=proposal_id).update(held_reject=True)
    return Allowance.of(citizen)


@transaction.atomic
def answer_offer(citizen: Citizen, proposal_id: int, value: int) -> Allowance:
    """Apply a held reject, or let it go. If she has rated the proposal otherwise since, that stands."""
    _lock(citizen)
    allowance = Allowance.of(citizen)
    return rate(citizen, proposal_id, value) if proposal_id in allowance.held else allowance


@transaction.atomic
def undo(citizen: Citizen, proposal_id: int) -> Allowance:
    """Take back her choice. She has seen the card, so it counts as one that she moved past until she chooses again."""
    _require_eligible(citizen.round, proposal_id)
    _lock(citizen)
    if not (hers := citizen.ratings.filter(proposal=proposal_id)).exists():
        return Allowance.of(citizen)
    allowance = rate(citizen, proposal_id, Value.NEUTRAL)
    hers.update(implicit=True)
    return allowance


@transaction.atomic
def pass_over(citizen: Citizen, proposal_ids: Iterable[int]) -> list[int]:
    """Count cards that she saw and moved past as neutral. Returns those that were hers and still unrated."""
    rated = _lock_while_open(citizen)[0].values
    cards = batches.served_cards(citizen)
    # In order of id, so that two citizens never wait for each other's tallies.
    passed = sorted(cards.keys() & set(proposal_ids) - set(rated))
    for proposal_id in passed:
        _add(
            Rating(citizen=citizen, proposal_id=proposal_id, value=Value.NEUTRAL, implicit=True),
            cards[proposal_id],
        )
    return passed


def _add(rating: Rating, card: Card | None) -> None:
    if card:
        rating.position, rating.wanted, rating.boosted = card.position, bool(card.want), card.lifted
        rating.no_hint = card.no_hint
    round = rating.citizen.round
    if round.frozen_at is None:
        Round.objects.filter(pk=round.pk, frozen_at=None).update(frozen_at=timezone.now())
    storage.insert_and_count(rating)


def _lock(citizen: Citizen) -> None:
    """A round's first rating writes to the round. Staff lock that before its citizens, and so must we."""
    if citizen.round.frozen_at is None:
        unfrozen = Round.objects.filter(pk=citizen.round_id, frozen_at=None)
        list(unfrozen.select_for_update(no_key=True).values_list("pk"))
    citizen.lock()


def _lock_while_open(citizen: Citizen) -> tuple[storage.Progress, storage.Trail]:
    """The closing time is read after her lock is taken: `citizens.settling` relies on that order."""
    _lock(citizen)
    progress, trail = storage.progress_and_trail(citizen)
    citizen.round.closes_at = progress.closes_at
    require_open(citizen.round)
    return progress, trail


def _require_eligible(round: Round, proposal_id: int) -> None:
    if proposal_id in catalogue_of(round):
        return
    if round.proposals.filter(pk=proposal_id).exists():
        raise NotEligible(_("This proposal is not part of the vote, so it cannot be rated."))
    raise Http404(_("This round has no such proposal."))
