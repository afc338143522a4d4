"""Servers that call themselves OpenAI-compatible disagree on a few parameters."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from onboarding.llm.prompt import SCHEMA

# Room for a full list of signals, and with the prompt still inside Ollama's default context of 4k.
MAX_REPLY_TOKENS = 1500


@dataclass(frozen=True)
class Dialect:
    """The defaults suit most servers. Ollama reads only `max_tokens`, so that is tried first."""

    output: Literal["json_schema", "json_object", "text"] = "json_schema"
    token_limit: Literal["max_tokens", "max_completion_tokens"] = "max_tokens"
    sets_temperature: bool = True

    def parameters(self) -> dict[str, Any]:
        parameters: dict[str, Any] = {self.token_limit: MAX_REPLY_TOKENS}
        if self.sets_temperature:
            parameters["temperature"] = 0
        if self.output == "json_schema":
            schema = {"name": "signals", "strict": True, "schema": SCHEMA}
            parameters["response_format"] = {"type": "json_schema", "json_schema": schema}
        elif self.output == "json_object":
            parameters["response_format"] = {"type": "json_object"}
        return parameters

    def after_error(self, status: int, body: str) -> "Dialect | None":
        """What to try next, if anything. Each step gives something up, so the trying ends."""
        if status not in (400, 422, 500, 501):
            return None
        if status == 400 and self.token_limit == "max_tokens" and "max_completion_tokens" in body:
            return replace(self, token_limit="max_completion_tokens")
        if status == 400 and self.sets_temperature and "temperature" in body:
            return replace(self, sets_temperature=False)
        names_the_format = "response_format" in body or self.output in body
        # llama-cpp-python answers a schema with a 500, which need not say why.
        if self.output == "json_schema" and (status >= 500 or names_the_format):
            return replace(self, output="json_object")
        if self.output == "json_object" and names_the_format:
            return replace(self, output="text")
        return None
