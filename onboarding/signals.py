"""What onboarding produces: short phrases, each a want or an avoid."""

from dataclasses import dataclass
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
    phrase: str
    stance: Stance
    synonyms: tuple[str, ...] = ()
