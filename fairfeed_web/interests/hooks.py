from collections.abc import Callable, Iterable
from typing import Any

from django.conf import settings
from django.core import checks
from django.db import transaction

from fairfeed_web.core.jobs.queue import enqueue
from fairfeed_web.interests import indexing, matching, reading, tasks
from fairfeed_web.rounds.models import Round
from onboarding import builtin
from onboarding.matching import EmbeddingFailure

WARM_ROUNDS = 3  # as many as matching keeps
PRACTICE = "I would like more treees near the old school and safe bike lanes, but no parking."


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


def warm_up(**details: Any) -> None:
    """Reads a text, and matches one, in each round that is open or about to be. No outside service is called."""
    for language, _ in settings.LANGUAGES:
        builtin.understand(PRACTICE, [language])
    for round in Round.objects.real().announced().unclosed()[:WARM_ROUNDS]:
        reading.read_here(round, PRACTICE)
        matching.near(round, PRACTICE)


def check_model_settings(**details: Any) -> list[checks.CheckMessage]:
    try:
        reading.model_config()
    except ValueError as error:
        hint = "See FAIRFEED_LLM_MODEL, FAIRFEED_LLM_DEADLINE, OPENAI_BASE_URL and OPENAI_API_KEY."
        return [checks.Error(str(error), hint=hint, id="interests.E001")]
    return []
