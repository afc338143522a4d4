"""What she has typed so far. It is embedded on this machine or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from onboarding._needs import table
from onboarding.matching.documents import embedding_text
from onboarding.matching.embedders import LocalEmbedder, Vectors
from onboarding.matching.lexicon import lexicon_for

from .texts import Text, as_document

REMEDIES = 0.45  # how far her vector moves toward the kinds of project that answer her words
LEAST_LETTERS = 4
EMBEDDED = 250  # characters. Embedding is most of a look-up's cost, and she says early what she wants
KEPT_WORDS = 8000  # of 2 kB each

_word_vectors: dict[str, Vectors] = {}


@dataclass(frozen=True, eq=False)
class Idea:
    text: Text
    vector: Vectors | None

    @classmethod
    def read(cls, typed: str, language: str, *, by_meaning: bool) -> "Idea | None":
        """None while she has said too little to go by."""
        document = as_document(typed)
        text = Text.of(document, lexicon_for(language))
        if sum(char.isalpha() for word in text.words for char in word) < LEAST_LETTERS:
            return None
        if not by_meaning:
            return cls(text, None)
        whole = [embedding_text(document)[:EMBEDDED]]
        vectors = LocalEmbedder().embed(whole)
        [answers] = table.load().answers(whole, vectors)
        return cls(text, vectors[0] + REMEDIES * answers.vector)


def word_vectors(words: Sequence[str]) -> Vectors:
    """A row for each. Most were needed a keystroke ago, so they are kept."""
    found = {word: row for word in words if (row := _word_vectors.get(word)) is not None}
    if missing := [word for word in dict.fromkeys(words) if word not in found]:
        found.update(zip(missing, LocalEmbedder().embed(missing), strict=True))
        if len(_word_vectors) > KEPT_WORDS:
            _word_vectors.clear()
        _word_vectors.update(found)
    return np.array([found[word] for word in words])
