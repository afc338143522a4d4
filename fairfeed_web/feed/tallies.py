"""Keeping the tallies, reading them for ranking, and recounting them from the ratings."""

from typing import Any, NamedTuple

import numpy as np
from django.db import connection
from django.db.models import Count, Q, QuerySet

from fairfeed_web.citizens.models import Citizen, Cohort
from fairfeed_web.core.db.queries import Write, execute, fetch
from fairfeed_web.feed.models import Batch, Rating, Tally, Value
from fairfeed_web.rounds.catalogue import Catalogue
from fairfeed_web.rounds.models import Round
from ranking.feeds import Standing

COLUMNS: dict[int, str] = {Value.SUPPORT: "supports", Value.NEUTRAL: "neutrals", Value.REJECT: "rejects"}
ADD = """
    INSERT INTO feed_tally (cohort_id, proposal_id, supports, neutrals, rejects) VALUES (%s, %s, %s, %s, %s)
    ON CONFLICT (cohort_id, proposal_id) DO UPDATE SET
        supports = feed_tally.supports + %s, neutrals = feed_tally.neutrals + %s, rejects = feed_tally.rejects + %s
"""
# A column as one bracketed list, which NumPy parses far faster than the driver makes rows.
AS_LIST = {"postgresql": "array_agg({})::text", "sqlite": "json_group_array({})"}


class Counts(NamedTuple):
    supports: int = 0
    neutrals: int = 0
    rejects: int = 0


CohortAndProposal = tuple[int, int]


def move(cohort_id: int, proposal_id: int, old: int | None, new: int) -> None:
    """Count a new rating, or one that changed from `old`."""
    if old != new:
        amounts = {COLUMNS[new]: 1} | ({} if old is None else {COLUMNS[old]: -1})
        execute(*addition(cohort_id, proposal_id, amounts))


def addition(cohort_id: int, proposal_id: int, amounts: dict[str, int]) -> Write:
    changes = [amounts.get(name, 0) for name in Counts._fields]
    return ADD, cohort_id, proposal_id, *(max(change, 0) for change in changes), *changes


def standing(cohort_id: int, catalogue: Catalogue) -> Standing:
    columns = "proposal_id", "supports + neutrals + rejects", "rejects", "supports"
    lists = ", ".join(map(AS_LIST[connection.vendor].format, columns))
    [texts] = fetch(f"SELECT {lists} FROM feed_tally WHERE cohort_id = %s", cohort_id)
    ids, *table = (np.fromstring((text or "")[1:-1], np.int64, sep=",") for text in texts)
    places, eligible = catalogue.locate(ids)
    exposure, rejects, supports = counts = np.zeros((3, len(catalogue)), dtype=np.int64)
    counts[:, places] = np.array(table)[:, eligible]
    return Standing(exposure, rejects, supports, catalogue.comments, catalogue.submitted)


def stored(round: Round) -> dict[CohortAndProposal, Counts]:
    rows = Tally.objects.filter(cohort__round=round).values_list("cohort", "proposal", *Counts._fields)
    return {(cohort, proposal): Counts(*counts) for cohort, proposal, *counts in rows if any(counts)}


def recount(round: Round) -> dict[CohortAndProposal, Counts]:
    """What `stored` must equal, counted from the ratings alone."""
    return _count(Rating.objects.counted().filter(citizen__round=round))


def shift(citizens: QuerySet[Citizen], sign: int, **details: Any) -> None:
    """Take these citizens' ratings out of the tallies, or put them back."""
    _apply(
        [(key, sign, counts) for key, counts in _count(Rating.objects.filter(citizen__in=citizens)).items()]
    )


def transfer(citizen: Citizen, cohort: Cohort) -> None:
    """Move a locked citizen to another cohort, with her ratings."""
    hers = _count(citizen.ratings.counted())
    joining = [((cohort.pk, proposal), 1, counts) for (_, proposal), counts in hers.items()]
    _apply([(key, -1, counts) for key, counts in hers.items()] + joining)
    citizen.cohort = cohort
    citizen.save(update_fields=["cohort"])
    Batch.objects.filter(citizen=citizen).discard()


def _apply(changes: list[tuple[CohortAndProposal, int, Counts]]) -> None:
    # In the one order in which every transaction locks tallies.
    for (cohort, proposal), sign, counts in sorted(changes):
        execute(*addition(cohort, proposal, {name: sign * count for name, count in counts._asdict().items()}))


def _count(ratings: QuerySet[Rating]) -> dict[CohortAndProposal, Counts]:
    rows = ratings.values_list("citizen__cohort", "proposal").annotate(
        **{name: Count("pk", filter=Q(value=value)) for value, name in COLUMNS.items()}
    )
    return {(cohort, proposal): Counts(*counts) for cohort, proposal, *counts in rows}
