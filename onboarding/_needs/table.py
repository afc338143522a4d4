"""What a city can do about a need, and what a refusal sounds like, as the local embedder sees them.

The vectors are shipped, so that no process has to embed the table. `building.py` makes them.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from onboarding.matching.embedders import Vectors, unit_rows
from onboarding.matching.lexicon import WORD, without_accents
from onboarding.vocabulary import rough_stem

DATA = Path(__file__).with_name("data")
VECTORS = DATA / "vectors.npz"

NEAREST = 3  # of a remedy's texts, which say how well it answers hers
CENTRE = 0.3  # the share that all of its texts have in that
WORDS = 0.3  # what it adds that they have all her rarer words
SATURATION, IN_A_NAME = 0.7, 3  # each further use of a word counts for less, and one in a name for several
TEMPERATURE = 0.03


class Remedy(NamedTuple):
    names: dict[str, str]  # by language
    titles: list[str]  # of typical proposals, in English
    needs: list[str]

    def name_in(self, language: str) -> str:
        return self.names.get(language, self.names["en"])

    def words_in(self, language: str) -> str:
        """What a proposal of this kind might say."""
        return " ".join([self.names.get(language, ""), *(self.titles if language == "en" else ())])


class Answers(NamedTuple):
    """What the table makes of one text."""

    strength: float  # how well the best remedy answers it, as a cosine
    shares: NDArray  # of each remedy. They sum to 1
    vector: Vectors  # the remedies' mean, by those shares

    def likeliest(self, count: int) -> dict[int, float]:
        """Their shares, by row."""
        return {int(row): float(self.shares[row]) for row in np.argsort(-self.shares)[:count]}


@dataclass(frozen=True)
class Table:
    axes: Vectors  # the few along which the table's texts differ most. They halve its memory and its cost
    texts: Vectors  # along those axes: by remedy, then by text
    centres: Vectors  # of each remedy's texts
    proposals: Vectors  # what a proposal of each remedy's kind looks like
    refusal: Vectors  # the direction in which refusals differ from other sentences, and last the intercept
    meant: Vectors  # the same, among the sentences in which the grammar finds a refusal

    def answers(self, texts: Sequence[str], vectors: Vectors) -> list[Answers]:
        count, each, size = self.texts.shape
        cosines = (self.texts.reshape(-1, size) @ (self.axes @ vectors.T)).T.reshape(-1, count, each)
        nearest = np.sort(cosines)[..., -NEAREST:].mean(axis=2)
        scores = (1 - CENTRE) * nearest + CENTRE * vectors @ self.centres.T
        strengths = scores.max(axis=1).tolist()
        scores += WORDS * np.array([_shared_words(text) for text in texts], np.float32)
        shares = np.exp((scores - scores.max(axis=1, keepdims=True)) / TEMPERATURE)
        shares /= shares.sum(axis=1, keepdims=True)
        return list(map(Answers, strengths, shares, unit_rows(shares @ self.proposals)))

    def refusing(self, vectors: Vectors) -> list[float]:
        """About 1 for a typical refusal, and −1 for a typical need or wish."""
        return list(map(float, vectors @ self.refusal[:-1] + self.refusal[-1]))

    def meaning_it(self, vector: Vectors) -> float:
        """About 1 where the grammar's refusal is one, and −1 where she only tells of a trouble."""
        return float(vector @ self.meant[:-1] + self.meant[-1])


@cache
def remedies() -> list[Remedy]:
    return [Remedy(**json.loads(line)) for line in lines("remedies.jsonl")]


def named(phrase: str) -> int | None:
    """The row of the remedy that has this name, in any language."""
    return _rows_by_name().get(phrase.casefold())


@cache
def load() -> Table:
    with np.load(VECTORS) as stored:
        table = Table(*(stored[field.name].astype(np.float32) for field in fields(Table)))
        np.multiply(table.texts, stored["step"], out=table.texts)  # they are stored as single bytes
    return table


def _shared_words(text: str) -> NDArray:
    """For each remedy, from 0 to 1. The embedder blurs a rare word that may be all that tells two needs apart."""
    total, weights = np.zeros(len(remedies())), 1.0
    for stem in set(map(rough_stem, WORD.findall(text))):
        if rows := _rows_by_stem().get(stem):
            rarity = np.log(len(total) / len(rows)) / np.log(len(total))
            total[list(rows)] += rarity**2 * (1 - SATURATION ** np.fromiter(rows.values(), float))
            weights += rarity**2 / 2
    return total / weights


@cache
def _rows_by_stem() -> dict[str, Counter[int]]:
    found: dict[str, Counter[int]] = defaultdict(Counter)
    for row, remedy in enumerate(remedies()):
        for word in WORD.findall(" ".join([*remedy.titles, *remedy.needs])):
            found[rough_stem(word)][row] += 1
        for word in WORD.findall(" ".join(remedy.names.values())):
            found[rough_stem(word)][row] += IN_A_NAME
    return dict(found)


@cache
def accented() -> dict[str, str]:
    """The table's words as they are spelt, by how a phone without accents types them: "ławki" for "lawki"."""
    words = Counter(word for line in lines("remedies.jsonl") for word in WORD.findall(line.lower()))
    return {
        plain: word
        for word, _ in reversed(words.most_common())
        if (plain := without_accents(word)) not in words
    }


@cache
def _rows_by_name() -> dict[str, int]:
    return {name.casefold(): row for row, remedy in enumerate(remedies()) for name in remedy.names.values()}


def lines(name: str) -> list[str]:
    return (DATA / name).read_text("utf-8").splitlines()
