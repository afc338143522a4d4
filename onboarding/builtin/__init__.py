"""Reads a citizen's words with grammar and word lists: no model, no network.

`words` gives each word a role from `languages/*.toml`, `phrases` joins the words that name something,
`clauses` gives each phrase the cues around it, and `stances` decides what those cues mean,
with `hindsight` for a verdict that comes late.
"""

from onboarding.builtin.clauses import split_into_clauses
from onboarding.builtin.phrases import join_phrases
from onboarding.builtin.stances import signals_of
from onboarding.builtin.words import tag_words
from onboarding.privacy import prepare
from onboarding.signals import Signal, distinct

__all__ = ["read"]


def read(text: str, language: str | None = None) -> list[Signal]:
    """Signals in her own words, from the first `MAX_TEXT_LENGTH` characters.

    `language` decides only when the text itself does not show which language it is in.
    """
    words = tag_words(prepare(text), language)
    return distinct(signals_of(split_into_clauses(join_phrases(words))))
