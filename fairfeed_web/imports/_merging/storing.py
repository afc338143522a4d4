"""Writing a plan, inside `record.changing`."""

from django.utils import translation

from fairfeed_web.imports._merging.base import COPIED, Tag, mark
from fairfeed_web.imports._merging.plan import Plan
from fairfeed_web.rounds import catalogue, withdrawal
from fairfeed_web.rounds.models import Imported, Proposal, Round, Topic
from fairfeed_web.rounds.record.changing import BATCH


def store(round: Round, plan: Plan, *, reason: str, by: str) -> None:
    Topic.objects.bulk_create(plan.new_topics, BATCH)
    lost = {name for values in plan.previous.values() for name in values}
    for proposal in [*plan.added, *plan.updated]:
        proposal.refresh_search_text()
    Proposal.objects.bulk_create(plan.added, BATCH)
    if names := [name for name in (*COPIED, "external_id") if name in lost]:
        # An upsert, because `bulk_update` takes ten times as long.
        Proposal.objects.bulk_create(
            plan.updated,
            BATCH,
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=[*names, "search_text"],
        )
    _retag(plan.retagged)
    withdrawal.restore_all(round, plan.restored, by=by)
    if plan.withdrawn:
        with translation.override(round.language):
            reason = reason.strip() or str(withdrawal.STOCK_REASON)
        withdrawal.withdraw_all(round, plan.withdrawn, reason, by=by)
    withdrawn = set(plan.withdrawn)
    for base in plan.bases:
        if base.proposal in withdrawn:
            base.values["withdrawn_at"] = mark(base.proposal.withdrawn_at)
    store_bases(plan.bases)
    if plan.added or plan.updated:
        catalogue.mark_changed(round.pk)


def store_bases(bases: list[Imported]) -> None:
    Imported.objects.bulk_create(
        bases, BATCH, update_conflicts=True, unique_fields=["proposal"], update_fields=["ids", "values"]
    )


def _retag(changes: list[tuple[Proposal, list[Topic]]]) -> None:
    for start in range(0, len(changes), BATCH):
        batch = changes[start : start + BATCH]
        Tag.objects.filter(proposal__in=[proposal for proposal, _ in batch]).delete()
        Tag.objects.bulk_create(
            Tag(proposal_id=proposal.pk, topic_id=tag.pk) for proposal, tags in batch for tag in tags
        )
