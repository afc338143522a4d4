"""Who reads a citizen's text: the language model if one is set and answers, else the built-in reader."""

import logging
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

from django.conf import settings
from django.utils import translation

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.access.counters import Limit
from fairfeed_web.core.web import metrics
from fairfeed_web.interests import matching, outside
from fairfeed_web.interests.models import Source
from fairfeed_web.rounds.models import Round
from onboarding import builtin
from onboarding._needs import reader
from onboarding._needs.wishes import with_questions
from onboarding.llm import ModelConfig, ModelFailure, ModelReader
from onboarding.matching import LocalEmbedder
from onboarding.signals import Signal

DAY = timedelta(days=1)

logger = logging.getLogger(__name__)


class Reading(NamedTuple):
    source: Source
    signals: list[Signal]
    understood: bool = True  # False: the reader does not know her language, and every stance is a guess


def read(citizen: Citizen, text: str) -> Reading:
    round, reading = citizen.round, _read(citizen, text)
    if not round.matches_needs or len({signal.stance for signal in reading.signals}) < 2:
        return reading
    matching.prepare(round, reading.signals, citizen.pk)
    fits = [matching.fit(round, signal) for signal in reading.signals]
    return reading._replace(signals=with_questions(reading.signals, fits))


def read_here(round: Round, text: str, language: str = "") -> builtin.Understood:
    """The built-in reader. It always embeds on this server, in the space in which the table of needs lies."""
    vocabulary = matching.vocabulary(round)
    if not (round.matches_needs and settings.EMBEDDINGS):
        return builtin.understand(text, [language], vocabulary)
    at_hand = matching.remedies_at_hand(round)
    return reader.understand(text, [language], vocabulary, embed=LocalEmbedder().embed, at_hand=at_hand)


def _read(citizen: Citizen, text: str) -> Reading:
    if text and (config := model_config()):
        try:
            with outside.calling("llm", ModelFailure):
                _spend_a_call(citizen)
                signals = _reader(config).read(text, language=citizen.round.language)
        except (ModelFailure, outside.Unavailable) as reason:
            logger.warning("The built-in reader stands in for the language model: %s", reason)
            metrics.fell_back("language_model")
        else:
            if signals:
                return Reading(Source.LLM, signals)
    read = read_here(citizen.round, text, translation.get_language() or "")
    return Reading(Source.BUILTIN, read.signals, understood=read.language is not None or not read.signals)


def model_config() -> ModelConfig | None:
    if not settings.LLM_MODEL:
        return None
    return ModelConfig(
        settings.LLM_MODEL,
        settings.OPENAI_BASE_URL or None,
        settings.OPENAI_API_KEY or None,
        settings.LLM_DEADLINE,
    )


def _spend_a_call(citizen: Citizen) -> None:
    """These limits cap a bill, so they hold even when rate limits are off."""
    if not Limit("llm-citizen", settings.LLM_CALLS_PER_CITIZEN, DAY).take(citizen.pk):
        raise outside.Unavailable("a citizen has used her calls for the day")
    if not Limit("llm-day", settings.LLM_CALLS_PER_DAY, DAY).take():
        raise outside.Unavailable("the calls for the day are used up")


@lru_cache(maxsize=1)
def _reader(config: ModelConfig) -> ModelReader:
    """One for the process: it remembers which kinds of request its server accepts."""
    return ModelReader(config)
