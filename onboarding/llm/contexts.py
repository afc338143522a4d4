"""Keeps a signal's context only where it is her own passage about that one thing."""

import re
from dataclasses import replace

from onboarding.llm.grounding import has_form_among, is_named_in, telling, words
from onboarding.signals import MAX_TEXT_LENGTH, Signal, Stance

_SHORTEST = 2
_FEWEST_FURTHER_WORDS = 2  # "more trees" says no more than "trees"


def is_grounded(signal: Signal, text: str) -> bool:
    """A want may name a remedy in the model's words, if it quotes the passage that it answers. An avoid may not."""
    return is_named_in(signal, text) or (
        signal.stance == Stance.WANT and _find(signal.context, text) is not None
    )


def with_her_contexts(signals: list[Signal], text: str) -> list[Signal]:
    """Each context as it stands in `text`, or none. No two overlap."""
    passages: dict[Signal, re.Match[str]] = {}
    # Avoids choose first, so that no want is left holding the words of a refusal.
    for signal in sorted(signals, key=lambda signal: signal.stance == Stance.WANT):
        passage = _find(signal.context, text)
        if (
            passage
            and (_says_more_about(signal, passage[0]) or not is_named_in(signal, text))
            and not any(_overlap(passage, taken) for taken in passages.values())
            and not any(is_named_in(other, passage[0]) for other in signals if other.stance != signal.stance)
        ):
            passages[signal] = passage
    return [replace(signal, context=passages[signal][0] if signal in passages else "") for signal in signals]


def _find(context: str, text: str) -> re.Match[str] | None:
    """Models tidy capitals, line breaks and the last full stop when they copy."""
    if not _SHORTEST <= len(context) <= MAX_TEXT_LENGTH:
        return None
    pattern = r"\s+".join(map(re.escape, context.split()))
    return re.search(
        rf"(?<![a-z]){pattern}(?![a-z])", text, re.IGNORECASE
    )  # whole words, where a script has them


def _says_more_about(signal: Signal, passage: str) -> bool:
    phrase, hers = words(signal.phrase), words(passage)
    further = [word for word in hers if not has_form_among(word, phrase)]
    is_about_it = is_named_in(signal, passage) or any(has_form_among(word, hers) for word in telling(phrase))
    return is_about_it and len(further) >= _FEWEST_FURTHER_WORDS


def _overlap(one: re.Match[str], other: re.Match[str]) -> bool:
    return one.start() < other.end() and other.start() < one.end()
