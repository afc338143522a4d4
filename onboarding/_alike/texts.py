"""A text, made ready for comparing. That is the slow part, so a caller keeps the result."""

import sys
import zlib
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from onboarding.matching.documents import MAX_EMBEDDED_LENGTH, Document
from onboarding.matching.lexicon import Lexicon, Term, split_words, without_accents

RUN = 3  # letters. Such runs survive endings, compounds, typos and a word that is half typed
FAMILY = 3  # the runs that a word's family counts for
IN_TITLE = 2
MARKS = 2**16  # runs and families are hashed to this many numbers


@dataclass(frozen=True, eq=False)
class Text:
    title: tuple[str, ...]  # its words, without filler
    words: tuple[str, ...]  # those of the description too
    marks: NDArray[np.uint16]
    weights: NDArray[np.uint8]  # of each mark

    @classmethod
    def of(cls, document: Document, lexicon: Lexicon) -> "Text":
        title = _words(document.title[:MAX_EMBEDDED_LENGTH], lexicon)
        rest = _words(document.description[:MAX_EMBEDDED_LENGTH], lexicon)
        weights = dict.fromkeys(_marks(rest, lexicon), 1) | dict.fromkeys(_marks(title, lexicon), IN_TITLE)
        return cls(
            tuple(dict.fromkeys(title)),
            tuple(dict.fromkeys(title + rest)),
            np.fromiter(weights, np.uint16),
            np.fromiter(weights.values(), np.uint8),
        )


def as_document(typed: str) -> Document:
    """The first line is the title."""
    title, _, description = typed.strip().partition("\n")
    return Document(0, title[:MAX_EMBEDDED_LENGTH], description.strip()[:MAX_EMBEDDED_LENGTH])


def _words(text: str, lexicon: Lexicon) -> list[str]:
    return [sys.intern(word) for word in split_words(text) if not lexicon.is_filler(word)]


def _marks(words: list[str], lexicon: Lexicon) -> list[int]:
    families, stems = _families(lexicon), [lexicon.stem(word) for word in words]
    terms = [*zip(stems), *pairwise(stems)]
    return [mark for word in words for mark in _runs(word)] + [
        mark for term in terms for mark in families.get(term, ())
    ]


@lru_cache(maxsize=10_000)
def _runs(word: str) -> tuple[int, ...]:
    padded = f" {without_accents(word)} "
    return tuple(_mark(padded[start : start + RUN]) for start in range(len(padded) - RUN + 1))


@cache
def _families(lexicon: Lexicon) -> dict[Term, set[int]]:
    """The marks that "cycle track" shares with "bike lane"."""
    marks: dict[Term, set[int]] = {}
    for members in lexicon.families.values():
        for member in members:
            marks.setdefault(member, set()).update(_mark(f"{min(members)}{n}") for n in range(FAMILY))
    return marks


def _mark(text: str) -> int:
    return zlib.crc32(text.encode()) % MARKS
