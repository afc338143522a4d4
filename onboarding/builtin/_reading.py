"""Reads a citizen's words with grammar and word lists: no model, no network.

`spelling` finds her language and mends typos, `words` gives each word a role from `languages/*.toml`,
`phrases` joins the words that name something, and `clauses` gives each phrase the cues around it. `stances`
decides what those cues mean, with `hindsight` for a verdict that comes late. `chips` then keeps one signal for
each thing that she cares about.
"""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from onboarding.builtin.clauses import Clause, split_into_clauses
from onboarding.builtin.lexicon import OTHER, Role, lexicons
from onboarding.builtin.phrases import join_phrases
from onboarding.builtin.spelling import correct, language_of
from onboarding.builtin.stances import signals_of
from onboarding.builtin.words import as_typed, tag_words, words_in
from onboarding.privacy import prepare
from onboarding.signals import Signal, distinct
from onboarding.vocabulary import NO_ROUND, Vocabulary


class Understood(NamedTuple):
    language: str | None  # None: not one that the reader knows, so every stance is a guess
    text: str  # with its typos mended
    signals: list[Signal]


def understand(text: str, hints: Sequence[str] = (), vocabulary: Vocabulary = NO_ROUND) -> Understood:
    """Read the first `MAX_TEXT_LENGTH` characters. `hints` are the languages that she may be using."""
    language, text, clauses = parse(text, hints, vocabulary)
    signals = distinct(signals_of(clauses, language, vocabulary))
    return Understood(None if language == OTHER else language, text, signals)


def parse(text: str, hints: Sequence[str], vocabulary: Vocabulary) -> tuple[str, str, list[Clause]]:
    """Her language or OTHER, her text with its typos mended, and its clauses."""
    text = prepare(text)
    language = language_of(text, [*hints, vocabulary.language], vocabulary)
    text = correct(text, language, vocabulary)
    return language, text, split_into_clauses(join_phrases(words_in(text, lexicons()[language], vocabulary)))


def without_wording(phrase: str) -> str:
    """The problem in a chip that wishes for its remedy: "litter" for "less litter"."""
    for lexicon in lexicons().values():
        for wording in (lexicon.less, lexicon.fewer, lexicon.mend):
            start, end = wording.split("{}")
            if start and phrase.lower().startswith(start.lower()) and phrase.endswith(end):
                return phrase[len(start) : len(phrase) - len(end)]
    return phrase


def without_place(problem: str, language: str | None) -> str:
    """The nuisance alone: "litter in the streets" is about litter, and not about streets."""
    head = list(takewhile(lambda word: word.role != Role.LINK, words := tag_words(problem, language)))
    return as_typed(head) if head != words and any(word.role == Role.NUISANCE for word in head) else problem


def read(text: str, language: str | None = None) -> list[Signal]:
    """Signals in her own words. `language` decides only when the text does not show which it is in."""
    return understand(text, [language or ""]).signals
