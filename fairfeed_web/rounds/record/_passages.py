"""Which words a blackout takes out, and how they are found again from their fingerprints alone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby, pairwise

from rapidfuzz.distance import Indel

from fairfeed_web.core.wording.text import fold
from fairfeed_web.rounds.models import BlackedOut, Round
from fairfeed_web.rounds.models._fingerprints import fingerprint

BLACK = "█████"
UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"  # Thai, Lao, Japanese, Chinese: each sign is a word
WORD = re.compile(rf"[{UNSPACED}]|[^\W{UNSPACED}]+")
EVERYDAY = 1e-4  # a word's share of a language
PHONE_DIGITS = 6

Words = tuple[str, ...]


def folded(words: Iterable[str]) -> Words:
    return tuple(map(fold, words))


def taken_out(old: str, new: str, language: str) -> dict[Words, bool]:
    """The old text, each passage that the new one lacks, and their telling parts, which are marked True."""
    words, shares = WORD.findall(old), _shares(language)
    edits = Indel.opcodes(folded(words), folded(WORD.findall(new)))
    passages = [words[edit.src_start : edit.src_end] for edit in edits if edit.tag == "delete"]
    found = {
        folded(passage): False
        for passage in [words, *passages]
        if len(passage) > 3
        or any(len(word) > 2 and shares.get(word.casefold(), 0) < EVERYDAY for word in passage)
    }
    return found | {folded(part): True for passage in passages for part in _telling(passage, shares)}


def _telling(passage: list[str], shares: dict[str, float]) -> Iterator[Iterable[str]]:
    """What names a person in any sentence: a long number, two capitalised words, a word that is rare."""
    for is_number, run in groupby(passage, str.isdecimal):
        words = list(run)
        if is_number:
            yield from (
                part for part in [words, *([word] for word in words)] if len("".join(part)) >= PHONE_DIGITS
            )
            continue
        yield from ([word] for word in words if shares and len(word) > 3 and word.casefold() not in shares)
        yield from (pair for pair in pairwise(words) if all(word[0].isupper() for word in pair))


@cache
def _shares(language: str) -> dict[str, float]:
    import wordfreq  # slow to import, and needed only here

    known = language in wordfreq.available_languages("small")
    return dict(wordfreq.get_frequency_dict(language, "small")) if known else {}


class Passages:
    """Finds runs of words, whatever their case, accents and punctuation."""

    def __init__(self, rows: Iterable[BlackedOut]) -> None:
        self._lengths: dict[str, set[int]] = defaultdict(set)
        self._wholes: set[str] = set()
        self._begun_by: dict[str, Iterable[int]] = {}
        for row in rows:
            self._lengths[row.first_word].add(row.length)
            self._wholes.add(row.all_words)

    @classmethod
    def of(cls, round: Round) -> "Passages":
        return cls(round.blacked_out.all() if round.pk else [])

    def __bool__(self) -> bool:
        return bool(self._wholes)

    def found_in(self, text: str) -> set[Words]:
        return {words for _, words in self._find(text)}

    def mask(self, text: str) -> str:
        hidden = {at + n for at, words in self._find(text) for n in range(len(words))}
        if not hidden:
            return text
        places, parts, end = list(WORD.finditer(text)), [], 0
        for at in sorted(hidden):
            if at - 1 not in hidden:
                parts += [text[end : places[at].start()], BLACK]
            end = places[at].end()
        return "".join([*parts, text[end:]])

    def _find(self, text: str) -> Iterator[tuple[int, Words]]:
        words = WORD.findall(text) if self else []
        for word in set(words).difference(self._begun_by):
            self._begun_by[word] = self._lengths.get(fingerprint(fold(word)), ())
        for at, lengths in enumerate(map(self._begun_by.__getitem__, words)):
            for length in lengths:
                if fingerprint(" ".join(run := folded(words[at : at + length]))) in self._wholes:
                    yield at, run


def fingerprinted(round: Round, runs: Iterable[Words]) -> list[BlackedOut]:
    return [
        BlackedOut(
            round=round, first_word=fingerprint(run[0]), length=len(run), all_words=fingerprint(" ".join(run))
        )
        for run in runs
    ]
