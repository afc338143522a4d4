"""Users' text in any script: tidied, folded for a search, sorted, and given its direction."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from anyascii import anyascii

# Where an alphabet departs from the order of base letters: a letter, and those that follow it (facts from the CLDR).
_NORDIC, _SWEDISH = "zæøå", "zåäö"
OWN_LETTERS = {
    "cs": "cč rř sš zž", "da": _NORDIC, "es": "nñ", "et": "sšzž wõäöü", "fi": _SWEDISH, "hr": "cčć dđ sš zž",
    "hu": "oöő uüű", "lt": "cč sš zž", "lv": "cč gģ kķ lļ nņ sš zž", "nb": _NORDIC, "nn": _NORDIC, "no": _NORDIC,
    "pl": "aą cć eę lł nń oó sś zźż", "ro": "aăâ iî sș tț", "ru": "ий", "sk": "aä cč oô rř sš zž",
    "sl": "cč sš zž", "sv": _SWEDISH, "tr": "cç gğ hı oö sş uü", "uk": "гґ еє иіїй",
}  # fmt: skip


def one_line(text: str) -> str:
    """Typed text with single spaces, and without the control characters that databases refuse."""
    printable = "".join(" " if unicodedata.category(char) in {"Cc", "Cs"} else char for char in text)
    return " ".join(unicodedata.normalize("NFC", printable).split())


def fold(text: str) -> str:
    """Text as it is compared in a search: no case, no accents, no punctuation, nothing invisible."""
    if text.isascii():
        return " ".join(re.findall(r"\w+", text.lower()))
    letters = "".join(map(_plain, unicodedata.normalize("NFKD", text).casefold()))
    # A Latin word may stand in Japanese text with no space around it.
    parted = re.sub(r"(?<=[a-z])(?=[^\0-\x7f])|(?<=[^\0-\x7f])(?=[a-z])", " ", letters)
    return " ".join(unicodedata.normalize("NFC", parted).split())


def has_capitals(word: str) -> bool:
    """Scripts without capitals leave out spaces, as Chinese and Thai do, or join small words on, as Arabic does."""
    return word.isascii() or word.upper() != word.lower()


def sort_key(language: str) -> Callable[[str], tuple[list[object], str]]:
    """Sorts names as a reader of this language would, and “Ward 2” before “Ward 10”."""
    runs = OWN_LETTERS.get(language, "").split()
    own = {letter: run[0] + chr(0x10FF00 + n) for run in runs for n, letter in enumerate(run[1:])}

    def key(name: str) -> tuple[list[object], str]:
        letters = "".join(own.get(char) or fold(char) or " " for char in one_line(name).lower()).strip()
        parts = re.split(r"(\d{1,9})", letters)
        return [int(part) if place % 2 else part for place, part in enumerate(parts)], name

    return key


def direction(text: str) -> str:
    """By most of its words. A browser goes by the first, which in a Hebrew title may be “WiFi”."""
    if text.isascii():
        return "ltr"
    kinds = [unicodedata.bidirectional(letter) for letter in re.findall(r"\b[^\W\d_]", text[:500])]
    from_right = kinds.count("R") + kinds.count("AL")
    return "rtl" if from_right and from_right >= kinds.count("L") else "ltr"


def isolated(text: str) -> str:
    """For her words inside a sentence of ours, which they must not reorder."""
    return f"\u2067{text}\u2069" if direction(text) == "rtl" else text


@lru_cache(maxsize=20_000)
def _plain(char: str) -> str:
    kind = unicodedata.category(char)
    if unicodedata.combining(char) or kind == "Cf" or (kind == "Lm" and not anyascii(char).isalnum()):
        return ""
    if kind == "Nd" or unicodedata.name(char, "").startswith("LATIN "):
        return re.sub(r"\W", "", anyascii(char).lower())  # ł, œ and ø are no letter with an accent
    return char if kind[0] in "LMN" or char == "_" else " "
