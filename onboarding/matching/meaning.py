"""How close each proposal is to a phrase in meaning."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .embedders import Embedder, EmbeddingFailure, Vectors, unit_rows

# What a proposal scores against these is chance. Models differ in that level, and so do proposals: a
# title of one rare word lies close to any gibberish.
UNRELATED = (
    "qwrtz", "jkljkl", "blah blah", "zxcv mnbv", "foo", "hmm okay", "aaaa", "ksdjf owieu", "test", "plorb",
    "thank you", "yesterday", "whatever", "Dingsbums", "n'importe quoi", "dolor sit amet",
    "galaxy", "algebra", "vampire", "molecule", "mayonnaise", "pharaoh", "volcano", "eyebrow",
    "nuclear torpedo", "ancient philosophy", "purple unicorns", "stock exchange", "irregular verbs",
    "Relativitätstheorie", "Zauberer", "pingouin",
)  # fmt: skip
CHANCE_QUANTILE = 0.9


class MeaningIndex:
    def __init__(self, embedder: Embedder, vectors: Vectors) -> None:
        self._embedder, self._vectors = embedder, vectors

    def embed(self, texts: Sequence[str]) -> Vectors:
        rows = self._embedder.embed(texts)
        if rows.shape[1] != self._vectors.shape[1]:
            raise EmbeddingFailure(
                f"{self._embedder.name} gives vectors of {rows.shape[1]} numbers, but the stored ones have "
                f"{self._vectors.shape[1]}. Embed the proposals again."
            )
        return rows

    def closeness(self, vector: Vectors) -> Vectors:
        """For each proposal: 0 at the level of chance, 1 for the same text."""
        above_chance = self._vectors @ vector - self._chance
        return np.asarray(above_chance / np.maximum(1 - self._chance, 1e-6), np.float32)

    def towards(self, vector: Vectors, rows: Sequence[int]) -> Vectors:
        """Halfway from a phrase to proposals that surely match it (Rocchio's relevance feedback)."""
        centre = unit_rows(self._vectors[list(rows)].mean(axis=0, keepdims=True))
        return unit_rows(vector + centre).ravel()

    @cached_property
    def _chance(self) -> Vectors:
        similarities = self._vectors @ self.embed(UNRELATED).T
        return np.asarray(np.quantile(similarities, CHANCE_QUANTILE, axis=1), np.float32)
