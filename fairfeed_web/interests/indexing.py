"""Embedding a round's proposals. Until one is embedded, it is matched by its topics and words alone."""

from collections.abc import Callable, Iterable

from fairfeed_web.interests import vectors
from fairfeed_web.rounds import catalogue
from fairfeed_web.rounds.models import Proposal
from onboarding.matching import Document, embedding_text

BATCH = 64
TIMEOUT = 60  # seconds for a batch; no citizen is waiting


def documents(round_id: int) -> list[Document]:
    proposals = Proposal.objects.eligible().filter(round=round_id).order_by("id")
    return [
        Document(p.pk, p.title, p.description, tuple(topic.name for topic in p.topics.all()), p.district)
        for p in proposals.defer("search_text").prefetch_related("topics").iterator(1000)
    ]


def index(round_id: int, progress: Callable[[range], Iterable[int]] = iter) -> None:
    """Embed whatever is new or edited. If the embedder fails, what it has done so far is kept."""
    if not (embedder := vectors.embedder(timeout=TIMEOUT)):
        return
    store = vectors.Store(round_id, embedder.name)
    texts = store.missing(map(embedding_text, documents(round_id)))
    for start in progress(range(0, len(texts), BATCH)):
        store.add(batch := texts[start : start + BATCH], embedder.embed(batch))
    if texts:
        catalogue.mark_changed(round_id)
