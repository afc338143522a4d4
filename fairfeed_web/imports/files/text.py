"""Tidying the text of a cell."""

import re
import unicodedata

from ranking._moved import forwarding

__getattr__ = forwarding(__name__)


CONTROLS = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufeff\ufffe\uffff]")
LINE_BREAK = re.compile("\r\n|[\r\x0b\x0c]")
# Apostrophes count too, so that guarding a text that begins with one can be undone.
FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@＝＋－＠])")
MARKUP_START = re.compile(r"<(?:p|div|ul|ol|h[1-6]|xml)(?:\s[^<>]*)?>", re.IGNORECASE)  # a released name
BLOCKS = {"p", "div", "ul", "ol", "blockquote", "tr", "h1", "h2", "h3", "h4", "h5", "h6"}
MAX_TAGS = 5_000  # parsing deeply nested tags takes quadratic time
NOTHING = {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "n.a.", "k.a.", "k. a.", "null", "none", "nan"}


def clean(text: str) -> str:
    return unicodedata.normalize("NFC", CONTROLS.sub("", LINE_BREAK.sub("\n", text))).strip()


def one_line(text: str) -> str:
    return " ".join(text.split())


def fold(text: str) -> str:
    """The form in which names are compared: no case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def is_nothing(text: str) -> bool:
    return text.casefold() in NOTHING


def guard_formula(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text


def unguard_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text, 1) else text
