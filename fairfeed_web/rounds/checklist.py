"""What to see to before a round opens. Later apps add their own checks."""

from collections.abc import Callable
from typing import NamedTuple

from fairfeed_web.rounds.models import Round


class Item(NamedTuple):
    done: bool
    text: str  # what is so, or what is missing and why it matters
    tool: str  # the tab of the round's admin where it is put right
    required: bool = False


Check = Callable[[Round], Item | None]
CHECKS: list[Check] = []


def check(function: Check) -> Check:
    CHECKS.append(function)
    return function


def checklist(round: Round) -> list[Item]:
    return [item for function in CHECKS if (item := function(round))]
