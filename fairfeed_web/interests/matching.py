"""Which of a round's proposals a signal matches.

Onboarding calls `prepare`, which may embed a phrase. The feed calls only `matches`, which never does.
"""

import logging
from contextlib import nullcontext
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairfeed_web.interests import indexing, outside, vectors
from fairfeed_web.rounds import catalogue
from fairfeed_web.rounds.models import Round
from onboarding.matching import Document, Embedder, EmbeddingFailure, Index, embedding_text
from onboarding.matching.embedders import Vectors
from onboarding.privacy import strip_contact_details
from onboarding.signals import Signal, Stance

QUICK = 32  # this many unembedded proposals are not worth waiting for a worker

logger = logging.getLogger(__name__)


class State(NamedTuple):
    """Everything that a round's matches depend on."""

    round_id: int
    store_id: int  # a preview uses the embeddings of its original
    revision: int
    language: str
    space: str | None

    @classmethod
    def of(cls, round: Round) -> "State":
        embedder = vectors.embedder()
        return cls(
            round.pk,
            round.preview_of_id or round.pk,
            round.revision,
            round.language,
            embedder.name if embedder else None,
        )


def matches(round: Round, signal: Signal) -> tuple[int, ...]:
    """Ids of eligible proposals, best first. By meaning too, if the signal has been prepared."""
    try:
        return _match(State.of(round), signal, True)
    except EmbeddingFailure:
        return _match(State.of(round), signal, False)


def prepare(round: Round, signals: list[Signal]) -> None:
    """Store the embeddings that matching these signals needs. If that fails, they match by words."""
    if not (signals and (embedder := vectors.embedder())):
        return
    try:
        if 0 < len(waiting := _load(State.of(round)).waiting) <= QUICK:
            _embed(round, embedder, waiting, waiting)
            catalogue.mark_changed(round.pk)
            round.refresh_from_db(fields=["revision"])
        # Twice: a round's first match also asks for the texts that tell it what chance looks like.
        for _ in range(2):
            if texts := list(dict.fromkeys(text for signal in signals for text in _needs(round, signal))):
                _embed(round, embedder, texts, [strip_contact_details(text) for text in texts])
    except (EmbeddingFailure, outside.Unavailable) as reason:
        logger.warning("Matching by words alone: %s", reason)


def stored_vectors(store: vectors.Store, documents: list[Document]) -> tuple[Vectors | None, list[str]]:
    """A row for each document, zero where it has none yet, and the texts that wait. No rows if too many do."""
    texts = [embedding_text(document) for document in documents]
    found = store.find(texts)
    waiting = [text for text in dict.fromkeys(texts) if text not in found]
    if not found or len(waiting) > len(texts) / 10 or len({row.size for row in found.values()}) > 1:
        return None, waiting
    blank = np.zeros_like(next(iter(found.values())))
    return np.array([found.get(text, blank) for text in texts]), waiting


def _needs(round: Round, signal: Signal) -> list[str]:
    try:
        _match(State.of(round), signal, True)
    except vectors.NotStored as missing:
        return missing.texts
    return []


def _embed(round: Round, embedder: Embedder, texts: list[str], as_sent: list[str]) -> None:
    with outside.calling("embeddings", EmbeddingFailure) if vectors.leave_the_server() else nullcontext():
        rows = embedder.embed(as_sent)
    vectors.Store(State.of(round).store_id, embedder.name).add(texts, rows)


@lru_cache(maxsize=4096)
def _match(state: State, signal: Signal, by_meaning: bool) -> tuple[int, ...]:
    # Near misses fill up a narrow want's first page. They should not be sent to the back for an avoid.
    widen = signal.stance == Stance.WANT
    return tuple(_load(state).index.match(signal.phrase, signal.synonyms, by_meaning=by_meaning, widen=widen))


@dataclass(frozen=True)
class Loaded:
    index: Index
    waiting: list[str]


@lru_cache(maxsize=3)
def _load(state: State) -> Loaded:
    documents = indexing.documents(state.round_id)
    if state.space is None:
        return Loaded(Index(documents, state.language), [])
    store = vectors.Store(state.store_id, state.space)
    rows, waiting = stored_vectors(store, documents)
    return Loaded(
        Index(documents, state.language, embedder=None if rows is None else store, vectors=rows), waiting
    )
