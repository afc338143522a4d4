"""Likely duplicates among thousands of waiting ideas, of which only a title and a packed vector are at hand."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from onboarding.matching.documents import MAX_EMBEDDED_LENGTH
from onboarding.matching.embedders import Vectors
from onboarding.matching.lexicon import split_words, without_accents

from .shelf import best, nearest
from .texts import as_document

SCALE = 800  # the local embedder's numbers stay within about ±0.15, so each fits a byte
CANDIDATES = 30
STEM, SHORTEST = 5, 3  # letters of a word: those that count, and the fewest
WORDS = 0.4  # what the same title adds to the cosine
ALIKE, ALIKE_IN_WORDS = 0.5, 0.55


def packed(vector: Vectors) -> bytes:
    return bytes(np.round(SCALE * vector).clip(-127, 127).astype(np.int8))


def duplicates(typed: str, vector: bytes, titles: Sequence[str], vectors: Sequence[bytes]) -> list[int]:
    """At most three rows, best first. Where either has no vector, their titles alone are compared."""
    hers = _stems(as_document(typed).title)

    def overlap(row: int) -> float:
        theirs = _stems(titles[row])
        return len(hers & theirs) / math.sqrt(len(hers) * len(theirs) or 1)

    has_meaning = np.array([len(other) == len(vector) > 0 for other in vectors], bool)
    margins = {row: overlap(row) - ALIKE_IN_WORDS for row in np.flatnonzero(~has_meaning).tolist()}
    if has_meaning.any():
        blank = bytes(len(vector))
        joined = b"".join(other if len(other) == len(blank) else blank for other in vectors)
        rows = np.frombuffer(joined, np.int8).reshape(len(vectors), -1)
        cosines = np.einsum("ij,j->i", rows, np.frombuffer(vector, np.int8), dtype=np.int32) / SCALE**2
        for row in nearest(cosines, has_meaning, CANDIDATES):
            margins[row] = cosines[row] + WORDS * overlap(row) - ALIKE
    return best(margins)


@lru_cache(maxsize=10_000)
def _stems(title: str) -> frozenset[str]:
    words = split_words(title[:MAX_EMBEDDED_LENGTH])
    return frozenset(without_accents(word)[:STEM] for word in words if len(word) >= SHORTEST)
