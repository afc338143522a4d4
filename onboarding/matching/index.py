"""What a signal fits, and how well. docs/matching.md explains the rule and measures it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from onboarding.signals import MAX_TEXT_LENGTH, Signal, Stance
from onboarding.vocabulary import APART, Vocabulary

from .documents import Document, embedding_text
from .embedders import Embedder, Vectors
from .grades import Fit, Kind
from .lexicon import lexicon_for, split_words
from .meaning import MeaningIndex
from .remedies import Effect, effect_on
from .subjects import MAX_PHRASE_LENGTH as MAX_PHRASE_LENGTH
from .subjects import MAX_SYNONYMS as MAX_SYNONYMS
from .subjects import Aim, Subjects, literal_subjects, subjects_of
from .words import WordIndex

IN_TITLE = 0.71  # word scores: above anything that a description alone can reach
MENTIONED = 0.55  # above half of a phrase in the title, below all of it in the description
FEEDBACK_EXAMPLES = 10
MENTION_SHARE = 0.55  # of the best matches' closeness, for a proposal that mentions the phrase
MEANING_SHARE = 0.8  # the same, for one that does not
MEANING_FLOOR = 0.28  # closeness that nonsense seldom reaches
PARTIAL_CREDIT = 0.5
PAGE = 10
NEIGHBOUR_SHARE = 0.4  # of the best relevance, for a proposal to be related
NEIGHBOUR_FLOOR = 0.15  # the closeness that the nearest proposal needs for anything to be related
MOST_RELATED = 30
KEPT = 100  # proposals whose relevance is kept, besides the matches, to weigh her signals together
WORDS = 0.5  # what it adds to the likeness that a title has all her words
PHRASE_SHARE = 0.35  # the least that a phrase counts beside its context
FOR_EACH_SUBJECT = 2
REMEDY = 1.25
TRANSLATION = 0.6  # the cosine between her word and one of the round's language


class Evidence(NamedTuple):
    """For each proposal."""

    matched: NDArray[np.bool_]
    allowed: NDArray[np.bool_]  # it has no lookalike of her words
    relevance: NDArray
    closeness: NDArray


class Index:
    """The proposals of one round, ready to be matched.

    Without an embedder it goes by topics and words alone. `vectors` holds one row for each document, made
    by that embedder from `embedding_text`; where it is missing, the documents are embedded here.
    """

    def __init__(
        self,
        documents: Sequence[Document],
        language: str,
        *,
        embedder: Embedder | None = None,
        vectors: Vectors | None = None,
    ) -> None:
        if vectors is not None and len(vectors) != len(documents):
            raise ValueError(f"There are {len(vectors)} vectors for {len(documents)} proposals.")
        self._documents, self._language = documents, language
        self._ids = [document.id for document in documents]
        self._lexicon = lexicon_for(language)
        self._words = WordIndex(documents, self._lexicon)
        self._topics: dict[str, list[int]] = defaultdict(list)
        self._districts: dict[str, list[int]] = defaultdict(list)
        for row, document in enumerate(documents):
            self._districts[_name(document.district)].append(row)
            for topic in set(map(_name, document.topics)):
                self._topics[topic].append(row)
        self._meaning = None
        if embedder is not None and documents:
            if vectors is None:
                vectors = embedder.embed([embedding_text(document) for document in documents])
            self._meaning = MeaningIndex(embedder, vectors)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.of(
            self._language,
            (document.title for document in self._documents),
            (document.description[:MAX_TEXT_LENGTH] for document in self._documents),
            (topic for document in self._documents for topic in document.topics),
            (document.district for document in self._documents),
        )

    def fit(self, signal: Signal, *, by_meaning: bool = True, as_typed: bool = False) -> Fit:
        """Raises EmbeddingFailure when the embedder fails, so that the caller can ask again with
        `by_meaning=False` and knows not to keep that answer. `as_typed` neither mends nor translates her words.
        """
        is_want = signal.stance == Stance.WANT
        if named := self._named(signal.phrase):
            kind, ids = named
            return Fit(kind, ids, relevance=dict.fromkeys(ids if is_want else (), 1.0))

        meaning = self._meaning if by_meaning else None
        subjects, aim = (
            literal_subjects(signal, self._lexicon) if as_typed else self._subjects(signal, meaning)
        )
        context = signal.context[:MAX_TEXT_LENGTH] if is_want else ""
        evidence = self._evidence(subjects, context, meaning)
        rows = best_first(evidence.relevance, evidence.matched)
        if is_want and aim == Aim.MORE:
            return self._lifting(evidence, rows, has_context=bool(context))

        effects = {row: self._effect(subjects, row) for row in rows}
        remedies = [row for row in rows if effects[row] == Effect.REDUCES]
        if (
            is_want and aim == Aim.REMEDY
        ):  # "less litter": whatever is about it, and above all what reduces it
            evidence.relevance[remedies] *= REMEDY
            return self._lifting(evidence, best_first(evidence.relevance, evidence.matched), bool(context))
        doubts = [row for row in rows if effects[row] == Effect.UNCLEAR]
        best = evidence.relevance[remedies].max(initial=0)
        relevance = {self._ids[row]: float(evidence.relevance[row] / best) for row in remedies if best > 0}
        if is_want:  # "fewer cars"
            return Fit(matches=self._ids_of(remedies), relevance=relevance)
        brought = [row for row in rows if row not in {*remedies, *doubts}]
        return Fit(matches=self._ids_of(brought), remedies=self._ids_of(remedies), relevance=relevance)

    def overall(self, wants: Sequence[Signal]) -> dict[int, float]:
        """How well the best proposals fit all that she wrote, up to 1. Raises EmbeddingFailure.

        Empty for a single want or a plain list, where nothing is gained by reading them together.
        """
        wants = [want for want in wants if self._named(want.phrase) is None]
        if self._meaning is None or len(wants) < 2 or not any(want.context for want in wants):
            return {}
        if len(wants := [want for want in wants if want.context or self.fit(want).matches]) < 2:
            return {}
        [vector] = self._meaning.embed([joined(wants)])
        relevance = self._meaning.with_feedback(self._meaning.likeness(vector))
        best = best_first(relevance, relevance > 0)[:KEPT]
        shares = {self._ids[row]: float(relevance[row] / relevance[best[0]]) for row in best}
        # The whole leans to one subject. A sentence about another still gets its best few proposals.
        if len(sentences := _by_sentence(wants)) > 1:
            vectors = self._meaning.embed([joined(sentence) for sentence in sentences])
            for sentence in compress(sentences, (vectors @ vectors.T >= APART).sum(axis=1) <= 1):
                own: Counter[int] = Counter()
                for fit in map(self.fit, sentence):
                    own.update(fit.relevance)
                shares |= {pk: 1.0 for pk, _ in own.most_common(FOR_EACH_SUBJECT)}
        return shares

    def match(
        self, phrase: str, synonyms: Sequence[str] = (), *, by_meaning: bool = True, widen: bool = True
    ) -> list[int]:
        """The ids that a want matches, best first. With `widen`, related ones fill a handful up to a page."""
        fit = self.fit(Signal(phrase, Stance.WANT, tuple(synonyms)), by_meaning=by_meaning)
        missing = max(PAGE - len(fit.matches), 0) if widen and fit.matches else 0
        return [*fit.matches, *fit.related[:missing]]

    def search(self, text: str, vector: Vectors | None = None) -> dict[int, float]:
        """The proposals that a search for `text` should find, and how well each fits, up to 1.

        `vector` is the text's, made by the index's embedder. Raises EmbeddingFailure.
        """
        words, allowed = self._words.scores(text), ~self._words.lookalikes(text)
        if vector is None or self._meaning is None:
            found, relevance = (words >= IN_TITLE) | (allowed & (words >= MENTIONED)), words
        else:
            found = by_words_and_meaning(words, allowed, vector, self._meaning)
            relevance = self._meaning.likeness(vector) + WORDS * words
        if not (found & (relevance > 0)).any():  # "pensioners" may only be in the topic "Older people"
            found = self._words.in_topics(text)
            relevance = found * (1 + relevance.clip(0))
        rows = np.flatnonzero(found & (relevance > 0))
        shares = relevance[rows] / relevance[rows].max(initial=0)
        return dict(zip(self._ids_of(rows.tolist()), shares.tolist(), strict=True))

    def nearest_topics(self, signal: Signal, count: int, *, by_meaning: bool = True) -> list[str]:
        """For a signal that fits nothing: the topics of the proposals that come closest."""
        meaning = self._meaning if by_meaning else None
        relevance = self._evidence(self._subjects(signal, meaning).names, signal.context, meaning).relevance

        def nearness(topic: str) -> float:
            return float(np.sort(relevance[self._topics[_name(topic)]])[-3:].mean())

        return sorted(self.vocabulary.topics, key=nearness, reverse=True)[:count]

    def _named(self, phrase: str) -> tuple[Kind, tuple[int, ...]] | None:
        name = _name(phrase)
        for kind, rows in ((Kind.TOPIC, self._topics), (Kind.DISTRICT, self._districts)):
            if name and name in rows:
                return kind, self._ids_of(rows[name])
        return None

    def _subjects(self, signal: Signal, meaning: MeaningIndex | None) -> Subjects:
        def translate(words: list[str]) -> list[str]:
            if meaning is None or not (words and self._lexicon.glossary):
                return []
            cosines = meaning.embed(words) @ self._glossary.T
            return [self._lexicon.glossary[row.argmax()] for row in cosines if row.max() >= TRANSLATION]

        return subjects_of(signal, self.vocabulary, translate)

    @cached_property
    def _glossary(self) -> Vectors:
        assert self._meaning is not None
        return self._meaning.embed(self._lexicon.glossary)

    def _evidence(self, subjects: list[str], context: str, meaning: MeaningIndex | None) -> Evidence:
        matched, blocked = np.zeros((2, len(self._ids)), bool)
        relevance, closeness = np.zeros((2, len(self._ids)))
        if not subjects:
            return Evidence(matched, ~blocked, relevance, closeness)
        vectors = None if meaning is None else meaning.embed([*subjects, context] if context else subjects)
        for number, subject in enumerate(subjects):
            words, allowed = self._words.scores(subject), ~self._words.lookalikes(subject)
            blocked |= ~allowed & (words < IN_TITLE)
            if meaning is None or vectors is None:
                matched |= (words >= IN_TITLE) | (allowed & (words >= MENTIONED))
                relevance = np.maximum(relevance, words)
                continue
            vector = vectors[number]
            matched |= by_words_and_meaning(words, allowed, vector, meaning)
            closeness = np.maximum(closeness, meaning.closeness(vector))
            likeness = meaning.likeness(vector) + WORDS * words
            relevance = likeness if number == 0 else np.maximum(relevance, likeness)
        if meaning is not None and vectors is not None:
            if context:
                closeness = np.maximum(closeness, meaning.closeness(vectors[-1]))
                share = min(max(len(subjects[0]) / len(context), PHRASE_SHARE), 0.5)
                relevance = share * relevance + (1 - share) * meaning.likeness(vectors[-1])
            relevance = meaning.with_feedback(relevance)
        return Evidence(matched & (relevance > 0), matched | ~blocked, relevance, closeness)

    def _lifting(self, evidence: Evidence, matches: list[int], has_context: bool) -> Fit:
        has_near = bool(matches) or evidence.closeness.max(initial=0) >= NEIGHBOUR_FLOOR
        if not has_near or evidence.relevance.max() <= 0:
            return Fit()
        relevance = evidence.relevance / evidence.relevance.max()
        is_other = evidence.allowed & ~evidence.matched & (relevance > 0) & evidence.closeness.any()
        others = best_first(relevance, is_other)[:KEPT]
        related = [
            row
            for n, row in enumerate(others[:MOST_RELATED])
            if relevance[row] >= NEIGHBOUR_SHARE or n + len(matches) < PAGE
        ]
        related = [row for row in related if evidence.closeness[row] > 0]
        return Fit(
            matches=self._ids_of(matches),
            related=self._ids_of(related),
            relevance={self._ids[row]: float(relevance[row]) for row in (*matches, *others)},
            has_context=has_context,
        )

    def _effect(self, subjects: list[str], row: int) -> Effect:
        effects = {self._effect_on(subject, row) for subject in subjects}
        return next(effect for effect in (Effect.REDUCES, Effect.UNCLEAR, Effect.BRINGS) if effect in effects)

    def _effect_on(self, subject: str, row: int) -> Effect:
        return effect_on(subject, self._documents[row], self._lexicon)

    def _ids_of(self, rows: Sequence[int]) -> tuple[int, ...]:
        return tuple(self._ids[row] for row in rows)


def by_words_and_meaning(words: NDArray, allowed: NDArray, vector: Vectors, meaning: MeaningIndex) -> NDArray:
    """Which proposals are about the subject, and not merely near it."""
    direct = closeness = meaning.closeness(vector)
    if examples := best_first(direct, words >= IN_TITLE)[:FEEDBACK_EXAMPLES]:
        closeness = meaning.closeness(meaning.towards(vector, examples))
    # The third best, because one proposal that repeats the phrase would set the bar too high.
    leaders = best_first(closeness, allowed)[:3]
    best = closeness[leaders[-1]] if leaders else 0.0
    mentioned = (words >= MENTIONED) & (closeness >= MENTION_SHARE * best)
    # Part of the phrase in the text is evidence too, so it lowers the floor.
    floor = MEANING_FLOOR * (1 - PARTIAL_CREDIT * words)
    similar = (direct >= floor) & (closeness >= MEANING_SHARE * best)
    return np.asarray((words >= IN_TITLE) | (allowed & (mentioned | similar)))


def joined(wants: Sequence[Signal]) -> str:
    return " ".join(want.context or f"{want.phrase}," for want in wants)[:MAX_TEXT_LENGTH]


def _by_sentence(wants: Sequence[Signal]) -> list[Sequence[Signal]]:
    ends = [n for n, want in enumerate(wants[:-1], 1) if want.context.endswith((".", "!", "?"))]
    return [wants[start:stop] for start, stop in pairwise([0, *ends, len(wants)])]


def _name(text: str) -> str:
    return " ".join(split_words(text)) or text.strip()


def best_first(scores: NDArray, among: NDArray[np.bool_]) -> list[int]:
    rows = np.flatnonzero(among)
    return [int(row) for row in rows[np.argsort(-scores[rows], kind="stable")]]
