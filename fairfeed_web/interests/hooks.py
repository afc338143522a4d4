from collections.abc import Callable, Iterable
from typing import Any

from django.core import checks
from django.db import transaction

from fairfeed_web.core.queue import enqueue
from fairfeed_web.interests import indexing, reading, tasks
from fairfeed_web.rounds.models import Round
from onboarding.matching import EmbeddingFailure


def index_proposals(
    round: Round, progress: Callable[[range], Iterable[int]] | None = None, **details: Any
) -> str | None:
    if progress is None:
        transaction.on_commit(lambda: enqueue(tasks.index_round, (round.pk,)))
        return None
    try:
        indexing.index(round.pk, progress)
    except EmbeddingFailure as failure:
        return f"{failure} Until a worker has embedded them, the proposals are matched by topics and words."
    return None


def check_model_settings(**details: Any) -> list[checks.CheckMessage]:
    try:
        reading.model_config()
    except ValueError as error:
        hint = "See FAIRFEED_LLM_MODEL, FAIRFEED_LLM_DEADLINE, OPENAI_BASE_URL and OPENAI_API_KEY."
        return [checks.Error(str(error), hint=hint, id="interests.E001")]
    return []
