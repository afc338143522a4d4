"""A signal as she inspects it: how many proposals it matches, and which."""

import heapq
from dataclasses import dataclass, field
from typing import Any

from django import dispatch
from django.db import connection
from django.db.models import QuerySet

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.db.queries import prepared
from fairfeed_web.interests import grading, matching
from fairfeed_web.rounds.models import Proposal
from onboarding._needs.wishes import clashes
from onboarding.matching import Kind
from onboarding.signals import Signal, Stance
from ranking.wishes import TURNS

EXAMPLES = TURNS

# Sent with `citizen` and `hers`, a `grading.Fitted`. The feed answers with the ids in the order that she would get,
# or with None where her signals do not decide it.
foreseeing = dispatch.Signal()


@dataclass(frozen=True)
class Chip:
    signal: Signal
    matches: int
    examples: list[Proposal]
    kind: Kind = Kind.WORDS
    related: int = 0
    remedies: list[Proposal] = field(default_factory=list)
    nearest_topics: list[str] = field(default_factory=list)  # where nothing fits
    closest: list[Proposal] = field(default_factory=list)  # what comes first instead, where nothing matches
    clashes_with: str = ""  # for an avoid, the want whose best matches it sinks


def inspect(citizen: Citizen, signals: list[Signal]) -> list[Chip]:
    """The examples of what a signal lifts are the first such cards that she would get."""
    round = citizen.round
    matching.prepare(round, signals, citizen.pk)
    hers = grading.fitted(round, signals, grading.not_meant(citizen))
    order: Any = (
        next((ids for _, ids in foreseeing.send(Citizen, citizen=citizen, hers=hers)), None)
        if signals
        else None
    )
    places, avoided = {pk: place for place, pk in reversed(list(enumerate(order or ())))}, hers.avoided

    def first(ids: tuple[int, ...], *, is_lifted: bool = True) -> list[int]:
        if order is None or not is_lifted:
            return list(ids[:EXAMPLES])
        return heapq.nsmallest(EXAMPLES, (places.keys() & ids) - avoided.keys(), places.__getitem__)

    shown = [
        {
            "examples": first(fit.matches, is_lifted=signal.stance == Stance.WANT),
            "remedies": first(fit.remedies),
            "closest": [] if fit.matches else first(fit.related or fit.faint),
        }
        for signal, fit in zip(signals, hers.fits, strict=True)
    ]
    ids = [pk for lists in shown for listed in lists.values() for pk in listed]
    rows = _titles(*ids) if ids else []
    titles = {row[0]: Proposal.from_db(connection.alias, ["id", "title"], row) for row in rows}
    clashing = clashes(signals, hers.fits)
    return [
        Chip(
            signal,
            matches=len(fit.matches),
            kind=fit.kind,
            related=len(fit.related),
            nearest_topics=[]
            if fit.matches or fit.remedies or signal.alternatives
            else matching.nearest_topics(round, signal),
            clashes_with=clashing[signal].phrase if signal in clashing else "",
            **{name: [titles[pk] for pk in listed if pk in titles] for name, listed in lists.items()},
        )
        for signal, fit, lists in zip(signals, hers.fits, shown, strict=True)
    ]


@prepared
def _titles(*ids: int) -> QuerySet:
    return Proposal.objects.filter(pk__in=ids).order_by().values_list("id", "title")
