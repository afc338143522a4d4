"""Checking the tallies against the ratings, every citizen's gate and draws, the seal, and each published number."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import Count, Q
from django.dispatch import Signal

from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.feed import tallies
from fairfeed_web.feed.jury import draws
from fairfeed_web.feed.models import Rating, Value
from fairfeed_web.results import exporting
from fairfeed_web.results.auditing import recounting
from fairfeed_web.results.result import result_of
from fairfeed_web.results.sealing import _numbers, sealed, seals
from fairfeed_web.rounds.models import Phase, Round
from ranking import gate

# Sent with `round` and `in_request`, for later stages. Each receiver returns its `Findings`, or None.
running = Signal()


class Findings(NamedTuple):
    checked: str  # a sentence
    differences: list[str]


class Audit(NamedTuple):
    ratings: int
    citizens: int
    differences: list[str]
    also_checked: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        verdict = (
            say("Differences: %(differences)s.", differences=grouped(len(self.differences)))
            if self.differences
            else say("No differences.")
        )
        return say(
            "Counted %(ratings)s ratings by %(citizens)s citizens again. %(verdict)s",
            ratings=grouped(self.ratings),
            citizens=grouped(self.citizens),
            verdict=" ".join([*self.also_checked, verdict]),
        )


def audit(round: Round, *, in_request: bool = False) -> Audit:
    """`in_request`, later stages leave out what may take minutes."""
    if round.phase == Phase.CLOSED:
        seals.seal_of(round)  # which may write, and so comes before the snapshot
    with _snapshot():
        others = list(dict.fromkeys([*draws.differences(round), *_published(round)]))
        stored, counted = tallies.stored(round), tallies.recount(round)
        external_ids = dict(round.proposals.values_list("pk", "external_id"))
        cohorts = dict(round.cohorts.exclude(name="").values_list("pk", "name"))
        # Revoked citizens too: their codes can be reinstated.
        gates = list(
            Rating.objects.filter(citizen__round=round)
            .values_list("citizen")
            .annotate(
                supports=Count("pk", filter=Q(value=Value.SUPPORT)),
                rejects=Count("pk", filter=Q(value=Value.REJECT)),
            )
            .order_by("citizen_id")
        )

    differences = []
    for key in sorted(stored.keys() | counted.keys()):
        cohort, proposal = key
        where = f"Proposal {external_ids.get(proposal, 'of another round')}"
        where += f" in cohort {cohorts[cohort]}" if cohort in cohorts else ""
        both = stored.get(key, tallies.Counts()), counted.get(key, tallies.Counts())
        differences += [
            f"{where}: the tally of {name} is {tally}, but the ratings give {truth}."
            for name, tally, truth in zip(tallies.Counts._fields, *both, strict=True)
            if tally != truth
        ]
    differences += [
        recounting.too_many_rejects(f"Citizen {citizen}", supports, rejects, round.supports_per_reject)
        for citizen, supports, rejects in gates
        if not gate.holds(supports, rejects, round.supports_per_reject)
    ]
    answers: list[tuple[Any, Any]] = running.send(Round, round=round, in_request=in_request)
    later = [found for _, found in answers if found]
    others += [difference for found in later for difference in found.differences]
    ratings = sum(map(sum, counted.values()))
    return Audit(ratings, len(gates), differences + others, tuple(found.checked for found in later))


def _published(round: Round) -> Iterator[str]:
    previous = None
    for seal in round.seals.all():
        if damage := list(sealed.damage(seal.version, seal.sha256, seal.document, seal.texts)):
            yield from damage
            return
        document = json.loads(seal.document)
        if (document["previous"], document["reason"]) != (previous and previous.sha256, seal.reason):
            yield f"Version {seal.version} of the seal does not follow the one before it."
        if document["version"] != seal.version:
            yield f"Version {seal.version} of the seal was sealed as version {document['version']}."
        if previous and not seal.reason:
            yield f"Version {seal.version} of the seal has no public reason."
        previous = seal
    if previous and round.phase == Phase.CLOSED:
        yield from seals.differences(round, previous)
    yield from _against_the_ballots(round)


def _against_the_ballots(round: Round) -> Iterator[str]:
    """The result, against what anybody would get from the ratings file, which is counted by another route."""
    result = result_of(round)
    file = exporting.ratings_of(result)
    yield from _numbers.of_turnout({"citizens": result.turnout.citizens}, {"citizens": len(file.ballots)})
    yield from _numbers.of_ranking(
        sealed.dump(result.ranking),
        sealed.dump(recounting.ranking_of(file)),
        recounting.unknown_under(file.rules),
    )


@contextmanager
def _snapshot() -> Iterator[None]:
    """All reads see one moment, so that a rating saved during the audit is not taken for a difference."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost and connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield
