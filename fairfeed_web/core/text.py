import re
import unicodedata


def one_line(text: str) -> str:
    """Typed text with single spaces, and without the control characters that databases refuse."""
    printable = "".join(" " if unicodedata.category(char) in {"Cc", "Cs"} else char for char in text)
    return " ".join(unicodedata.normalize("NFC", printable).split())


def fold(text: str) -> str:
    """Text as it is compared in a search: no case, no accents, no punctuation."""
    decomposed = unicodedata.normalize("NFKD", one_line(text).casefold())
    return " ".join(
        re.findall(r"\w+", "".join(char for char in decomposed if not unicodedata.combining(char)))
    )
