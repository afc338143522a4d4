"""From what each of her signals fits to one grade for each proposal, between 0 and 1."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

STEPS = 20  # fits within a step of each other are equal, and go by her lot
MATCHED = 0.15  # what the weakest match is worth
RELATED = 0.9  # what is left of a proposal's relevance where it is merely near
# The share of a grade that comes from all her wants together, and not from the one that fits best.
TOGETHER_IN_PROSE, TOGETHER_IN_A_LIST = 0.7, 0.2
FAINT = 0.5
NEAR_OVERALL = 0.4
DISTRICT = 0.2  # of the grade, where she names a district and other things too


class Kind(StrEnum):
    TOPIC = auto()
    DISTRICT = auto()
    WORDS = auto()


class Relation(StrEnum):
    MATCH = auto()
    RELATED = auto()  # near in meaning, but not what she named
    REMEDY = auto()  # it reduces what she would avoid
    FAINT = auto()  # among the nearest, but too far to claim a relation


@dataclass(frozen=True)
class Fit:
    """What one signal does to a round's proposals. All ids are best first."""

    kind: Kind = Kind.WORDS
    matches: tuple[int, ...] = ()  # those that are about it: first for a want, last for an avoid
    remedies: tuple[int, ...] = ()  # for an avoid, those that reduce it
    related: tuple[int, ...] = ()
    relevance: dict[int, float] = field(default_factory=dict)  # of all that it lifts; the best has 1
    has_context: bool = False
    faint: tuple[int, ...] = ()  # the next nearest, where the others do not fill a page

    def without(self, ids: Collection[int]) -> "Fit":
        """After "This isn't what I meant"."""

        def kept(listed: Iterable[int]) -> tuple[int, ...]:
            return tuple(pk for pk in listed if pk not in ids)

        return replace(
            self,
            matches=kept(self.matches),
            remedies=kept(self.remedies),
            related=kept(self.related),
            faint=kept(self.faint),
            relevance={pk: self.relevance[pk] for pk in kept(self.relevance)},
        )


class Grade(NamedTuple):
    value: float
    phrase: str
    relation: Relation


def grades(fits: Sequence[tuple[str, Fit]], overall: Mapping[int, float] | None = None) -> dict[int, Grade]:
    """For the proposals that any of these phrases lifts. A topic's own proposals get exactly 1."""
    graded = _by_words(
        [(p, fit) for p, fit in fits if fit.kind == Kind.WORDS and fit.relevance], overall or {}
    )
    topics, districts = (
        {pk: phrase for phrase, fit in reversed(fits) if fit.kind == kind for pk in fit.relevance}
        for kind in (Kind.TOPIC, Kind.DISTRICT)
    )
    if districts:
        # "A playground in Westmoor": those there, then those elsewhere, then whatever else is there.
        share = DISTRICT if graded or topics else 1.0
        graded = {pk: Grade(share, phrase, Relation.MATCH) for pk, phrase in districts.items()} | {
            pk: grade._replace(value=grade.value * (1 - share) + share * (pk in districts))
            for pk, grade in graded.items()
        }
    stepped = {
        pk: grade._replace(value=math.ceil(STEPS * grade.value - 1e-6) / STEPS)
        for pk, grade in graded.items()
    }
    return stepped | {pk: Grade(1.0, phrase, Relation.MATCH) for pk, phrase in topics.items()}


def _by_words(fits: Sequence[tuple[str, Fit]], overall: Mapping[int, float]) -> dict[int, Grade]:
    ids = list(dict.fromkeys(pk for _, fit in fits for pk in fit.relevance))
    if not ids:
        return {}
    # A row for each phrase, and a column for each proposal.
    relevance = np.array([[fit.relevance.get(pk, 0.0) for pk in ids] for _, fit in fits])
    if any(fit.matches for _, fit in fits):  # a bare phrase that fits nothing must not outweigh one that does
        relevance *= np.array(
            [[1 if fit.matches or fit.remedies or fit.has_context else FAINT] for _, fit in fits]
        )
    is_named = np.array([np.isin(ids, fit.matches + fit.remedies) for _, fit in fits])
    is_near = np.array([np.isin(ids, fit.related + fit.faint) for _, fit in fits])
    if overall:
        together, share = np.array([overall.get(pk, 0.0) for pk in ids]), TOGETHER_IN_PROSE
        is_near |= (relevance == relevance.max(axis=0)) & (together >= NEAR_OVERALL)
    else:
        together, share = relevance.sum(axis=0) / relevance.sum(axis=0).max(), TOGETHER_IN_A_LIST
    alone = np.where(is_named, MATCHED + (1 - MATCHED) * relevance, RELATED * is_near * relevance)
    values = (1 - share) * alone.max(axis=0) + share * together
    values **= 2  # so that the boost for being little seen does not lift a faint likeness above a good match
    values *= (1.0 if is_named.any() else RELATED) / max(values.max(), 1e-9)
    # However much she says about other things, the best match for each that she merely names comes first.
    merely_named = is_named.any(axis=1) & np.array([not fit.has_context for _, fit in fits])
    values[(alone * is_named).argmax(axis=1)[merely_named]] = 1.0

    graded = {}
    for column in np.flatnonzero(alone.any(axis=0)):
        row = (alone[:, column] + is_named[:, column]).argmax()
        pk, (phrase, fit) = ids[column], fits[row]
        relation = (
            Relation.REMEDY if fit.remedies else Relation.MATCH if is_named[row, column] else Relation.RELATED
        )
        graded[pk] = Grade(float(values[column]), phrase, relation)
    return graded
