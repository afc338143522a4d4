"""Serving the feed: her unrated proposals, ranked in batches on her cohort's current tallies."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed import storage, tallies
from fairfeed_web.feed._wishes import wishes_of
from fairfeed_web.feed.allowance import Allowance
from fairfeed_web.feed.jury import odds
from fairfeed_web.feed.models import Batch, Card
from fairfeed_web.interests import grading
from fairfeed_web.interests import services as interests
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.phases import require_open
from onboarding._needs.wishes import Asked
from onboarding.matching import Grade, Relation
from ranking import hints
from ranking.feeds import draws_cards, reads_signals
from ranking.order import Candidates, Draw, Jury, by_merit, is_sunk, rank
from ranking.wishes import Wishes

BATCH_SIZE = 10


@dataclass(frozen=True)
class Feed:
    batch: Batch
    cards: list[Card]  # of the batch, rated or not, without proposals withdrawn since
    unrated: list[Card]
    remaining: int  # eligible proposals that she has not rated, these cards included
    allowance: Allowance
    latest: int | None = None  # the proposal that she rated last in the feed


def serve(citizen: Citizen, stay_on: int | None = None) -> Feed:
    """Her current batch, or a new one once all of it is rated. Serving adds no exposure.

    `stay_on` names a batch to keep showing even then, so that a page does not jump on at her last rating.
    """
    require_open(citizen.round)
    catalogue = catalogue_of(citizen.round)
    (batch, values, seen, _), trail = storage.progress_and_trail(citizen)
    rated = set(values)
    remaining = len(catalogue) - sum(pk in catalogue for pk in rated)

    cards = _cards_in_force(citizen, batch)
    if not (cards and batch.number == stay_on) and all(card.proposal_id in rated for card in cards):
        batch = _follow(citizen, batch, rated, seen) if remaining else batch
        cards = _cards_in_force(citizen, batch) if remaining else []

    allowance = Allowance.counting(values.values(), citizen.round.supports_per_reject, trail.held)
    unrated = [card for card in cards if card.proposal_id not in rated]
    return Feed(batch, cards, unrated, remaining, allowance, trail.latest)


def card_for(citizen: Citizen, batch: Batch, proposal_id: int) -> Card | None:
    """The card by which her feed shows this eligible proposal now, if it does."""
    cards = batch.stored_cards if batch.signals_version == citizen.signals_version else []
    return next((Card(**fields) for fields in cards if fields["proposal_id"] == proposal_id), None)


def served_cards(citizen: Citizen) -> dict[int, Card]:
    """The cards that her feed shows now, by proposal."""
    return {card.proposal_id: card for card in _cards_in_force(citizen, storage.progress_of(citizen).batch)}


def place_of(citizen: Citizen, proposal_id: int) -> tuple[int, int | None]:
    """Her batch's number, and where she left it: at this proposal, or else at its first unrated one."""
    batch, values, *_ = storage.progress_of(citizen)
    shown = [card.proposal_id for card in _cards_in_force(citizen, batch)]
    unrated = (pk for pk in shown if pk not in values)
    return batch.number, proposal_id if proposal_id in shown else next(unrated, None)


def drop_card(citizen: Citizen, proposal_id: int) -> None:
    batch = storage.progress_of(citizen).batch
    batch.stored_cards = [vars(card) for card in batch.cards if card.proposal_id != proposal_id]
    batch.save()


def _cards_in_force(citizen: Citizen, batch: Batch) -> list[Card]:
    if batch.signals_version != citizen.signals_version:
        return []
    catalogue = catalogue_of(citizen.round)
    return [card for card in batch.cards if card.proposal_id in catalogue]


def foresee(citizen: Citizen, hers: grading.Fitted, **details: Any) -> list[int] | None:
    """The proposals that these signals bring early, in the order in which she would get them. Nothing is stored."""
    if not reads_signals(citizen.feed_rule):
        return None
    batch, values, *_ = storage.progress_of(citizen)
    cards = _cards_in_force(citizen, batch)
    if cards and set(hers.signals) != set(interests.confirmed(citizen)):
        cards = []
    round, catalogue, asked = citizen.round, catalogue_of(citizen.round), grading.asked(citizen.round, hers)
    candidates, wishes = _candidates(round, asked, hers.avoided, set(values), is_first_batch=not cards)
    merit = by_merit(
        citizen.feed_rule,
        candidates._replace(rated=candidates.rated | (candidates.wanted == 0)),
        tallies.standing(citizen.cohort_id, catalogue),
        round.weights,
        seed=citizen.seed,
        count=len(catalogue),
        wishes=wishes,
    )
    waiting = [card.proposal_id for card in cards if card.proposal_id not in values]
    is_early = ~is_sunk(merit.scores, round.weights)
    is_early[list(merit.leading)] = True
    return [*waiting, *catalogue.ids[merit.places[is_early[merit.places]]].tolist()]


