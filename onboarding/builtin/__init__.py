"""Reads a citizen's words with grammar and word lists: no model, no network."""

import re

from onboarding.signals import MAX_PHRASE_LENGTH, MAX_TEXT_LENGTH, Signal, Stance, distinct, printable


def read(text: str, language: str | None = None) -> list[Signal]:
    """Want and avoid signals in her own words."""
    signals = []
    for part in re.split(r"[,.;!\n]|\b(?:and|but|more)\b", printable(text[:MAX_TEXT_LENGTH])):
        phrase = part.strip().removeprefix("no ")
        if phrase:
            signals.append(
                Signal(phrase[:MAX_PHRASE_LENGTH], Stance.WANT if phrase == part.strip() else Stance.AVOID)
            )
    return distinct(signals)
