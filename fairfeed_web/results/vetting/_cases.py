"""Proposals that a person should look at. Nothing leaves the vote by itself."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from django.core.cache import cache
from django.db import transaction
from django.db.models import Count

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.feed.models import Rating, Reason, Value
from fairfeed_web.feed.tallies import Counts
from fairfeed_web.results.models import Kept
from fairfeed_web.results.result import totals_of
from fairfeed_web.results.vetting import neighbours, similarity
from fairfeed_web.rounds import log
from fairfeed_web.rounds.models import Proposal, Round

MORE_REJECTS = 5  # a kept proposal returns once its rejects have doubled, and grown by at least this many
CACHE_SECONDS = 3600


class Case(NamedTuple):
    proposal_id: int
    rejects: int
    exposure: int
    called_duplicate: bool  # by a citizen who rejected it
    twin_id: int | None
    similarity: float
    kept_at: int | None  # its rejects when it was last kept


def queue(round: Round) -> list[Case]:
    """Rejected proposals and likely duplicates, the most rejected first."""
    totals, twins = totals_of(round), likely_duplicates(round)
    kept = dict(Kept.objects.filter(proposal__round=round).values_list("proposal", "rejects"))
    called = Rating.objects.counted().filter(citizen__round=round, reason=Reason.DUPLICATE)
    doubted = set(called.values_list("proposal", flat=True).distinct())
    cases = []
    for pk in twins.keys() | {pk for pk, counts in totals.items() if counts.rejects}:
        counts = totals.get(pk, Counts())
        if pk not in kept or counts.rejects >= kept[pk] + max(kept[pk], MORE_REJECTS):
            twin, cosine = twins.get(pk, (None, 0.0))
            cases.append(Case(pk, counts.rejects, sum(counts), pk in doubted, twin, cosine, kept.get(pk)))
    return sorted(cases, key=lambda case: (-case.rejects, -case.similarity, case.proposal_id))


def with_originals(round: Round, cases: list[Case]) -> list[Case]:
    """Where citizens saw a duplicate that the wording does not show, offer the closest in meaning."""
    unexplained = {case.proposal_id for case in cases if case.called_duplicate and not case.twin_id}
    closest = neighbours.closest(round, unexplained)
    return [case._replace(twin_id=closest.get(case.proposal_id, case.twin_id)) for case in cases]


def likely_duplicates(round: Round) -> dict[int, tuple[int, float]]:
    """For each eligible proposal that resembles one added before it: that one, and how closely."""

    def compare() -> dict[int, tuple[int, float]]:
        rows = list(round.proposals.eligible().order_by("pk").values_list("pk", "title", "description"))
        found = similarity.twins([(title, description) for _, title, description in rows])
        return {rows[later][0]: (rows[earlier][0], cosine) for later, (earlier, cosine) in found.items()}

    return cache.get_or_set(f"twins:{round.pk}:{round.revision}", compare, CACHE_SECONDS) or {}


def reasons(proposal_ids: Iterable[int]) -> dict[int, list[tuple[str, int]]]:
    """Why each was rejected and how often, the commonest reason first."""
    rejects = Rating.objects.counted().filter(proposal__in=proposal_ids, value=Value.REJECT)
    rows = rejects.values_list("proposal", "reason").annotate(count=Count("pk")).order_by("-count", "reason")
    found = defaultdict(list)
    for proposal, reason, count in rows:
        found[proposal].append((str(Reason(reason).label) if reason else say("No reason given"), count))
    return found


@transaction.atomic
def keep(proposal: Proposal, *, by: str) -> None:
    rejects = proposal.ratings.filter(value=Value.REJECT, citizen__revoked=False).count()
    Kept.objects.update_or_create(proposal=proposal, defaults={"rejects": rejects})
    log.record(proposal.round, by, f"Kept {proposal.external_id} “{proposal}” (rejects: {rejects}).")
