"""Proposals that a person should look at. Nothing leaves the vote by itself."""

from fairfeed_web.results.vetting._cases import (
    CACHE_SECONDS,
    MORE_REJECTS,
    Case,
    keep,
    likely_duplicates,
    queue,
    reasons,
    with_originals,
)

__all__ = [
    "CACHE_SECONDS",
    "MORE_REJECTS",
    "Case",
    "keep",
    "likely_duplicates",
    "queue",
    "reasons",
    "with_originals",
]
