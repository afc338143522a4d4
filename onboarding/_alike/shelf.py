"""The proposals that say what an idea says. The weights were fitted on benchmarks/data/ideas_tuning.json."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from onboarding.matching.embedders import Vectors

from .ideas import Idea, word_vectors
from .spelling import Spelling
from .texts import Text

MOST = 3
CANDIDATES, FIRST_WORDS = 6, 16  # the nearest proposals get a closer look, with this many of her words

# What makes up a proposal's likeness, beside its cosine with her vector.
SPELLING, CROWDING = 0.85, 0.6
ITS_WORDS, HER_WORDS = 0.35, 0.2
NEIGHBOURS, LEAST_CROWDING = 10, 0.35
STRANGERS, SYNONYMS = 0.3, 0.75  # the cosines of two words

ALIKE = 0.54
SLACK, CLEAR = 0.15, 0.25  # where the best is alike, but not clearly so, the next may fall a little short
ALONE = 2  # what spelling weighs where it stands in for the meaning too
ALIKE_IN_SPELLING = 0.22  # where there is nothing else to go by
SAME_SPELLING = 0.6  # enough whatever the meaning says, which makes nothing of "More benc"
# More proposals hold a closer likeness by chance. So the bar rises with the logarithm of their number.
RISE, RISE_IN_SPELLING, FEW = 0.05, 0.02, 20


class Entry(NamedTuple):
    text: Text
    vector: Vectors | None  # by the local embedder


class Shelf:
    """Quick to build from entries that are at hand, so it can be built again whenever one is added."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._texts = [entry.text for entry in entries]
        self._spelling = Spelling(self._texts)
        self._is_embedded = np.array([entry.vector is not None for entry in entries], bool)
        blank = next((0 * entry.vector for entry in entries if entry.vector is not None), np.zeros(0))
        self._vectors = np.array([blank if entry.vector is None else entry.vector for entry in entries])
        self._crowdings: dict[int, float] = {}

    def like(self, idea: Idea) -> list[int]:
        """At most three rows, best first."""
        return best(self.margins(idea), SLACK)

    def margins(self, idea: Idea) -> dict[int, float]:
        """For the nearest rows, by how much each is alike enough for a hint, or falls short."""
        spelling = self._spelling.cosines(idea.text)
        size = np.log(max(len(self._texts) / FEW, 1))
        has_meaning = self._is_embedded & (idea.vector is not None)

        bars = np.where(has_meaning, SAME_SPELLING, ALIKE_IN_SPELLING + RISE_IN_SPELLING * size)
        by_spelling = ALONE * (spelling - bars)
        margins = {row: by_spelling[row] for row in nearest(by_spelling, spelling > 0, MOST)}
        if has_meaning.any():
            likeness = self._vectors @ idea.vector + SPELLING * spelling
            rows = nearest(likeness, has_meaning, CANDIDATES)
            closer = likeness[rows] + self._coverage(idea, rows) - CROWDING * self._crowding(rows)
            margins.update(
                zip(rows, np.maximum(closer - ALIKE - RISE * size, by_spelling[rows]), strict=True)
            )
        return margins

    def nearness(self, idea: Idea) -> NDArray:
        """For every row, without the closer look."""
        spelling = SPELLING * self._spelling.cosines(idea.text)
        if idea.vector is None or not self._is_embedded.any():
            return ALONE * spelling
        return np.asarray(spelling + self._vectors @ idea.vector)

    def _coverage(self, idea: Idea, rows: list[int]) -> NDArray:
        """How much of each title she has said in some words, and how much of her words it says.

        A whole text's vector blurs the one word that matters, so here each word has its own.
        """
        words, titles = idea.text.words[:FIRST_WORDS], [self._texts[row].title for row in rows]
        vectors = word_vectors([*words, *chain.from_iterable(titles)])
        hers, theirs = np.split(vectors, [len(words)])
        kinship = np.interp(theirs @ hers.T, (STRANGERS, SYNONYMS), (0, 1))
        parts = np.split(kinship, np.cumsum([len(title) for title in titles[:-1]], dtype=int))
        her_shares, coverage = self._spelling.shares(words), np.zeros(len(rows))
        for place, (title, part) in enumerate(zip(titles, parts, strict=True)):
            if title:
                coverage[place] = ITS_WORDS * part.max(axis=1) @ self._spelling.shares(title)
                coverage[place] += HER_WORDS * part.max(axis=0) @ her_shares
        return coverage

    def _crowding(self, rows: list[int]) -> NDArray:
        """How near each is to its neighbours. One that is near to many is near to her for less reason."""
        if new := [row for row in rows if row not in self._crowdings]:
            cosines = np.sort((self._vectors @ self._vectors[new].T).T)
            sums = cosines[:, -NEIGHBOURS - 1 : -1].sum(axis=1)  # the last is itself
            self._crowdings.update(zip(new, np.maximum(sums / NEIGHBOURS, LEAST_CROWDING), strict=True))
        return np.array([self._crowdings[row] for row in rows])


def best(margins: dict[int, float], slack: float = 0) -> list[int]:
    rows = sorted(margins, key=lambda row: -margins[row])[:MOST]
    if not rows or (lead := margins[rows[0]]) < 0:
        return []
    return [row for row in rows if margins[row] >= (-slack if lead < CLEAR else 0)]


def nearest(scores: NDArray, among: NDArray[np.bool_], count: int) -> list[int]:
    """The rows with the highest scores, in the order of the rows."""
    rows = np.flatnonzero(among)
    if len(rows) > count:
        rows = rows[np.argpartition(-scores[rows], count)[:count]]
    return sorted(rows.tolist())
