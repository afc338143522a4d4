"""What all her signals together ask of her feed, and where two of them disagree."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from onboarding.matching.grades import DISTRICT, Fit, Grade, Kind, Relation, grades
from onboarding.matching.lexicon import split_words
from onboarding.signals import Signal, Stance
from onboarding.vocabulary import rough_stem

STEPS = 25  # fits within a step of the best are equal, and go by the score and her lot
TOGETHER = 0.5  # how much it counts for one wish that a proposal fits all that she wrote
BEST = 3  # of a want's matches, which an avoid should not sink unasked


class Asked(NamedTuple):
    wanted: dict[int, Grade]
    turns: list[dict[int, int]]  # for each wish, in whole steps, how well it fits each proposal that it lifts
    merely_there: set[int]  # in her district, but about none of the things that she wants there
    dismissed: set[int]  # "This isn't what I meant"


def asked_by(
    signals: Sequence[Signal], fits: Sequence[Fit], overall: Mapping[int, float], dismissed: set[int]
) -> Asked:
    pairs = [(signal, fit) for signal, fit in zip(signals, fits, strict=True) if any(lifted(signal, fit))]
    wanted = _graded([(signal.phrase, fit) for signal, fit in pairs], overall)
    districts = {signal.phrase: fit for signal, fit in pairs if fit.kind == Kind.DISTRICT}
    there = {pk for fit in districts.values() for pk in fit.matches}
    # A district only says where, unless it is all that she names. What reduces an avoid comes after her wants.
    wishes = [pair for pair in pairs if pair[1].kind != Kind.DISTRICT] or pairs
    wishes = [
        (signal, fit) for signal, fit in wishes if any(lifted(signal, fit)[:2])
    ] or wishes  # not just faint
    wishes.sort(key=lambda pair: pair[0].stance == Stance.AVOID)
    return Asked(
        wanted,
        [dict(_steps(signal, fit, there, overall)) for signal, fit in wishes],
        {pk for pk in there if wanted[pk].phrase in districts and wanted[pk].value < 1},
        dismissed,
    )


def lifted(signal: Signal, fit: Fit) -> tuple[tuple[int, ...], ...]:
    """What the signal puts first, from the closest kind to the faintest."""
    return (fit.matches, fit.related, fit.faint) if signal.stance == Stance.WANT else (fit.remedies,)


def _graded(fits: Sequence[tuple[str, Fit]], overall: Mapping[int, float]) -> dict[int, Grade]:
    """As `grades`, but a card claims only the relation that a signal's own fit gives it."""
    found, by_phrase = grades(fits, overall), dict(fits)
    related = {pk: phrase for phrase, fit in reversed(fits) for pk in fit.related}
    for pk, grade in found.items():
        if grade.relation == Relation.RELATED and pk not in by_phrase[grade.phrase].related:
            relation = Relation.RELATED if pk in related else Relation.FAINT
            found[pk] = Grade(grade.value, related.get(pk, grade.phrase), relation)
    return found


def _steps(
    signal: Signal, fit: Fit, there: set[int], overall: Mapping[int, float]
) -> Iterator[tuple[int, int]]:
    for distance, ids in enumerate(lifted(signal, fit)):
        for pk in ids:
            shortfall = 1 - fit.relevance.get(pk, 0) + DISTRICT * (pk not in there and bool(there))
            if overall and fit.kind == Kind.WORDS:
                shortfall += TOGETHER * (1 - overall.get(pk, 0))
            yield pk, -int(STEPS * (shortfall + 3 * distance))


def clashes(signals: Sequence[Signal], fits: Sequence[Fit]) -> dict[Signal, Signal]:
    """For each avoid that would sink one of the best matches of a want in her own words, that want."""
    pairs = list(zip(signals, fits, strict=True))
    return {
        avoid: want
        for want, wanted in reversed(pairs)
        if want.stance == Stance.WANT and wanted.kind == Kind.WORDS
        for avoid, sunk in pairs
        if avoid.stance == Stance.AVOID and not set(sunk.matches).isdisjoint(wanted.matches[:BEST])
    }


def with_questions(signals: Sequence[Signal], fits: Sequence[Fit]) -> list[Signal]:
    """She is asked about an avoid that clashes with a want.

    Unanswered, it yields only if it is that very want: "english" beside "learn english".
    """
    found, fit_of = clashes(signals, fits), dict(zip(signals, fits, strict=True))

    def asked(avoid: Signal) -> Signal:
        want, sunk = found[avoid], fit_of[avoid]
        has_its_words = _stems(avoid.phrase) <= _stems(f"{want.phrase} {want.context}")
        yields = has_its_words and not sunk.remedies and set(fit_of[want].matches) <= set(sunk.matches)
        return replace(avoid, unsure=True, stance=Stance.WANT if yields else Stance.AVOID)

    return [asked(signal) if signal in found else signal for signal in signals]


def _stems(text: str) -> set[str]:
    return set(map(rough_stem, split_words(text)))
