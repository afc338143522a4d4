"""Which of a round's proposals a signal matches."""

from functools import lru_cache

from fairfeed_web.rounds.models import Proposal, Round
from onboarding.matching import Document, Index
from onboarding.signals import Signal


def matches(round: Round, signal: Signal) -> tuple[int, ...]:
    """Ids of eligible proposals, best first."""
    return _matches(round.pk, round.revision, round.language, signal.phrase, signal.synonyms)


@lru_cache(maxsize=4096)
def _matches(
    round_id: int, revision: int, language: str, phrase: str, synonyms: tuple[str, ...]
) -> tuple[int, ...]:
    return tuple(_index(round_id, revision, language).match(phrase, synonyms))


@lru_cache(maxsize=4)
def _index(round_id: int, revision: int, language: str) -> Index:
    proposals = Proposal.objects.eligible().filter(round=round_id).prefetch_related("topics").order_by("id")
    return Index([_document(proposal) for proposal in proposals], language)


def _document(proposal: Proposal) -> Document:
    topics = tuple(topic.name for topic in proposal.topics.all())
    return Document(proposal.pk, proposal.title, proposal.description, topics, proposal.district)
