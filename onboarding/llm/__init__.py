"""Reads a citizen's words with a language model on any OpenAI-compatible server."""

from onboarding.llm.failures import Cause, ModelFailure
from onboarding.llm.reader import ModelConfig, ModelReader

__all__ = ["Cause", "ModelConfig", "ModelFailure", "ModelReader"]
