"""Reads a citizen's words with grammar and word lists: no model, no network."""

from onboarding.builtin._reading import (
    Understood,
    parse,
    read,
    tag_words,
    understand,
    without_place,
    without_wording,
)

__all__ = ["Understood", "parse", "read", "tag_words", "understand", "without_place", "without_wording"]
