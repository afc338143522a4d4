"""Nothing changes in secret. Whatever staff do to a round happens inside `changing`.

It compares the round before and after, so no path has to remember what to report: the difference goes on the
public record, is refused where it is forbidden, and needs a reason where it corrects a closed round.
"""

from fairfeed_web.rounds.record.blackout import black_out, blacking_out
from fairfeed_web.rounds.record.changing import (
    ALL,
    MAX_REASON,
    Ask,
    Changes,
    ReasonNeeded,
    Unconfirmed,
    changing,
    checking,
    closed,
    corrected,
    sealing,
)

__all__ = [
    "ALL",
    "MAX_REASON",
    "Ask",
    "Changes",
    "ReasonNeeded",
    "Unconfirmed",
    "black_out",
    "blacking_out",
    "changing",
    "checking",
    "closed",
    "corrected",
    "sealing",
]
