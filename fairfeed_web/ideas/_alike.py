"""What an idea resembles. Nothing is written, and her words never go to an outside service.

A `text` is her title, with any description on the lines after it. Only the first 400 characters of each count.
"""

from collections.abc import Iterable
from functools import lru_cache

from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped]

from fairfeed_web.interests import vectors
from fairfeed_web.interests._shelves import stock_of
from fairfeed_web.rounds.models import Proposal, Round, Topic
from onboarding._alike.duplicates import duplicates, packed
from onboarding._alike.ideas import Idea
from onboarding._alike.texts import as_document
from onboarding._alike.topics import topic_of
from onboarding.matching import LocalEmbedder, embedding_text

_read = lru_cache(maxsize=16)(Idea.read)  # one request asks for proposals and for a topic
# On a busy server, several BLAS threads fight over the cores, and a look-up costs more than twice as much.
_blas = ThreadpoolController()


def proposals_like(round: Round, text: str) -> list[Proposal]:
    """At most three eligible proposals, best first."""
    with _blas.limit(limits=1):
        if not (idea := _read(text, round.language, by_meaning=_by_meaning())):
            return []
        stock = stock_of(round)
        ids = [stock.proposal_ids[row] for row in stock.proposals.like(idea)]
    found = round.proposals.eligible().defer("search_text").in_bulk(ids)
    return [found[pk] for pk in ids if pk in found]


def topic_for(round: Round, text: str) -> Topic | None:
    """None where that is unsure."""
    with _blas.limit(limits=1):
        if not (idea := _read(text, round.language, by_meaning=_by_meaning())):
            return None
        stock = stock_of(round)
        row = topic_of(idea, stock.proposals, stock.tags, stock.topics)
    return None if row is None else round.topics.filter(pk=stock.topic_ids[row]).first()


def vector_of(text: str) -> bytes:
    """512 bytes to keep with a waiting idea, or none if the offline model is not in use."""
    if not (_by_meaning() and (words := embedding_text(as_document(text)))):
        return b""
    return packed(LocalEmbedder().embed([words])[0])


def texts_like(text: str, vector: bytes, candidates: Iterable[tuple[int, str, bytes]]) -> list[int]:
    """The ids of at most three likely duplicates among (id, title, vector), best first."""
    listed = list(candidates)
    rows = duplicates(text, vector, [title for _, title, _ in listed], [other for _, _, other in listed])
    return [listed[row][0] for row in rows]


def _by_meaning() -> bool:
    return isinstance(vectors.embedder(), LocalEmbedder)
