"""Counting a final vote: from approval ballots to the projects that get the money, with the reason for each.

Start with `count`. docs/counting.md has the rules in words, and `pabulib` reads and writes elections as files.
"""

from ranking.funding._counting import count
from ranking.funding._election import Election, InvalidElection, Rule
from ranking.funding._json import as_json, from_json
from ranking.funding._outcome import Comparison, Outcome, Reason, Tie, Verdict

__all__ = [
    "Comparison",
    "Election",
    "InvalidElection",
    "Outcome",
    "Reason",
    "Rule",
    "Tie",
    "Verdict",
    "as_json",
    "count",
    "from_json",
]
