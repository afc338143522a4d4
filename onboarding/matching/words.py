"""How much of a phrase each proposal's text contains."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .documents import MAX_TEXT_LENGTH, Document
from .lexicon import Lexicon, Term, split_words, without_accents

DESCRIPTION_WEIGHT = 0.7
QUALIFIER_WEIGHT = 0.2
LONGEST_EXPRESSION = 3
SHORTEST_COMPOUND_PART = 4


class Field:
    """One text of every proposal, as a single array of word numbers in reading order."""

    def __init__(self, texts: Sequence[str], lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._numbers: dict[str, int] = {}
        rows = [
            np.array(
                [self._numbers.setdefault(word, len(self._numbers)) for word in split_words(text)], np.int32
            )
            for text in texts
        ]
        words = np.concatenate([np.empty(0, np.int32), *rows])
        owners = np.repeat(np.arange(len(rows), dtype=np.int32), [len(row) for row in rows])
        kept = np.array([not lexicon.is_filler(word) for word in self._numbers], bool)[words]
        self._words, self._owners, self._size = words[kept], owners[kept], len(rows)
        self._plain = [without_accents(word) for word in self._numbers]
        # Stemming a whole vocabulary is slow, so only words that begin like a wanted stem are stemmed.
        self._by_start: dict[str, list[int]] = defaultdict(list)
        for number, word in enumerate(self._plain):
            self._by_start[word[:2]].append(number)

    def contains(self, term: Term) -> NDArray[np.bool_]:
        """Which texts have the term's words next to each other."""
        starts = np.flatnonzero(self._forms(term[0])[self._words])
        for offset, stem in enumerate(term[1:], 1):
            starts = starts[starts + offset < len(self._words)]
            following = starts + offset
            same_text = self._owners[following] == self._owners[starts]
            starts = starts[same_text & self._forms(stem)[self._words[following]]]
        found = np.zeros(self._size, bool)
        found[self._owners[starts]] = True
        return found

    def _forms(self, stem: str) -> NDArray[np.bool_]:
        forms = np.zeros(len(self._plain), bool)
        for number in self._by_start.get(stem[:2], ()):
            forms[number] = self._lexicon.stem(self._plain[number]) == stem
        if self._lexicon.compounds and len(stem) >= SHORTEST_COMPOUND_PART:
            for number, word in enumerate(self._plain):
                if stem in word:
                    forms[number] |= word.startswith(stem) or self._lexicon.stem(word).endswith(stem)
        return forms


class WordIndex:
    def __init__(self, documents: Sequence[Document], lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._size = len(documents)
        self._titles = Field([d.title[:MAX_TEXT_LENGTH] for d in documents], lexicon)
        self._descriptions = Field([d.description[:MAX_TEXT_LENGTH] for d in documents], lexicon)

    def scores(self, phrase: str) -> NDArray[np.float64]:
        """From 0 to 1 for each proposal: 1 where its title has every word of the phrase, or a relative."""
        total, weights = np.zeros(self._size), 0.0
        for term in self._terms(phrase):
            found = self._found(term)
            weight = QUALIFIER_WEIGHT if set(term) <= self._lexicon.qualifiers else 1.0
            total += weight * found
            weights += weight
        return total / (weights or 1.0)

    def _found(self, term: Term) -> NDArray[np.float64]:
        found = np.zeros(self._size)
        for relative in self._lexicon.families.get(term, {term}):
            found = np.maximum(found, self._titles.contains(relative))
            found = np.maximum(found, DESCRIPTION_WEIGHT * self._descriptions.contains(relative))
        return found

    def _terms(self, phrase: str) -> list[Term]:
        """The phrase's stems, with the expressions that the lexicon knows kept together."""
        stems, terms = self._lexicon.term(phrase), []
        while stems:
            starts = (stems[:length] for length in range(LONGEST_EXPRESSION, 1, -1))
            terms.append(next((start for start in starts if start in self._lexicon.families), stems[:1]))
            stems = stems[len(terms[-1]) :]
        return terms
