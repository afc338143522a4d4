"""How much of their spelling texts share: the cosine of their marks, with rare ones weighing most (TF-IDF)."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from .texts import MARKS, Text

UNSEEN = 20  # texts that are taken to have none of the words, so that a handful can tell what is rare


class Spelling:
    def __init__(self, texts: Sequence[Text]) -> None:
        self._size = len(texts)
        self._uses = Counter(chain.from_iterable(text.words for text in texts))
        marks = np.concatenate([np.empty(0, np.uint16), *(text.marks for text in texts)])
        weights = np.concatenate([np.empty(0, np.uint8), *(text.weights for text in texts)])
        rows = np.repeat(np.arange(self._size, dtype=np.int32), [len(text.marks) for text in texts])
        self._counts = np.bincount(marks, minlength=MARKS)
        self._rarity = self._rarity_at(self._counts)
        values = weights * self._rarity[marks]
        values /= np.sqrt(np.bincount(rows, values**2))[rows]
        # The texts with mark n are `_counts[n]` of `_rows`, from `_starts[n]` on.
        order = np.argsort(marks, kind="stable")
        self._rows, self._values = rows[order], values[order]
        self._starts = self._counts.cumsum() - self._counts

    def cosines(self, text: Text) -> NDArray:
        weights = text.weights * self._rarity[text.marks]
        starts, counts = self._starts[text.marks], self._counts[text.marks]
        places = np.arange(counts.sum()) + np.repeat(starts - (counts.cumsum() - counts), counts)
        shared = np.bincount(
            self._rows[places], self._values[places] * np.repeat(weights, counts), self._size
        )
        return np.asarray(shared / (np.linalg.norm(weights) or 1))

    def shares(self, words: Sequence[str]) -> NDArray:
        """Each word's weight, by its rarity. They sum to 1."""
        rarity = self._rarity_at(np.array([self._uses[word] for word in words]))
        return np.asarray(rarity / rarity.sum())

    def _rarity_at(self, counts: NDArray) -> NDArray:
        return np.asarray(np.log((self._size + UNSEEN) / (1 + counts)), np.float32)
