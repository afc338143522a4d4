"""What a citizen's signals fit in a round.

Onboarding calls `prepare` and a search `near`, which may embed her words.
The feed calls only `fit` and `overall`, which never do.
"""

import logging
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from fairfeed_web.core.web import metrics
from fairfeed_web.interests import indexing, outside, vectors
from fairfeed_web.rounds import catalogue
from fairfeed_web.rounds.models import Round
from onboarding import builtin
from onboarding._needs.index import NeedsIndex
from onboarding.matching import Document, Embedder, EmbeddingFailure, Fit, Index, embedding_text
from onboarding.matching.embedders import Vectors
from onboarding.privacy import strip_contact_details
from onboarding.signals import Signal, Stance
from onboarding.vocabulary import Vocabulary

NEAREST_TOPICS = 3
STEPS = 4  # what matching asks for may depend on what it got: her words, their translations, the fixed texts
QUICK = 32  # this many unembedded proposals are not worth waiting for a worker

logger = logging.getLogger(__name__)
_loading = threading.RLock()


class State(NamedTuple):
    """Everything that a round's matches depend on."""

    round_id: int
    store_id: int  # a preview uses the embeddings of its original
    revision: int
    language: str
    space: str | None
    matches_needs: bool = False

    @classmethod
    def of(cls, round: Round) -> "State":
        embedder = vectors.embedder()
        return cls(
            round.pk,
            round.preview_of_id or round.pk,
            round.revision,
            round.language,
            embedder.name if embedder else None,
            round.matches_needs,
        )


def fit(round: Round, signal: Signal) -> Fit:
    """Among the eligible proposals. By meaning too, if the signal has been prepared."""
    state = State.of(round)
    # For a signal that format version 1 stored, only its words as typed have been embedded.
    for as_typed in (False, True):
        with suppress(EmbeddingFailure):
            return _match(state, signal, True, as_typed)
    return _match(state, signal, False, False)


def matches(round: Round, signal: Signal) -> tuple[int, ...]:
    """The ids of the proposals that are about it, best first."""
    return fit(round, signal).matches


def overall(round: Round, signals: list[Signal]) -> dict[int, float]:
    try:
        return _overall(State.of(round), _wants(signals))
    except EmbeddingFailure:
        return {}


def near(round: Round, words: str) -> dict[int, float]:
    """For a search. With an outside embedder it goes by stems and related words alone. A typo is mended."""
    state = State.of(round)
    if found := _near(state, words):
        return found
    mended = builtin.understand(words, (), _loaded(state).index.vocabulary).text
    return _near(state, mended) if mended != words else {}


def nearest_topics(round: Round, signal: Signal) -> list[str]:
    index = _loaded(State.of(round)).index
    try:
        return index.nearest_topics(signal, NEAREST_TOPICS)
    except EmbeddingFailure:
        return index.nearest_topics(signal, NEAREST_TOPICS, by_meaning=False)


def vocabulary(round: Round) -> Vocabulary:
    return _vocabulary(State.of(round))


def remedies_at_hand(round: Round) -> frozenset[int] | None:
    index = _loaded(State.of(round)).index
    return index.at_hand if isinstance(index, NeedsIndex) else None


def prepare(round: Round, signals: list[Signal], citizen_id: int | None = None) -> None:
    """Store the embeddings that matching these signals needs. If that fails, they match by words."""
    if not (signals and (embedder := vectors.embedder())):
        return
    try:
        if 0 < len(waiting := _loaded(State.of(round)).waiting) <= QUICK:
            _embed(round, embedder, waiting, waiting)
            catalogue.mark_changed(round.pk)
            round.refresh_from_db(fields=["revision"])
        state = State.of(round)
        questions: list[Callable[[], object]] = [partial(_match, state, s, True, False) for s in signals]
        questions.append(partial(_overall, state, _wants(signals)))
        for _ in range(STEPS):
            if not (
                texts := list(dict.fromkeys(text for question in questions for text in _needs(question)))
            ):
                break
            _embed(round, embedder, texts, [strip_contact_details(text) for text in texts], citizen_id)
    except (EmbeddingFailure, outside.Unavailable) as reason:
        logger.warning("Matching by words alone: %s", reason)
        metrics.fell_back("embeddings")


def stored_vectors(store: vectors.Store, documents: list[Document]) -> tuple[Vectors | None, list[str]]:
    """A row for each document, zero where it has none yet, and the texts that wait. No rows if too many do."""
    texts = [embedding_text(document) for document in documents]
    found = store.find(texts)
    waiting = [text for text in dict.fromkeys(texts) if text not in found]
    if not found or len(waiting) > len(texts) / 10 or len({row.size for row in found.values()}) > 1:
        return None, waiting
    blank = np.zeros_like(next(iter(found.values())))
    return np.array([found.get(text, blank) for text in texts]), waiting


def _wants(signals: list[Signal]) -> tuple[Signal, ...]:
    return tuple(signal for signal in signals if signal.stance == Stance.WANT)


def _needs(question: Callable[[], object]) -> list[str]:
    try:
        question()
    except vectors.NotStored as missing:
        return missing.texts
    return []


def _embed(
    round: Round, embedder: Embedder, texts: list[str], as_sent: list[str], citizen_id: int | None = None
) -> None:
    with outside.calling("embeddings", EmbeddingFailure) if vectors.leave_the_server() else nullcontext():
        rows = embedder.embed(as_sent)
    vectors.Store(State.of(round).store_id, embedder.name).add(texts, rows, citizen_id)


@lru_cache(maxsize=1024)
def _match(state: State, signal: Signal, by_meaning: bool, as_typed: bool) -> Fit:
    return _loaded(state).index.fit(signal, by_meaning=by_meaning, as_typed=as_typed)


@lru_cache(maxsize=64)
def _near(state: State, words: str) -> dict[int, float]:
    index, embedder = _loaded(state).index, vectors.embedder()
    if embedder is None or vectors.leave_the_server():
        return index.search(words)
    [vector] = embedder.embed([words])
    try:
        return index.search(words, vector)
    except vectors.NotStored as missing:  # the fixed texts that show the level of chance, and none of hers
        vectors.Store(state.store_id, embedder.name).add(missing.texts, embedder.embed(missing.texts))
        return index.search(words, vector)


@lru_cache(maxsize=256)
def _overall(state: State, wants: tuple[Signal, ...]) -> dict[int, float]:
    return _loaded(state).index.overall(wants)


@lru_cache(maxsize=3)
def _vocabulary(state: State) -> Vocabulary:
    """Choosing her chips embeds every phrase that she wrote, so it is never asked of an outside service."""
    embedder = None if vectors.leave_the_server() else vectors.embedder()
    return replace(_loaded(state).index.vocabulary, embed=embedder.embed if embedder else None)


@dataclass(frozen=True)
class Loaded:
    index: Index
    waiting: list[str]


def _loaded(state: State) -> Loaded:
    with _loading:  # or each waiting thread would build the same index
        return _load(state)


@lru_cache(maxsize=3)
def _load(state: State) -> Loaded:
    documents, kind = indexing.documents(state.round_id), NeedsIndex if state.matches_needs else Index
    if state.space is None:
        return Loaded(kind(documents, state.language), [])
    store = vectors.Store(state.store_id, state.space)
    rows, waiting = stored_vectors(store, documents)
    return Loaded(
        kind(documents, state.language, embedder=None if rows is None else store, vectors=rows), waiting
    )
