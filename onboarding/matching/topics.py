"""Topics for proposals that have none, for staff to confirm."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .documents import Document, embedding_text
from .embedders import Embedder, Vectors
from .index import Index
from .meaning import MeaningIndex

NEIGHBOURS = 7
AGREEMENT = 0.7  # the share of the neighbours' votes that a topic needs
NEIGHBOUR_FLOOR = 0.15  # a tagged proposal that is less close than this has no vote
LEAST_VOTERS = 3


def suggest_topics(
    documents: Sequence[Document],
    topics: Sequence[str],
    language: str,
    *,
    embedder: Embedder | None = None,
    vectors: Vectors | None = None,
) -> dict[int, str]:
    """One of `topics` for each untagged proposal's id; a proposal is left out where that is unsure.

    The closest tagged proposals vote. Where too few are close, or where a topic has too few examples to
    win a vote, the topics' names are matched as phrases, and count if exactly one matches.
    """
    untagged = [row for row, document in enumerate(documents) if not document.topics]
    if not untagged or not topics:
        return {}
    if embedder is not None and vectors is None:
        vectors = embedder.embed([embedding_text(document) for document in documents])
    texts = [Document(row, document.title, document.description) for row, document in enumerate(documents)]
    index = Index(texts, language, embedder=embedder, vectors=vectors)
    topics = list(dict.fromkeys(topics))
    by_name = np.zeros((len(documents), len(topics)), bool)
    for column, topic in enumerate(topics):
        by_name[index.match(topic), column] = True
    tags = np.array([[topic in document.topics for topic in topics] for document in documents])
    few_examples = tags.sum(axis=0) < NEIGHBOURS
    tagged = np.flatnonzero(tags.any(axis=1))
    examples = None if embedder is None or vectors is None else MeaningIndex(embedder, vectors[tagged])

    suggestions = {}
    for row in untagged:
        named = np.flatnonzero(by_name[row])
        votes = None
        if examples is not None and vectors is not None and len(tagged):
            votes = _votes(examples.closeness(vectors[row]), tags[tagged])
        if len(named) == 1 and (votes is None or few_examples[named[0]]):
            suggestions[documents[row].id] = topics[named[0]]
        elif votes is not None and votes.max() >= AGREEMENT:
            suggestions[documents[row].id] = topics[votes.argmax()]
    return suggestions


def _votes(closeness: Vectors, tags: NDArray[np.bool_]) -> NDArray | None:
    """Each topic's share among the closest examples, weighted by closeness."""
    close = np.flatnonzero(closeness >= NEIGHBOUR_FLOOR)
    voters = close[np.argsort(-closeness[close])[:NEIGHBOURS]]
    if len(voters) < LEAST_VOTERS:
        return None
    return np.asarray(np.average(tags[voters], axis=0, weights=closeness[voters]))
