"""What a want fits, going by her whole words and by the remedies that answer them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from onboarding.matching.embedders import LocalEmbedder, Vectors, unit_rows
from onboarding.matching.grades import Fit
from onboarding.matching.index import (
    IN_TITLE,
    KEPT,
    MOST_RELATED,
    PAGE,
    Index,
    best_first,
    by_words_and_meaning,
    joined,
)
from onboarding.matching.meaning import MeaningIndex
from onboarding.matching.remedies import Effect, effect_on_the_very_thing
from onboarding.matching.subjects import Aim, Subjects
from onboarding.needs import table
from onboarding.needs.labels import opening_of, spelled_out
from onboarding.signals import MAX_TEXT_LENGTH, Signal, Stance

# What makes up a proposal's relevance, beside its cosine with her words and their remedies.
LIKENESS = 0.45  # the share of the cosine that is taken in the round's own terms
FEEDBACK, LEADERS = 1.5, 3
PHRASE_WORDS, HER_WORDS, REMEDY_WORDS = 0.1, 0.3, 0.3
PHRASE = 0.3  # the share of her phrase, beside its context
REDUCES = 1.2

# For each relation, the share of the best relevance and the closeness that it needs.
NAMED, TITLED = 0.7, 0.4  # where the proposal also has her words; the second in its title
MATCH, MATCH_FLOOR = 0.85, 0.36
RELATED, RELATED_FLOOR = 0.65, 0.27
FAINT_FLOOR = 0.1
AT_HAND = 0.37  # the cosine at which a proposal is of a remedy's kind
KNOWN = 0.28, 0.38  # from this strength to that, the table comes to count in full


class NeedsIndex(Index):
    """Without an embedder it is an `Index`. With another than the local one, it does without the table."""

    @cached_property
    def at_hand(self) -> frozenset[int] | None:
        """The rows of the remedies that the round has a proposal for. None if that cannot be told."""
        if self._meaning is None or self._meaning.space != LocalEmbedder.name:
            return None
        kinds = table.load().proposals
        return frozenset(np.flatnonzero(self._meaning.best_cosines(kinds) >= AT_HAND).tolist())

    def fit(self, signal: Signal, *, by_meaning: bool = True, as_typed: bool = False) -> Fit:
        meaning = self._meaning
        if (
            signal.stance == Stance.AVOID
            or self._named(signal.phrase)
            or as_typed
            or not (by_meaning and meaning)
        ):
            return super().fit(signal, by_meaning=by_meaning, as_typed=as_typed)
        context = signal.context[:MAX_TEXT_LENGTH]
        is_her_words = bool(context) and signal.phrase == opening_of(context)
        subjects, aim = Subjects([], Aim.MORE) if is_her_words else self._subjects(signal, meaning)
        if aim == Aim.LESS or not (subjects or context):
            return super().fit(signal)

        texts = [*subjects, context] if context else subjects
        vectors = meaning.embed([spelled_out(text) for text in texts])
        queries, credits = zip(*self._with_remedies(texts, vectors, meaning), strict=True)
        named, titled, blocked = np.zeros((3, len(self._ids)), bool)
        relevance, closeness = np.full((2, len(self._ids)), -1.0)
        for subject, vector, query, credit in zip(subjects, vectors, queries, credits, strict=False):
            words, allowed = self._words.scores(subject), ~self._words.lookalikes(subject)
            named |= by_words_and_meaning(words, allowed, vector, meaning)
            titled |= words >= IN_TITLE
            blocked |= ~allowed & (words < IN_TITLE)
            relevance = np.maximum(relevance, _near(query, meaning) + credit + PHRASE_WORDS * words)
            closeness = np.maximum(closeness, meaning.closeness(query))
        if context:
            share = PHRASE if subjects else 0.0
            relevance = share * relevance + (1 - share) * (_near(queries[-1], meaning) + credits[-1])
            closeness = np.maximum(closeness, meaning.closeness(queries[-1]))
        relevance = _with_their_like(relevance, meaning)
        if aim == Aim.REMEDY:  # "less litter": whatever is about it, and above all what reduces it
            relevance[
                [row for row in np.flatnonzero(named) if self._effect(subjects, int(row)) == Effect.REDUCES]
            ] *= REDUCES
        return replace(
            self._related(relevance * (named | ~blocked), closeness, named, titled), has_context=bool(context)
        )

    def overall(self, wants: Sequence[Signal]) -> dict[int, float]:
        wants = [want for want in wants if self._named(want.phrase) is None]
        if self._meaning is None or len(wants) < 2 or not any(want.context for want in wants):
            return {}
        text = joined(wants)
        [(query, credit)] = self._with_remedies([text], self._meaning.embed([text]), self._meaning)
        relevance = self._meaning.with_feedback(self._meaning.likeness(query) + credit)
        best = best_first(relevance, relevance > 0)[:KEPT]
        return {self._ids[row]: float(relevance[row] / relevance[best[0]]) for row in best}

    def _subjects(self, signal: Signal, meaning: MeaningIndex | None) -> Subjects:
        if (row := table.named(signal.phrase)) is None:
            return super()._subjects(signal, meaning)
        name = table.remedies()[row].name_in(self.vocabulary.language)
        return Subjects([name, *signal.synonyms], Aim.MORE)

    def _with_remedies(
        self, texts: list[str], vectors: Vectors, meaning: MeaningIndex
    ) -> list[tuple[Vectors, NDArray]]:
        """Each text's vector, moved toward its remedies, and the credit for having its words or theirs."""
        credits = [HER_WORDS * self._words.overlap(spelled_out(text)) for text in texts]
        if meaning.space != LocalEmbedder.name:
            return list(zip(vectors, credits, strict=True))
        moved, language = vectors.copy(), self.vocabulary.language
        for number, answers in enumerate(table.load().answers(list(map(spelled_out, texts)), vectors)):
            trust = np.interp(answers.strength, KNOWN, (0, 1))
            moved[number] += trust * answers.vector
            for row, share in answers.likeliest(3).items():
                remedy = table.remedies()[row]
                words = " ".join(
                    [remedy.names.get(language, ""), *(remedy.titles if language == "en" else ())]
                )
                credits[number] += REMEDY_WORDS * trust * share * self._words.overlap(words)
        return list(zip(unit_rows(moved), credits, strict=True))

    def _related(self, relevance: NDArray, closeness: NDArray, named: NDArray, titled: NDArray) -> Fit:
        if relevance.max() <= 0 or not (named.any() or closeness.max() >= FAINT_FLOOR):
            return Fit()
        share = relevance / relevance.max()
        is_match = (named & (share >= np.where(titled, TITLED, NAMED))) | (
            (share >= MATCH) & (closeness >= MATCH_FLOOR)
        )
        is_related = ~is_match & (share > 0) & (named | ((share >= RELATED) & (closeness >= RELATED_FLOOR)))
        matches, related = best_first(share, is_match), best_first(share, is_related)[:MOST_RELATED]
        others = best_first(share, ~is_match & ~is_related & (share > 0))[:KEPT]
        return Fit(
            matches=self._ids_of(matches),
            related=self._ids_of(related),
            faint=self._ids_of(others[: max(PAGE - len(matches) - len(related), 0)]),
            relevance={self._ids[row]: float(share[row]) for row in (*matches, *related, *others)},
        )

    def _effect_on(self, subject: str, row: int) -> Effect:
        return effect_on_the_very_thing(subject, self._documents[row], self._lexicon)


def _near(query: Vectors, meaning: MeaningIndex) -> NDArray:
    return (1 - LIKENESS) * meaning.cosines(query) + LIKENESS * meaning.likeness(query)


def _with_their_like(relevance: NDArray, meaning: MeaningIndex) -> NDArray:
    """The best few keep their lead. After them, what resembles them is the better guess."""
    best = np.argsort(-relevance, kind="stable")[:LEADERS]
    widened = relevance + FEEDBACK * (meaning.with_feedback(relevance) - relevance)
    widened[best] = -np.inf
    if relevance[best[-1]] <= 0 or (runner_up := widened.max()) <= 0:
        return relevance
    widened *= np.delete(relevance, best).max() / runner_up
    widened[best] = relevance[best]
    return np.asarray(widened)
