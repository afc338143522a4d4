"""Guessing a file's language."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import islice
from typing import Any

import babel.localedata

TEXTS_READ, CHARACTERS_READ = 200, 200
LEAST_LETTERS = 25
MARGIN = 8  # in log-likelihood, over the next language

# A released name, kept for programs that import it.
_COMMON_WORDS = {
    "en": "the and for of to with at on in by is are more new this that would from",
    "de": "der die das und für mit im am an auf von vor zu zum zur ein eine den dem des in ist mehr nicht",
    "fr": "le la les des du de et pour un une dans sur au aux à en est avec rue plus",
    "es": "el la los las del de y para un una en con por al es que más calle",
    "nl": "de het een en van voor in op met te is bij naar aan meer om der",
    "pl": "i w z na dla do przy od się oraz nie ul ulicy po jest",
    "it": "il la le di del della dei e per un una in con che nel più",
    "pt": "o os da do das dos de e para um uma em com na no que mais rua",
}
COMMON_WORDS = {language: set(words.split()) for language, words in _COMMON_WORDS.items()}


def guess_language(texts: Iterable[str]) -> str | None:
    """None unless one language clearly leads."""
    parts = dict.fromkeys(
        re.sub(r"\d+", "", text[:CHARACTERS_READ]).strip() for text in islice(texts, TEXTS_READ)
    )
    sample = " ".join(part.capitalize() if part.isupper() else part for part in parts)
    if sum(map(str.isalpha, sample)) < LEAST_LETTERS:
        return None
    ranked = (
        pair for pair in _identifier().rank(sample) if len(pair[0]) == 2 and babel.localedata.exists(pair[0])
    )
    (best, most), (_, second) = islice(ranked, 2)
    return str(best) if most - second >= MARGIN else None


def base_language(code: str | None) -> str | None:
    """The "pt" of "pt-BR"."""
    match = re.fullmatch(r"([a-z]{2,3})(?:[-_]\w+)?", (code or "").lower())
    return match[1] if match else None


@cache
def _identifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    return LanguageIdentifier.from_model_file(MODEL_FILE)
