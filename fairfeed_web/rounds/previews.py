"""A hidden copy of a round, in which staff can act as citizens without anything counting."""

import secrets
from typing import TypeVar

from django.db import transaction
from django.utils import timezone

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds.models import Access, Proposal, Round, Topic
from fairfeed_web.rounds.models.proposal import Tag
from fairfeed_web.rounds.models.round import new_seed
from fairfeed_web.rounds.record.changing import BATCH

Row = TypeVar("Row", Topic, Proposal)


@transaction.atomic
def make_preview(round: Round) -> Round:
    """Replaces the round's earlier copy, along with whatever was done there."""
    copy = Round.objects.select_for_update(no_key=True).get(pk=round.pk)
    if not round.proposals.eligible().exists():
        raise Refusal(say("There is nothing to preview yet. Import the proposals first."))
    Round.objects.filter(preview_of=round).delete()
    copy.pk, copy.preview_of, copy.slug = None, round, f"preview-{secrets.token_hex(16)}"
    copy.opens_at, copy.access = timezone.now(), Access.GUEST
    copy.closes_at = copy.frozen_at = copy.purged_at = copy.archived_at = None
    copy.lot_seed, copy.revision = new_seed(), new_seed()
    copy.save(force_insert=True)

    topics, proposals = _copies(Topic, round, copy), _copies(Proposal, round, copy)
    tags = Tag.objects.filter(proposal__round=round).values_list("proposal", "topic")
    Tag.objects.bulk_create(
        (Tag(proposal=proposals[proposal], topic=topics[topic]) for proposal, topic in tags), BATCH
    )
    duplicates = [proposal for proposal in proposals.values() if proposal.duplicate_of_id]
    for proposal in duplicates:
        proposal.duplicate_of = proposals.get(proposal.duplicate_of_id or 0)
    Proposal.objects.bulk_update(duplicates, ["duplicate_of"], BATCH)
    return copy


def _copies(model: type[Row], original: Round, copy: Round) -> dict[int, Row]:
    """The new rows, by the ids of those they were copied from."""
    rows = {row.pk: row for row in model.objects.filter(round=original).order_by("pk")}
    for row in rows.values():
        row.pk, row.round = None, copy
    model.objects.bulk_create(rows.values(), BATCH)
    return rows
