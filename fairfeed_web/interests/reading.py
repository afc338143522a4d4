"""Choosing who reads a citizen's text: the language model if one is set and answers, else the built-in reader."""

import logging
from functools import lru_cache
from typing import NamedTuple

from django.conf import settings

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.interests.models import Source
from onboarding import builtin
from onboarding.llm import ModelConfig, ModelFailure, ModelReader
from onboarding.signals import Signal

logger = logging.getLogger(__name__)


class Reading(NamedTuple):
    source: Source
    signals: list[Signal]


def read(citizen: Citizen, text: str) -> Reading:
    language = citizen.round.language
    if text and (config := model_config()):
        try:
            return Reading(Source.LLM, _reader(config).read(text, language=language))
        except ModelFailure as failure:
            logger.warning("The language model failed (%s): %s", failure.cause, failure)
    return Reading(Source.BUILTIN, builtin.read(text, language))


def model_config() -> ModelConfig | None:
    if not settings.LLM_MODEL:
        return None
    return ModelConfig(
        settings.LLM_MODEL,
        settings.OPENAI_BASE_URL or None,
        settings.OPENAI_API_KEY or None,
        settings.LLM_DEADLINE,
    )


@lru_cache(maxsize=1)
def _reader(config: ModelConfig) -> ModelReader:
    """One for the process: it remembers which kinds of request its server accepts."""
    return ModelReader(config)
