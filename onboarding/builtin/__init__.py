"""Reads a citizen's words with grammar and word lists: no model, no network."""

from onboarding.builtin._reading import Understood, parse, read, understand, without_place, without_wording
from onboarding.builtin.words import tag_words

__all__ = ["Understood", "parse", "read", "tag_words", "understand", "without_place", "without_wording"]
