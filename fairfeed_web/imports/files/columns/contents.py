"""What a column's cells look like, for where its header says little or nothing."""

import re
from collections.abc import Callable, Sequence
from statistics import median

from fairfeed_web.imports.files.cells.costs import currencies
from fairfeed_web.imports.files.cells.eligibility import NO, RULED_OUT, STILL_IN, YES, plain_value
from fairfeed_web.imports.files.cells.places import halves
from fairfeed_web.imports.files.cells.values import is_count
from fairfeed_web.imports.files.text import fold

LINK = re.compile(r"(?:https?://|www\.)\S+", re.IGNORECASE)
ATTACHMENT = re.compile(r"\.(?:png|jpe?g|gif|webp|svg|pdf|docx?)\b", re.IGNORECASE)
DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}")
LONG_TEXT = 80  # characters: more than most titles have


def allows(field: str, cells: Sequence[str]) -> bool:
    """Whether these filled cells could be what one word of their header suggests."""
    match field:
        case "cost" if all(re.fullmatch(r"20(?!00)[0-4]\d", text) for text in cells):  # years
            return False
        case "latitude" if _mostly(cells, lambda text: bool(halves(text))):
            return True
        case "cost" | "submitted" | "latitude" | "longitude":
            return _mostly(cells, lambda text: sum(map(str.isdigit, text[:200])) >= max(len(text) / 5, 1))
        case "link":
            return _mostly(cells, _is_page)
        case "comments":
            return _mostly(cells, is_count)
        case "topics" if _mostly(cells, lambda text: bool(DATE.match(text))):  # in German, “Tag” is a day
            return False
        case "topics" | "district":
            return _mostly(
                cells, lambda text: fold(text[:20]) not in (YES | NO) - {"0", "1"} and not _is_odd(text)
            )
        case "title" | "description":
            return _mostly(cells, lambda text: any(map(str.isalpha, text[:200])) and not _is_odd(text))
    return True


def suggests(field: str, cells: Sequence[str]) -> bool:
    """Whether they can hardly be anything else. A column of names or addresses is neither titles nor prose."""
    match field:
        case "link":
            return _mostly(cells, _is_page)
        case "eligible":
            said = [fold(plain_value(text)) for text in cells]
            is_known = _mostly(said, lambda text: bool(RULED_OUT.fullmatch(text) or STILL_IN.fullmatch(text)))
            return (is_known or are_labels(cells)) and any(map(RULED_OUT.fullmatch, said))
        case "cost":
            return allows(field, cells) and _mostly(cells, lambda text: bool(currencies([text[:200]])))
        case "latitude":
            return _mostly(cells, lambda text: bool(halves(text)) and text.count(".") >= 2)
        case "title" | "description":
            is_prose = _mostly(cells, _is_prose) and len(set(cells)) > 0.7 * len(cells)
            return is_prose and (
                field == "title" or median(map(len, cells)) > LONG_TEXT or _mostly(cells, _ends)
            )
    return False


def suits(field: str, cells: Sequence[str]) -> bool:
    """Whether nothing in them speaks against the field. If something does, another column may do better."""
    if not cells or not allows(field, cells):
        return False
    match field:
        case "id":
            return variety(cells) >= 0.9
        case "title":
            return (len(cells) < 3 or variety(cells) >= 0.6) and not are_codes(cells)
        case "topics":
            is_listed = any(mark in text for text in cells for mark in ",;|\n")
            return not are_codes(cells) and (is_listed or len(cells) < 20 or variety(cells) < 0.9)
        case "cost":
            return len(cells) < 4 or variety(cells) > 0  # or it is the whole budget
    return True


def are_codes(cells: Sequence[str]) -> bool:
    return _mostly(cells, lambda text: len(text) <= 40 and " " not in text and any(map(str.isdigit, text)))


def are_degrees(cells: Sequence[str]) -> bool:
    return _mostly(cells, lambda text: bool(re.fullmatch(r"-?1?\d?\d[.,]\d{3,20}", text)))


def are_labels(cells: Sequence[str]) -> bool:
    """A few short words, some of them repeated."""
    values = set(cells)
    is_worded = all(len(text) <= 60 and fold(text) not in YES | NO for text in values)
    return len(values) <= min(15, len(cells) - 1) and is_worded and allows("title", cells)


def variety(cells: Sequence[str]) -> float:
    """From 0 where all cells are alike to 1 where no two are."""
    return (len(set(cells)) - 1) / (len(cells) - 1) if len(cells) > 1 else len(cells)


def could_be_people(cells: Sequence[str]) -> bool:
    return _mostly(cells, lambda text: len(text.split()) <= 4 and not _is_prose(text))


def _mostly(cells: Sequence[str], holds: Callable[[str], bool]) -> bool:
    return 2 * sum(map(holds, cells)) > len(cells)


def _is_page(text: str) -> bool:
    return bool(LINK.fullmatch(text)) and not ATTACHMENT.search(text)


def _is_odd(text: str) -> bool:
    """A link, an e-mail address or a fraction."""
    return bool(LINK.fullmatch(text) or re.fullmatch(r"[^\s@]{1,100}@\S{1,100}|-?\d+\.\d{3,}", text))


def _is_prose(text: str) -> bool:
    """It has a longer word in lower case, which “de” and “van” in a name are not, or is too long for a name."""
    words = text[:300].split()
    is_address = len(words) < 9 and any(re.fullmatch(r"\d+\w?,?", word) for word in words)
    is_wordy = len(words) > 6 or any(word.islower() and word.isalpha() and len(word) > 3 for word in words)
    return len(words) > 2 and is_wordy and not is_address and "@" not in text[:300]


def _ends(text: str) -> bool:
    return text.endswith((".", "!", "</p>"))
