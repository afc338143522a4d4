"""Which proposals a phrase matches. docs/matching.md explains the rule and measures it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .documents import Document, embedding_text
from .embedders import Embedder, Vectors
from .lexicon import lexicon_for, split_words
from .meaning import MeaningIndex
from .words import WordIndex

MAX_PHRASE_LENGTH = 200
MAX_SYNONYMS = 10

IN_TITLE = 0.71  # word scores: above anything that a description alone can reach
MENTIONED = 0.55  # above half of a phrase in the title, below all of it in the description
FEEDBACK_EXAMPLES = 10
MENTION_SHARE = 0.55  # of the best matches' closeness, for a proposal that mentions the phrase
MEANING_SHARE = 0.8  # the same, for one that does not
MEANING_FLOOR = 0.28  # closeness that nonsense seldom reaches
PARTIAL_CREDIT = 0.5
PAGE = 10
NEIGHBOUR_SHARE = 0.5
NEIGHBOUR_FLOOR = 0.15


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
        self._ids = [document.id for document in documents]
        self._lexicon = lexicon_for(language)
        self._words = WordIndex(documents, self._lexicon)
        self._topics: dict[str, list[int]] = defaultdict(list)
        self._districts: dict[str, list[int]] = defaultdict(list)
        for document in documents:
            self._districts[_name(document.district)].append(document.id)
            for topic in set(map(_name, document.topics)):
                self._topics[topic].append(document.id)
        self._meaning = None
        if embedder is not None and documents:
            if vectors is None:
                vectors = embedder.embed([embedding_text(document) for document in documents])
            self._meaning = MeaningIndex(embedder, vectors)

    def match(
        self, phrase: str, synonyms: Sequence[str] = (), *, by_meaning: bool = True, widen: bool = True
    ) -> list[int]:
        """The ids of the proposals that match the phrase or a synonym, best first.

        With `widen`, near neighbours fill a handful of matches up to a page.

        Raises EmbeddingFailure when the embedder fails, so that the caller can ask again with
        `by_meaning=False` and knows not to keep that answer.
        """
        name = _name(phrase)
        if name and (named := self._topics.get(name) or self._districts.get(name)):
            return list(named)
        subjects = [
            subject
            for text in (phrase, *synonyms[:MAX_SYNONYMS])
            for subject in self._lexicon.subjects(text[:MAX_PHRASE_LENGTH])
        ]
        meaning = self._meaning if by_meaning else None
        scores = np.zeros(len(self._ids))
        if meaning is not None and subjects:
            for subject, vector in zip(subjects, meaning.embed(subjects), strict=True):
                scores = np.maximum(scores, self._by_words_and_meaning(subject, vector, meaning, widen))
        else:
            for subject in subjects:
                words = self._words.scores(subject)
                mentioned = (words >= MENTIONED) & ~self._words.lookalikes(subject)
                scores = np.maximum(scores, words * ((words >= IN_TITLE) | mentioned))
        return [self._ids[row] for row in _best_first(scores, scores > 0)]

    def _by_words_and_meaning(
        self, subject: str, vector: Vectors, meaning: MeaningIndex, widen: bool
    ) -> NDArray:
        """A positive score for each match, and 0 for the rest."""
        words = self._words.scores(subject)
        allowed = ~self._words.lookalikes(subject)
        direct = closeness = meaning.closeness(vector)
        if examples := _best_first(direct, words >= IN_TITLE)[:FEEDBACK_EXAMPLES]:
            closeness = meaning.closeness(meaning.towards(vector, examples))
        # The third best, because one proposal that repeats the phrase would set the bar too high.
        leaders = _best_first(closeness, allowed)[:3]
        best = closeness[leaders[-1]] if leaders else 0.0
        mentioned = (words >= MENTIONED) & (closeness >= MENTION_SHARE * best)
        # Part of the phrase in the text is evidence too, so it lowers the floor.
        floor = MEANING_FLOOR * (1 - PARTIAL_CREDIT * words)
        similar = (direct >= floor) & (closeness >= MEANING_SHARE * best)
        matched = (words >= IN_TITLE) | (allowed & (mentioned | similar))
        if widen and 0 < matched.sum() < PAGE:
            # The phrase is narrow but real, and its near neighbours serve her better than random cards.
            near = allowed & ~matched & (closeness >= max(NEIGHBOUR_FLOOR, NEIGHBOUR_SHARE * best))
            matched[_best_first(closeness, near)[: PAGE - matched.sum()]] = True
        return np.where(matched, words / 2 + closeness.clip(0), 0.0)


def _name(text: str) -> str:
    return " ".join(split_words(text)) or text.strip()


def _best_first(scores: NDArray, among: NDArray[np.bool_]) -> list[int]:
    rows = np.flatnonzero(among)
    return [int(row) for row in rows[np.argsort(-scores[rows], kind="stable")]]
