"""What the reader and the writer agree on: the names of the rules, and the sentences of our comment."""

import re
from collections.abc import Iterable

from ranking.funding._election import Rule

# Pabulib's names for what we can count, each with whether it ends in the comparison.
RULES = {
    "greedy": (Rule.GREEDY, False),
    "greedy-threshold": (Rule.GREEDY, False),
    "greedy-no-skip": (Rule.GREEDY_NO_SKIP, False),
    "equalshares/add1": (Rule.EQUAL_SHARES, False),
    "equalshares/add1-comparison": (Rule.EQUAL_SHARES, True),
}
THRESHOLD = "min_project_score_threshold"

ENCODED = "Project ids are percent-encoded here, and decoded for the lot."
SENTENCE = "Counted by FairFeed with rule={rule}, threshold={threshold}, voters={voters}, seed={seed}."
STATED = re.compile(
    r"#\d+: Counted by FairFeed with rule=(?P<rule>[\w/-]+), threshold=(?P<threshold>\d{1,9}), "
    r"voters=(?P<voters>\d{1,9}), seed=(?P<seed>-?\d{1,100})\.",
    re.ASCII,
)


def numbered(comments: Iterable[str]) -> str:
    """A "#2:" within a comment is spaced out, or it would start another."""
    texts = (re.sub(r"#(?=\d+:)", "# ", text) for text in comments)
    return " ".join(f"#{number}: {text}" for number, text in enumerate(texts, 1))
