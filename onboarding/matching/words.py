"""How much of a phrase each proposal's text contains."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from onboarding.vocabulary import DISTRICT_PARTS as DISTRICT_PARTS

from .documents import MAX_TEXT_LENGTH, Document
from .lexicon import Lexicon, Term, split_words, without_accents

MENTION_WEIGHT = 0.7  # for a word in a description, in a topic's name or inside a compound
QUALIFIER_WEIGHT = 0.2
SHORTEST_COMPOUND_PART = 4
MOST_TERMS = 16  # of a sentence
UNKNOWN_RARITY = 0.5  # the weight of a word that no proposal has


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
        self._stems: dict[str, dict[str, list[int]]] = {}  # by start, then by stem
        # Where each word stands: word n at `_places[_ends[n] : _ends[n + 1]]`.
        self._places = np.argsort(self._words, kind="stable").astype(np.int32)
        self._ends = np.searchsorted(self._words[self._places], np.arange(len(self._plain) + 1))

    def uses(self, term: Term, *, in_compounds: bool = True) -> NDArray[np.bool_]:
        """Which texts contain the term in its own sense: "park", but not "car park"."""
        found = self.contains(term, in_compounds=in_compounds)
        for idiom in self._lexicon.idioms.get(term, ()):
            found &= ~self.contains(idiom)
        return found

    def contains(self, term: Term, *, in_compounds: bool = True) -> NDArray[np.bool_]:
        """Which texts have the term's words next to each other."""
        places = (self._places[self._ends[n] : self._ends[n + 1]] for n in self._forms(term[0], in_compounds))
        starts = np.concatenate([self._places[:0], *places])
        for offset, stem in enumerate(term[1:], 1):
            starts = starts[starts + offset < len(self._words)]
            following = starts + offset
            same_text = self._owners[following] == self._owners[starts]
            starts = starts[same_text & np.isin(self._words[following], self._forms(stem, in_compounds))]
        found = np.zeros(self._size, bool)
        found[self._owners[starts]] = True
        return found

    def _forms(self, stem: str, in_compounds: bool) -> list[int]:
        """The numbers of the words that have this stem."""
        if (start := stem[:2]) in self._by_start and start not in self._stems:
            by_stem = defaultdict(list)
            for number in self._by_start[start]:
                by_stem[self._lexicon.stem(self._plain[number])].append(number)
            self._stems[start] = by_stem
        forms = self._stems.get(start, {}).get(stem, [])
        if in_compounds and self._lexicon.compounds and len(stem) >= SHORTEST_COMPOUND_PART:
            inside = ((number, word) for number, word in enumerate(self._plain) if stem in word)
            return forms + [number for number, word in inside if self._lexicon.is_compound_of(word, stem)]
        return forms


class WordIndex:
    def __init__(self, documents: Sequence[Document], lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._size = len(documents)
        self._titles = Field([d.title[:MAX_TEXT_LENGTH] for d in documents], lexicon)
        self._descriptions = Field([d.description[:MAX_TEXT_LENGTH] for d in documents], lexicon)
        self._topics = Field([" ".join(d.topics) for d in documents], lexicon)
        rows_by_name: dict[str, list[int]] = defaultdict(list)
        for row, document in enumerate(documents):
            for name in (*document.topics, *DISTRICT_PARTS.split(document.district)):
                rows_by_name[name].append(row)
        self._labels: dict[Term, list[int]] = defaultdict(list)
        for name, rows in rows_by_name.items():
            self._labels[lexicon.term(name)] += rows
        self._holding = lru_cache(maxsize=1000)(self._sparse)

    def scores(self, phrase: str) -> NDArray[np.float64]:
        """From 0 to 1 for each proposal: 1 where its title has every word of the phrase, or a relative."""
        total, weights = np.zeros(self._size), 0.0
        for term in self._terms(phrase):
            is_qualifier = len(term) == 1 and term[0] in self._lexicon.qualifiers
            weight = QUALIFIER_WEIGHT if is_qualifier else 1.0
            total += weight * self._found(term)
            weights += weight
        return total / (weights or 1.0)

    def overlap(self, text: str) -> NDArray[np.float64]:
        """From 0 to 1 for each proposal: how much of a sentence's rarer words it has."""
        total, weights = np.zeros(self._size), 0.0
        for term in list(dict.fromkeys(self._terms(text)))[:MOST_TERMS]:
            rows, values = self._holding(term)
            rarity = np.log(self._size / len(rows)) / np.log(self._size + 1) if len(rows) else UNKNOWN_RARITY
            total[rows] += rarity**2 * values
            weights += rarity**2
        return total / (weights or 1.0)

    def in_topics(self, phrase: str) -> NDArray[np.bool_]:
        """Which proposals have each of the phrase's words, or a relative, in a topic's name."""
        found = [
            np.any(
                [self._topics.contains(relative) for relative in self._lexicon.families.get(term, {term})],
                axis=0,
            )
            for term in self._terms(phrase)
        ]
        return np.asarray(np.all(found, axis=0)) if found else np.zeros(self._size, bool)

    def lookalikes(self, phrase: str) -> NDArray[np.bool_]:
        """Which proposals give more weight to a lookalike of one of the phrase's words than to the word."""
        found = np.zeros(self._size, bool)
        for stem in self._lexicon.term(phrase):
            for other in self._lexicon.lookalikes(stem):
                found |= self._found((other,)) > self._found((stem,))
            for idiom in self._lexicon.idioms.get((stem,), ()):
                found |= self._titles.contains(idiom) & (self._found((stem,)) == 0)
        return found

    def _sparse(self, term: Term) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        rows = np.flatnonzero(found := self._found(term))
        return rows, found[rows]

    def _found(self, term: Term) -> NDArray[np.float64]:
        found = MENTION_WEIGHT * self._topics.contains(term).astype(np.float64)
        for relative in self._lexicon.families.get(term, {term}):
            mentioned = self._descriptions.uses(relative) | self._titles.uses(relative)
            found[mentioned & (found == 0)] = MENTION_WEIGHT
            found[self._titles.uses(relative, in_compounds=False)] = 1.0
        found[self._labels.get(term, [])] = 1.0
        return found

    def _terms(self, phrase: str) -> list[Term]:
        """The phrase's stems, with known expressions and the names of topics and districts kept together."""
        stems, terms = self._lexicon.term(phrase), []
        while stems:
            starts = (stems[:length] for length in range(len(stems), 1, -1))
            known = (start for start in starts if start in self._lexicon.families or start in self._labels)
            terms.append(next(known, stems[:1]))
            stems = stems[len(terms[-1]) :]
        return terms
