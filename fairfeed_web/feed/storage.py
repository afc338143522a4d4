"""The reads and writes behind every batch and rating. tests/feed/test_queries.py fixes how many each takes."""

import json
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Func, JSONField, OuterRef, QuerySet, Subquery
from django.http import Http404

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.db.queries import Write, columns, execute, execute_both, instance, prepared
from fairfeed_web.feed import tallies
from fairfeed_web.feed.models import Batch, Rating
from fairfeed_web.rounds.models import Proposal, Round, Topic

INSERT_RATING = """
    INSERT INTO feed_rating (
        citizen_id, proposal_id, value, reason, implicit, position, wanted, boosted, no_hint, created_at
    ) VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s, %s)
"""
# Locks her row in passing, so that no batch is stored after her erasure or her move to another cohort.
# Of two batches that follow the same one only the first is stored, or the second could repeat a draw.
STORE_BATCH = """
    INSERT INTO feed_batch (citizen_id, number, signals_version, floor, stored_cards, draws)
    SELECT id, %s, %s, %s, %s, %s FROM citizens_citizen WHERE id = %s AND cohort_id = %s AND NOT erased {locking}
    ON CONFLICT (citizen_id) DO UPDATE SET
        number = excluded.number, signals_version = excluded.signals_version,
        floor = excluded.floor, stored_cards = excluded.stored_cards, draws = excluded.draws
    WHERE feed_batch.number < excluded.number
"""
# On PostgreSQL a batch does not wait for the disk. Any later rating does, and takes the batch with it.
UNHURRIED = "AND set_config('synchronous_commit', 'off', true) = 'off'"
REMEMBERED = 3000  # proposals of a round
BATCH_FIELDS = ("number", "signals_version", "floor", "stored_cards", "draws")
SHOWN = (
    "id",
    "external_id",
    "title",
    "description",
    "cost",
    "district",
    "latitude",
    "longitude",
    "picture",
    "picture_description",
    "link",
)


class Progress(NamedTuple):
    batch: Batch
    values: dict[int, int]  # her ratings, by proposal
    seen: int  # how many of them she gave in the feed
    closes_at: datetime | None  # of her round, as of now


class Trail(NamedTuple):
    latest: int | None  # the proposal that she rated last in the feed
    held: tuple[int, ...]  # those that she would reject once she may, the earliest first


class JSONRows(Func):
    """All rows of a subquery as one JSON array of arrays."""

    template = "json_group_array(json_array(%(expressions)s))"
    output_field = JSONField()

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="jsonb_agg(jsonb_build_array(%(expressions)s))")


def progress_of(citizen: Citizen) -> Progress:
    return progress_and_trail(citizen)[0]


def progress_and_trail(citizen: Citizen) -> tuple[Progress, Trail]:
    if not (found := _progress(citizen.pk)):
        raise Http404  # her round has just been deleted, as a replaced preview is
    [(closes_at, ratings, *stored)] = found
    fields = {} if stored[0] is None else dict(zip(BATCH_FIELDS, stored, strict=True))
    ratings = sorted(ratings or [])
    in_feed = [proposal for _, proposal, _, position, _ in ratings if position is not None]
    values = {proposal: value for _, proposal, value, _, _ in ratings}
    return (
        Progress(Batch(citizen_id=citizen.pk, **fields), values, len(in_feed), closes_at),
        Trail(in_feed[-1] if in_feed else None, tuple(proposal for _, proposal, *_, held in ratings if held)),
    )


def store_if_newer(citizen: Citizen, batch: Batch) -> bool:
    # The setting would hold for all of a larger transaction.
    locking = "FOR NO KEY UPDATE" if connection.in_atomic_block else f"{UNHURRIED} FOR NO KEY UPDATE"
    sql = STORE_BATCH.format(locking=locking if connection.vendor == "postgresql" else "")
    values = (
        batch.number,
        batch.signals_version,
        batch.floor,
        json.dumps(batch.stored_cards),
        json.dumps(batch.draws),
    )
    return bool(execute(sql, *values, citizen.pk, citizen.cohort_id))


def insert(rating: Rating) -> None:
    execute(*_insertion(rating))


def insert_and_count(rating: Rating) -> None:
    count = tallies.addition(rating.citizen.cohort_id, rating.proposal_id, {tallies.COLUMNS[rating.value]: 1})
    execute_both(_insertion(rating), count)


def _insertion(rating: Rating) -> Write:
    created_at = connection.ops.adapt_datetimefield_value(rating.created_at)
    choice = rating.citizen_id, rating.proposal_id, int(rating.value), rating.reason, rating.implicit
    return INSERT_RATING, *choice, rating.position, rating.wanted, rating.boosted, rating.no_hint, created_at


def records_in(round: Round, ids: list[int]) -> dict[int, dict[str, Any]]:
    """`eligible_records`, remembered until one of the round's proposals changes. Do not alter them."""
    known = _remembered(round.pk, round.revision)
    found = {pk: known[pk] for pk in ids if pk in known}
    found |= eligible_records([pk for pk in ids if pk not in found])
    if len(known) < REMEMBERED:
        known |= found
    return found


@lru_cache(maxsize=3)
def _remembered(round_id: int, revision: int) -> dict[int, dict[str, Any]]:
    return {}


def eligible_records(ids: list[int]) -> dict[int, dict[str, Any]]:
    """What `ProposalSerializer` makes of these eligible proposals, in less time."""
    return {
        proposal.pk: {name: getattr(proposal, name) for name in SHOWN}
        | {
            "topics": [topic.name for topic in proposal.topic_list],
            "cost": None if proposal.cost is None else float(proposal.cost),
            "picture": proposal.picture.url if proposal.picture else None,
            "eligible": True,
            "withdrawal_reason": "",
            "duplicate_of": None,
        }
        for proposal in proposals(ids)
    }


def proposals(ids: list[int]) -> list[Proposal]:
    """These proposals in this order, each with its `topic_list`."""
    found: dict[int, Proposal] = {}
    for row in map(list, _proposals(*ids) if ids else []):
        proposal, topic = instance(Proposal, row), instance(Topic, row)
        proposal.topic_list = []
        found.setdefault(proposal.pk, proposal).topic_list += [topic] if topic.pk else []
    return [found[pk] for pk in ids if pk in found]


@prepared
def _proposals(*ids: int) -> QuerySet:
    chosen = Proposal.objects.filter(pk__in=ids).order_by("topics__name")
    return chosen.values_list(*columns(Proposal), *columns(Topic, "topics__"))


@prepared
def _progress(citizen_id: int) -> QuerySet:
    ratings = Rating.objects.filter(citizen=OuterRef("pk")).values_list(
        JSONRows("id", "proposal", "value", "position", "held_reject")
    )
    batch = (f"batch__{name}" for name in BATCH_FIELDS)
    return Citizen.objects.filter(pk=citizen_id).values_list("round__closes_at", Subquery(ratings), *batch)
