"""What onboarding produces: short phrases, each a want or an avoid."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

MAX_TEXT_LENGTH = 1000
MAX_PHRASE_LENGTH = 100
MAX_SIGNALS = 30
MAX_SYNONYMS = 6


class Stance(StrEnum):
    WANT = "want"
    AVOID = "avoid"


@dataclass(frozen=True)
class Signal:
    """One thing that she cares about. A problem is phrased as the wish for its remedy: "less litter"."""

    phrase: str
    stance: Stance
    synonyms: tuple[str, ...] = ()
    context: str = ""  # her own words about it, where they say more than the phrase. No two signals share any
    unsure: bool = False  # the stance is a guess, so she is asked
    alternatives: tuple[str, ...] = field(default=(), compare=False)  # remedies to tap, for an unclear need


def printable(text: str) -> str:
    """Drop what a database or a page cannot hold: control characters, lone surrogates, direction marks."""
    lines = (" ".join(line.split()) for line in text.splitlines())
    return "\n".join("".join(filter(str.isprintable, line)) for line in lines)


def distinct(signals: Iterable[Signal]) -> list[Signal]:
    """The first signal for each phrase, up to the limit."""
    first: dict[str, Signal] = {}
    for signal in signals:
        first.setdefault(signal.phrase.casefold(), signal)
    return list(first.values())[:MAX_SIGNALS]
