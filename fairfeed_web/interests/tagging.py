"""Suggested topics for proposals that have none. A suggestion changes nothing until staff confirm it."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.interests import indexing, matching, vectors
from fairfeed_web.interests.models import Signal, Statement
from fairfeed_web.rounds import catalogue, log, record
from fairfeed_web.rounds.models import Proposal, Round
from onboarding.matching import EmbeddingFailure, suggest_topics
from onboarding.matching.lexicon import split_words

Tag = Proposal.topics.through


def suggestions(round: Round) -> dict[int, int]:
    """A topic's id for each untagged proposal where that is fairly sure."""
    topics = dict(round.topics.values_list("name", "pk"))
    documents, embedder, rows = indexing.documents(round.pk), vectors.embedder(), None
    if embedder:
        rows, _ = matching.stored_vectors(vectors.Store(round.pk, embedder.name), documents)
    try:
        names = suggest_topics(
            documents, list(topics), round.language, embedder=None if rows is None else embedder, vectors=rows
        )
    except EmbeddingFailure as failure:
        raise Refusal(say("No topics can be suggested now: %(failure)s", failure=failure)) from failure
    return {proposal_id: topics[name] for proposal_id, name in names.items()}


def confirm(round: Round, choices: Mapping[int, int], *, by: str = log.COMMAND_LINE) -> int:
    """Give each proposal the topic chosen for it, and return how many got one."""
    proposals = round.proposals.filter(pk__in=list(choices)).values_list("pk", flat=True)
    topics = set(round.topics.values_list("pk", flat=True))
    tags = [Tag(proposal_id=pk, topic_id=choices[pk]) for pk in proposals if choices[pk] in topics]
    with record.changing(round, proposals):
        Tag.objects.bulk_create(tags, ignore_conflicts=True)
        catalogue.mark_changed(round.pk)
        log.record(round, by, f"{len(tags)} proposals got a topic.")
    return len(tags)


@transaction.atomic
def add_topic(round: Round, name: str, *, by: str) -> None:
    """Nothing happens if the round has it already, in any case."""
    if (name := one_line(name)) and not round.topics.filter(name__iexact=name).exists():
        round.topics.create(name=name)
        log.record(round, by, f"Added the topic “{name}”.")


def follow(round: Round, old: str, new: str, **details: Any) -> None:
    """Whoever tapped or typed a topic keeps it under its new name, also in a draft."""
    signals = Signal.objects.filter(citizen__round=round)
    phrases = [
        phrase
        for phrase in signals.order_by().values_list("phrase", flat=True).distinct()
        if _same(phrase, old)
    ]
    for phrase in set(phrases) - {new}:
        signals.filter(phrase=phrase, citizen__in=signals.filter(phrase=new).values("citizen")).delete()
        signals.filter(phrase=phrase).update(phrase=new)
    for statement in Statement.objects.filter(citizen__round=round, draft__isnull=False):
        chips = statement.draft or []
        if any(_same(chip["phrase"], old) for chip in chips):
            draft = [chip | {"phrase": new} if _same(chip["phrase"], old) else chip for chip in chips]
            Statement.objects.filter(pk=statement.pk, draft__isnull=False).update(draft=draft)


def _same(phrase: str, name: str) -> bool:
    """As matching compares them."""
    return (split_words(phrase) or phrase) == (split_words(name) or name)
