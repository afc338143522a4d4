"""Turns a server's answer into signals, trusting nothing in it."""

import re

from pydantic import BaseModel, Field, ValidationError

from onboarding.llm.contexts import is_grounded, with_her_contexts
from onboarding.llm.failures import Cause, ModelFailure
from onboarding.signals import MAX_PHRASE_LENGTH, MAX_SYNONYMS, Signal, Stance, distinct, printable

MAX_REPLY_LENGTH = 50_000
_MAX_PHRASE_WORDS = 8
_LINK_OR_MARKUP = re.compile(r"://|www\.|[<>{}@]")


class _Part(BaseModel):
    type: str = "text"
    text: str | None = None


class _Message(BaseModel):
    content: str | list[_Part] | None = None
    refusal: str | None = None

    @property
    def parts(self) -> list[_Part]:
        return self.content if isinstance(self.content, list) else [_Part(text=self.content)]


class _Choice(BaseModel):
    message: _Message
    finish_reason: str | None = None


class _Completion(BaseModel):
    choices: list[_Choice] = Field(min_length=1)


class _Signal(BaseModel):
    phrase: str
    stance: Stance
    synonyms: list[str] | None = None
    context: str | None = None
    unsure: bool | None = None


class _Answer(BaseModel):
    signals: list[_Signal]


def signals_in(body: bytes, text: str) -> list[Signal]:
    """The signals in a chat completion's body, keeping only those that `text` grounds."""
    try:
        offered = _Answer.model_validate_json(_content(body)).signals
    except ValidationError:
        raise ModelFailure(Cause.NONSENSE, "not the JSON that was asked for") from None

    signals = [_tidy(signal) for signal in offered]
    grounded = [signal for signal in signals if _fits_a_chip(signal.phrase) and is_grounded(signal, text)]
    # One paraphrase does not spoil a reply, but a model that invents half of it cannot be trusted.
    if signals and len(grounded) * 2 <= len(signals):
        raise ModelFailure(Cause.NONSENSE, "its phrases are neither parts of the text nor answers to any")
    if len({(s.phrase.casefold(), s.stance) for s in grounded}) > len(
        {s.phrase.casefold() for s in grounded}
    ):
        raise ModelFailure(Cause.NONSENSE, "a phrase is both a want and an avoid")
    return [signal for signal in with_her_contexts(distinct(grounded), text) if is_grounded(signal, text)]


def _content(body: bytes) -> str:
    choice = _Completion.model_validate_json(body).choices[0]
    parts = choice.message.parts
    refused = choice.message.refusal or any(part.type == "refusal" for part in parts)
    if refused or choice.finish_reason == "content_filter":
        raise ModelFailure(Cause.REFUSED)
    if choice.finish_reason == "length":
        raise ModelFailure(Cause.TRUNCATED)
    content = "".join(part.text or "" for part in parts if part.type == "text")
    if len(content) > MAX_REPLY_LENGTH:
        raise ModelFailure(Cause.NONSENSE, "far too long")
    # Where the schema is not enforced, models think aloud first and fence their JSON.
    content = content.rpartition("</think>")[2]
    return content[content.find("{") : content.rfind("}") + 1]


def _tidy(signal: _Signal) -> Signal:
    phrase = _one_line(signal.phrase)
    terms = {term.casefold(): term for term in map(_one_line, signal.synonyms or ()) if _fits_a_chip(term)}
    terms.pop(phrase.casefold(), None)
    synonyms = tuple(terms.values())[:MAX_SYNONYMS]
    return Signal(phrase, signal.stance, synonyms, _one_line(signal.context or ""), bool(signal.unsure))


def _one_line(term: str) -> str:
    return " ".join(printable(term).split()).strip(" .,;:!")


def _fits_a_chip(term: str) -> bool:
    return (
        len(term) <= MAX_PHRASE_LENGTH
        and len(term.split()) <= _MAX_PHRASE_WORDS
        and any(map(str.isalpha, term))
        and not _LINK_OR_MARKUP.search(term)
    )
