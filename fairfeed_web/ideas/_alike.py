"""What an idea resembles. Her words are neither stored here nor sent to an outside service."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from fairfeed_web.core.wording.text import fold, one_line
from fairfeed_web.interests import vectors
from fairfeed_web.rounds.models import Proposal, Round, Topic
from onboarding.matching.documents import MAX_EMBEDDED_LENGTH

MOST = 3
ALIKE = 0.6


def proposals_like(round: Round, text: str) -> list[Proposal]:
    """At most three eligible proposals, best first."""
    words = set(fold(text[:MAX_EMBEDDED_LENGTH]).split())
    titles = round.proposals.eligible().values_list("pk", "title")
    ids = _best({pk: _overlap(words, title) for pk, title in titles})
    return round.proposals.eligible().in_order(ids)


def topic_for(round: Round, text: str) -> Topic | None:
    words = set(fold(text[:MAX_EMBEDDED_LENGTH]).split())
    named = (topic for topic in round.topics.all() if words & set(fold(topic.name).split()))
    votes = Counter(topic for proposal in proposals_like(round, text) for topic in proposal.topic_list)
    return votes.most_common(1)[0][0] if votes else next(named, None)


def vector_of(text: str) -> bytes:
    """512 bytes to keep with a waiting idea. Empty where there is no model on this server."""
    if vectors.leave_the_server() or not (embedder := vectors.embedder()):
        return b""
    [row] = embedder.embed([one_line(text)[:MAX_EMBEDDED_LENGTH]])
    return bytes(np.round(127 * row / np.abs(row).max()).astype(np.int8))


def texts_like(text: str, vector: bytes, candidates: Iterable[tuple[int, str, bytes]]) -> list[int]:
    """The ids of at most three likely duplicates among (id, title, vector), best first."""
    words = set(fold(text[:MAX_EMBEDDED_LENGTH]).split())
    return _best({pk: _overlap(words, title) for pk, title, _ in candidates})


def _overlap(words: set[str], title: str) -> float:
    theirs = set(fold(title).split())
    return len(words & theirs) / max(len(theirs), 1)


def _best(scores: dict[int, float]) -> list[int]:
    return sorted((pk for pk in scores if scores[pk] >= ALIKE), key=lambda pk: -scores[pk])[:MOST]
