"""Guessing a file's language from its commonest words."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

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
TEXTS_READ = 2_000


def guess_language(texts: Iterable[str]) -> str | None:
    """None unless one language clearly leads."""
    words = Counter(
        word for text in islice(texts, TEXTS_READ) for word in re.findall(r"\w+", text[:500].lower())
    )
    scores = Counter(
        {language: sum(words[word] for word in common) for language, common in COMMON_WORDS.items()}
    )
    (best, most), (_, second) = scores.most_common(2)
    return best if most >= 2 and most > 1.2 * second else None


def base_language(code: str | None) -> str | None:
    """The "pt" of "pt-BR"."""
    match = re.fullmatch(r"([a-z]{2,3})(?:[-_]\w+)?", (code or "").lower())
    return match[1] if match else None
