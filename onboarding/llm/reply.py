"""Turns a server's answer into signals, trusting nothing in it."""

import re
import unicodedata
from os.path import commonprefix

from pydantic import BaseModel, Field, ValidationError

from onboarding.llm.failures import Cause, ModelFailure
from onboarding.signals import MAX_PHRASE_LENGTH, MAX_SYNONYMS, Signal, Stance, distinct, printable

MAX_REPLY_LENGTH = 50_000
_MAX_PHRASE_WORDS = 8
_SHORTEST_STEM = 4
_LINK_OR_MARKUP = re.compile(r"://|www\.|[<>{}@]")


class _Message(BaseModel):
    content: str | None = Field(None, max_length=MAX_REPLY_LENGTH)
    refusal: str | None = None


class _Choice(BaseModel):
    message: _Message
    finish_reason: str | None = None


class _Completion(BaseModel):
    choices: list[_Choice] = Field(min_length=1)


class _Signal(BaseModel):
    phrase: str
    stance: Stance
    synonyms: list[str] | None = None


class _Answer(BaseModel):
    signals: list[_Signal]


def signals_in(body: bytes, text: str) -> list[Signal]:
    """The signals in a chat completion's body, keeping only those made of words from `text`."""
    try:
        offered = _Answer.model_validate_json(_content(body)).signals
    except ValidationError:
        raise ModelFailure(Cause.NONSENSE, "not the JSON that was asked for") from None

    her_words = _words(text)
    signals = [_tidy(signal) for signal in offered]
    grounded = [signal for signal in signals if _is_grounded(signal.phrase, her_words)]
    # One paraphrase does not spoil a reply, but a model that invents half of it cannot be trusted.
    if signals and len(grounded) * 2 <= len(signals):
        raise ModelFailure(Cause.NONSENSE, "its phrases are not short parts of the text")
    if len({(s.phrase.casefold(), s.stance) for s in grounded}) > len(
        {s.phrase.casefold() for s in grounded}
    ):
        raise ModelFailure(Cause.NONSENSE, "a phrase is both a want and an avoid")
    return distinct(grounded)


def _content(body: bytes) -> str:
    choice = _Completion.model_validate_json(body).choices[0]
    if choice.message.refusal or choice.finish_reason == "content_filter":
        raise ModelFailure(Cause.REFUSED)
    if choice.finish_reason == "length":
        raise ModelFailure(Cause.TRUNCATED)
    # Where the schema is not enforced, models think aloud first and fence their JSON.
    content = (choice.message.content or "").rpartition("</think>")[2]
    return content[content.find("{") : content.rfind("}") + 1]


def _tidy(signal: _Signal) -> Signal:
    phrase = _one_line(signal.phrase)
    terms = {term.casefold(): term for term in map(_one_line, signal.synonyms or ()) if _fits_a_chip(term)}
    terms.pop(phrase.casefold(), None)
    return Signal(phrase, signal.stance, tuple(terms.values())[:MAX_SYNONYMS])


def _one_line(term: str) -> str:
    return " ".join(printable(term).split()).strip(" .,;:!")


def _fits_a_chip(term: str) -> bool:
    return (
        len(term) <= MAX_PHRASE_LENGTH
        and len(term.split()) <= _MAX_PHRASE_WORDS
        and any(map(str.isalpha, term))
        and not _LINK_OR_MARKUP.search(term)
    )


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"\w+", "".join(c for c in letters if not unicodedata.combining(c)))


def _is_grounded(phrase: str, her_words: list[str]) -> bool:
    words = _words(phrase)
    # Short words such as "for" may be the model's own, unless they are all there is.
    telling = [word for word in words if len(word) >= _SHORTEST_STEM] or words
    return _fits_a_chip(phrase) and all(any(_is_form_of(w, hers) for hers in her_words) for w in telling)


def _is_form_of(word: str, hers: str) -> bool:
    """Allow for other endings, for parts of compounds and for scripts that are written without spaces."""
    if word in hers and (len(word) >= _SHORTEST_STEM or not word.isascii()):
        return True
    shared = len(commonprefix([word, hers]))  # noqa: RUF071 (words, not paths)
    return word in (hers, hers + "s", hers.removesuffix("s")) or shared >= max(_SHORTEST_STEM, len(word) - 3)