def _candidates(
    round: Round, asked: Asked, avoided: Iterable[int], rated: set[int], *, is_first_batch: bool
) -> tuple[Candidates, Wishes | None]:
    catalogue = catalogue_of(round)
    wanted = catalogue.spread({pk: grade.value for pk, grade in asked.wanted.items()})
    candidates = Candidates(catalogue.ids, wanted, *(catalogue.mask(list(ids)) for ids in (avoided, rated)))
    if not round.matches_needs:
        return candidates, None
    return candidates, wishes_of(asked, catalogue.places, is_first_batch=is_first_batch)


def _rank(citizen: Citizen, last: Batch, rated: set[int], first_position: int) -> Batch:
    round, catalogue, hers = citizen.round, catalogue_of(citizen.round), grading.confirmed_fits(citizen)
    asked, avoids = grading.asked(round, hers), hers.avoided
    is_first_batch = last.signals_version != citizen.signals_version or not last.stored_cards
    candidates, wishes = _candidates(round, asked, avoids, rated, is_first_batch=is_first_batch)

    standing = tallies.standing(citizen.cohort_id, catalogue)
    urn = odds.urn_of(citizen.cohort, round) if draws_cards(citizen.feed_rule) else None
    ranked = rank(
        citizen.feed_rule,
        candidates,
        standing,
        round.weights,
        seed=citizen.seed,
        count=BATCH_SIZE,
        first_position=first_position,
        lottery=Jury(urn.ends, [Draw(*draw[:2]) for draw in last.draws]) if urn else None,
        wishes=wishes,
    )

    # A baseline's total is left out: for most_voted it is the support count, which nobody sees while voting.
    parts = np.column_stack([ranked.scores.match, ranked.scores.boost, ranked.scores.penalty]).tolist()
    ids, exposures = catalogue.ids[ranked.places].tolist(), standing.exposure[ranked.places].tolist()
    choice = hints.choice_among(hers.wants, set(avoids), len(catalogue))
    conduct = hints.Conduct(
        has_only_topics=hers.are_whole_topics,
        has_changed_signals=citizen.signals_version > 1,
        by_link=len(rated) - first_position,
        has_wide_choice=hints.is_wide(choice, len(catalogue)),
    )
    cards = [
        Card(
            proposal_id=pk,
            position=first_position + offset,
            match=match,
            boost=boost,
            penalty=penalty,
            exposure=exposure,
            **_labels(None if pk in avoids else asked.wanted.get(pk)),
            avoid=avoids.get(pk, ""),
            reserved=reserved,
            drawn=draw is not None,
            leading=catalogue.places[pk] in ranked.leading and draw is None and not reserved,
            lifted=draw is None
            and pk not in avoids
            and (reserved or (boost > 0 and exposure < ranked.pool.floor)),
            no_hint=round.bounds_hints and not hints.card_is_hint(first_position + offset, conduct),
        )
        for offset, (pk, exposure, reserved, draw, (match, boost, penalty)) in enumerate(
            zip(ids, exposures, ranked.reserved.tolist(), ranked.draws, parts, strict=True)
        )
    ]
    return Batch(
        citizen_id=citizen.pk,
        number=last.number + 1,
        signals_version=citizen.signals_version,
        floor=ranked.pool.floor,
        stored_cards=[vars(card) for card in cards],
        draws=[*last.draws, *([*draw, urn.odds_id] for draw in ranked.made if urn)],
    )


def _labels(grade: Grade | None) -> dict[str, Any]:
    if grade is None:
        return {"want": ""}
    if grade.relation == Relation.FAINT:
        return {"want": "", "faint": grade.phrase}
    if grade.relation == Relation.RELATED:
        return {"want": "", "related": grade.phrase}
    return {"want": grade.phrase, "remedy": grade.relation == Relation.REMEDY}


def _follow(citizen: Citizen, last: Batch, rated: set[int], seen: int) -> Batch:
    """Ranking runs without a lock. If another of her requests stored a batch meanwhile, both show that one,
    unless it was for signals that she has since replaced.
    """
    while not storage.store_if_newer(citizen, batch := _rank(citizen, last, rated, seen)):
        stored = storage.progress_of(citizen).batch
        if stored.number <= last.number or stored.signals_version >= citizen.signals_version:
            return stored
        last = stored
    return batch
