"""What a want fits, going by her whole words and by the remedies that answer them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from onboarding._needs import table
from onboarding._needs.labels import opening_of, spelled_out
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
from onboarding.signals import MAX_TEXT_LENGTH, Signal, Stance

# What makes up a proposal's relevance, beside its cosine with her words and their remedies.
LIKENESS = 0.45  # the share of the cosine that is taken in the round's own terms
FEEDBACK, LEADERS = 1.5, 3
PHRASE_WORDS, HER_WORDS, REMEDY_WORDS = 0.1, 0.3, 0.3
PHRASE, TAPPED = 0.3, 0.7  # the share of her phrase beside its context; the second if she chose that remedy
KINSHIP, KIN_CLOSENESS = (
    0.4,
    0.5,
)  # what being of her remedy's kind adds, and the closeness that it stands for
READ = 30  # how many proposals the table reads
REDUCES = 1.2

# For each relation, the share of the best relevance and the closeness that it needs.
NAMED, TITLED = 0.7, 0.4  # where the proposal also has her words; the second in its title
MATCH, MATCH_FLOOR = 0.85, 0.36
RELATED, RELATED_FLOOR = 0.65, 0.27
FAINT_FLOOR = 0.1
AT_HAND = 0.37  # the cosine at which a proposal is of a remedy's kind
KNOWN = 0.28, 0.38  # from this strength to that, the table comes to count in full


class Query(NamedTuple):
    vector: Vectors  # her text's, moved toward its remedies
    relevance: NDArray
    answers: table.Answers | None


class Naming(NamedTuple):
    """For each proposal, what it has of her phrase."""

    named: NDArray[np.bool_]
    titled: NDArray[np.bool_]
    blocked: NDArray[np.bool_]  # it has a lookalike instead
    words: NDArray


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

        named, titled, blocked, words = self._naming(subjects, meaning)
        own = self._untranslated(signal, subjects)
        *phrases, whole = queries = self._queries([*own, context] if context else own, meaning)
        relevance = np.max([query.relevance for query in (phrases if context and own else queries)], axis=0)
        relevance += PHRASE_WORDS * words
        if context and own:
            is_tapped = whole.answers and table.named(signal.phrase) not in (
                None,
                *whole.answers.likeliest(1),
            )
            share = TAPPED if is_tapped else PHRASE
            relevance = share * relevance + (1 - share) * whole.relevance
            queries = phrases if is_tapped else queries
        kinship = self._kinship(queries, relevance, meaning)
        relevance = _with_their_like(relevance + KINSHIP * kinship, meaning)
        if aim == Aim.REMEDY:  # "less litter": whatever is about it, and above all what reduces it
            about = np.flatnonzero(named).tolist()
            relevance[[row for row in about if self._effect(subjects, row) == Effect.REDUCES]] *= REDUCES
        nearest = np.max([meaning.closeness(query.vector) for query in queries], axis=0)
        closeness = np.maximum(KIN_CLOSENESS * kinship, nearest)
        fit = self._related(relevance * (named | ~blocked), closeness, named, titled)
        return replace(fit, has_context=bool(context))

    def overall(self, wants: Sequence[Signal]) -> dict[int, float]:
        wants = [want for want in wants if self._named(want.phrase) is None]
        if self._meaning is None or len(wants) < 2 or not any(want.context for want in wants):
            return {}
        text = joined(wants)
        [query] = self._queries([text], self._meaning)
        relevance = self._meaning.with_feedback(query.relevance)
        best = best_first(relevance, relevance > 0)[:KEPT]
        return {self._ids[row]: float(relevance[row] / relevance[best[0]]) for row in best}

    def _subjects(self, signal: Signal, meaning: MeaningIndex | None) -> Subjects:
        if (row := table.named(signal.phrase)) is None:
            return super()._subjects(signal, meaning)
        name = table.remedies()[row].name_in(self.vocabulary.language)
        return Subjects([name, *signal.synonyms], Aim.MORE)

    def _untranslated(self, signal: Signal, subjects: list[str]) -> list[str]:
        """A word from the glossary may find a title, but it is too rough to say what she means."""
        return self._subjects(signal, None).names if subjects else []

    def _naming(self, subjects: list[str], meaning: MeaningIndex) -> Naming:
        named, titled, blocked = np.zeros((3, len(self._ids)), bool)
        most = np.zeros(len(self._ids))
        for subject, vector in zip(subjects, _embedded(subjects, meaning), strict=True):
            words, allowed = self._words.scores(subject), ~self._words.lookalikes(subject)
            named |= by_words_and_meaning(words, allowed, vector, meaning)
            titled |= words >= IN_TITLE
            blocked |= ~allowed & (words < IN_TITLE)
            most = np.maximum(most, words)
        return Naming(named, titled, blocked, most)

    def _queries(self, texts: list[str], meaning: MeaningIndex) -> list[Query]:
        vectors, texts = _embedded(texts, meaning), list(map(spelled_out, texts))
        knows = meaning.space == LocalEmbedder.name
        found = table.load().answers(texts, vectors) if knows else [None] * len(texts)
        queries = []
        for text, vector, answers in zip(texts, vectors, found, strict=True):
            credit = HER_WORDS * self._words.overlap(text)
            if answers:
                [vector] = unit_rows(np.array([vector + _trust(answers) * answers.vector]))
                for row, share in answers.likeliest(3).items():
                    words = table.remedies()[row].words_in(self.vocabulary.language)
                    credit += REMEDY_WORDS * _trust(answers) * share * self._words.overlap(words)
            near = (1 - LIKENESS) * meaning.cosines(vector) + LIKENESS * meaning.likeness(vector)
            queries.append(Query(vector, near + credit, answers))
        return queries

    def _kinship(self, queries: list[Query], relevance: NDArray, meaning: MeaningIndex) -> NDArray:
        """From 0 to 1: how far the table takes a proposal for the very remedies that answer her.

        Reading a proposal costs as much as reading her text, so only the nearest are read, each once.
        """
        kinship, rows = np.zeros(len(relevance)), np.argsort(-relevance, kind="stable")[:READ].tolist()
        if not (hers := [query.answers for query in queries if query.answers]):
            return kinship
        if new := [row for row in rows if row not in self._kinds]:
            read = table.load().answers([self._documents[row].title for row in new], meaning.rows(new))
            self._kinds.update(
                zip(new, (np.sqrt(answers.shares).astype(np.float16) for answers in read), strict=True)
            )
        kinds = np.array([self._kinds[row] for row in rows], np.float32)
        kinship[rows] = np.max(
            [_trust(answers) * (kinds @ np.sqrt(answers.shares)) for answers in hers], axis=0
        )
        return kinship

    @cached_property
    def _kinds(self) -> dict[int, NDArray]:
        return {}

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


def _embedded(texts: list[str], meaning: MeaningIndex) -> Vectors:
    return meaning.embed([spelled_out(text) for text in texts]) if texts else np.empty((0, 0), np.float32)


def _trust(answers: table.Answers) -> float:
    return float(np.interp(answers.strength, KNOWN, (0, 1)))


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
