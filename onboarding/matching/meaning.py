"""How close each proposal is to a phrase in meaning."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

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
STRETCH = 0.65  # 0 would leave the plain cosine
FEEDBACK = 5
SAMPLE = 2000  # proposals that are enough to show the axes
CROWD = 20  # proposals. The average of fewer says little about what all have in common


class MeaningIndex:
    def __init__(self, embedder: Embedder, vectors: Vectors) -> None:
        self._embedder, self._vectors = embedder, vectors

    @property
    def space(self) -> str:
        return self._embedder.name

    def embed(self, texts: Sequence[str]) -> Vectors:
        rows = self._embedder.embed(texts)
        if rows.shape[1] != self._vectors.shape[1]:
            raise EmbeddingFailure(
                f"{self._embedder.name} gives vectors of {rows.shape[1]} numbers, but the stored ones have "
                f"{self._vectors.shape[1]}. Embed the proposals again."
            )
        return rows

    def rows(self, rows: list[int]) -> Vectors:
        return self._vectors[rows]

    def cosines(self, vector: Vectors) -> Vectors:
        return self._vectors @ vector

    def best_cosines(self, vectors: Vectors) -> Vectors:
        """For each of `vectors`, with the proposal nearest to it."""
        parts = np.array_split(self._vectors, 1 + len(self._vectors) // SAMPLE)
        return np.asarray(np.max([(part @ vectors.T).max(axis=0) for part in parts], axis=0), np.float32)

    def closeness(self, vector: Vectors) -> Vectors:
        """For each proposal: 0 at the level of chance, 1 for the same text."""
        above_chance = self._vectors @ vector - self._chance
        return np.asarray(above_chance / np.maximum(1 - self._chance, 1e-6), np.float32)

    def towards(self, vector: Vectors, rows: Sequence[int]) -> Vectors:
        """Halfway from a phrase to proposals that surely match it (Rocchio's relevance feedback)."""
        centre = unit_rows(self._vectors[list(rows)].mean(axis=0, keepdims=True))
        return unit_rows(vector + centre).ravel()

    def likeness(self, vector: Vectors) -> Vectors:
        """The cosine in the round's own terms: what all its proposals share counts for nothing, and what tells
        them apart counts most.
        """
        query = (vector - self._centre) @ self._emphasis
        back = self._emphasis @ query / max(float(np.linalg.norm(query)), 1e-9)
        return np.asarray((self._vectors @ back - self._centre @ back) / self._lengths, np.float32)

    def with_feedback(self, relevance: NDArray) -> NDArray:
        """Proposals that resemble the best few are likely to be good too (pseudo-relevance feedback)."""
        best = np.argsort(-relevance, kind="stable")[:FEEDBACK]
        leaders = [
            self.likeness(self._vectors[row]) for row in best if relevance[row] > relevance[best[0]] / 2
        ]
        return relevance + np.mean(leaders, axis=0) if leaders else relevance

    @cached_property
    def _centre(self) -> Vectors:
        return np.asarray(self._vectors.sum(axis=0) / (len(self._vectors) + CROWD), np.float32)

    @cached_property
    def _emphasis(self) -> Vectors:
        """The principal axes of the proposals, each stretched by how much they vary along it."""
        sample = self._vectors[:: 1 + len(self._vectors) // SAMPLE] - self._centre
        _, spreads, axes = np.linalg.svd(sample, full_matrices=False)
        return np.asarray(axes.T * spreads**STRETCH, np.float32)

    @cached_property
    def _lengths(self) -> Vectors:
        """Endless for a blank row, which waits for its vector and is like nothing."""
        parts = np.array_split(self._vectors, 1 + len(self._vectors) // SAMPLE)
        lengths = np.concatenate(
            [np.linalg.norm((part - self._centre) @ self._emphasis, axis=1) for part in parts]
        )
        return np.where(self._vectors.any(axis=1), np.maximum(lengths, 1e-9), np.inf)

    @cached_property
    def _chance(self) -> Vectors:
        similarities = self._vectors @ self.embed(UNRELATED).T
        return np.asarray(np.quantile(similarities, CHANCE_QUANTILE, axis=1), np.float32)
