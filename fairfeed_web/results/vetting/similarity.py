"""Which texts say nearly the same: the cosine of their words, with rare words weighing most (TF-IDF)."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from fairfeed_web.core.wording.text import fold

THRESHOLD = 0.5
STEM = 6  # letters of a word that count, which is a stemmer for any language
MAX_DESCRIPTION = 600
COMMON = 50  # a word in more texts than this is no reason to compare two of them
CHUNK = 1000


def twins(texts: Sequence[tuple[str, str]]) -> dict[int, tuple[int, float]]:
    """For each (title, description) that resembles an earlier one: the closest one's index, and the cosine."""
    if not texts:
        return {}
    vectors, frequency = _vectors(texts)
    rare = vectors[:, np.flatnonzero(frequency <= COMMON)]
    transposed = rare.T.tocsr()
    found: dict[int, tuple[int, float]] = {}
    for start in range(0, len(texts), CHUNK):
        shared = (rare[start : start + CHUNK] @ transposed).tocoo()
        promising = (shared.col < shared.row + start) & (shared.data >= THRESHOLD / 4)
        later, earlier = shared.row[promising] + start, shared.col[promising]
        cosines = vectors[later].multiply(vectors[earlier]).sum(axis=1).round(6)
        for pair in np.lexsort((earlier, -cosines)):
            if cosines[pair] < THRESHOLD:
                break
            found.setdefault(int(later[pair]), (int(earlier[pair]), float(cosines[pair])))

    # A text that was sent in a hundred times has no rare word left.
    firsts: dict[tuple[str, str], int] = {}
    for index, text in enumerate(texts):
        if firsts.setdefault(text, index) != index:
            found[index] = firsts[text], 1.0
    return found


def _vectors(texts: Sequence[tuple[str, str]]) -> tuple[Any, np.ndarray]:
    from scipy import sparse  # 20 MB, which a web worker rarely needs

    vocabulary: dict[str, int] = {}
    rows, columns, counts = [], [], []
    for row, (title, description) in enumerate(texts):
        words = 2 * fold(title).split() + fold(description[:MAX_DESCRIPTION]).split()
        for stem, count in Counter(word[:STEM] for word in words).items():
            rows.append(row)
            columns.append(vocabulary.setdefault(stem, len(vocabulary)))
            counts.append(count)
    at = np.array([rows, columns], dtype=np.int64)
    frequency = np.bincount(at[1])
    weights = (1 + np.log(counts)) * np.log(1 + len(texts) / frequency)[at[1]]
    weights /= np.sqrt(np.bincount(at[0], weights**2))[at[0]]
    return sparse.csr_array((weights, tuple(at)), shape=(len(texts), len(vocabulary))), frequency
