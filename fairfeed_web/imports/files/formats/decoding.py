"""From bytes to text."""

import codecs
import re

import charset_normalizer

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.imports.files.formats import _code_pages
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import FileRefused

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# These three are released names, kept for programs that import them.
LATIN_CODE_PAGES = ("cp1252", "cp1250", "iso8859-15", "iso8859-2", "mac-roman", "cp850", "cp1254")
ALPHABETS = (
    "äöüßé",
    "àâçéèêëîïôùûüœ",
    "áéíóúüñ¿¡ºªàèòïç·",
    "áâãàçéêíóôõúºª",
    "àèéìòù",
    "åäöæøé",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýžľô",
    "áéíóöőúüű",
    "çğıİöşü",
)
PUNCTUATION = "€£§°²–—‘’“”„«»…•\xa0"
SAMPLE = 200_000
CLOSE = 4  # in log-likelihood
FIX = say_lazy("Save the file as “CSV UTF-8”, or state its encoding (--encoding, for example cp1252).")


def decode(data: bytes, encoding: str | None, warnings: Warnings) -> str:
    marked = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    name = marked or encoding or _wide_encoding(data) or _narrow_encoding(data, warnings)
    try:
        return data.decode(name).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        byte = data[error.start : error.start + 1].hex().upper()
        raise FileRefused(
            say(
                "Line %(line)s: the byte 0x%(byte)s is not %(name)s text. %(fix)s",
                line=line,
                byte=byte,
                name=name,
                fix=FIX,
            )
        ) from None
    except (LookupError, ValueError):
        raise FileRefused(
            say("%(name)s is not a known text encoding. %(fix)s", name=quoted(name), fix=FIX)
        ) from None


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero half of its Latin letters."""
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _narrow_encoding(data: bytes, warnings: Warnings) -> str:
    text = data.decode("utf-8", "ignore")
    invalid = len(data) - len(text.encode())
    # Valid sequences are rare by chance: a file with many is UTF-8, if damaged, and no code page.
    if invalid <= len(text) - len(text.encode("ascii", "ignore")):
        return "utf-8"
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:SAMPLE]
    if not (ranked := _code_pages.likeliest(sample)):  # perhaps Chinese, Japanese, Korean or Thai
        if not (match := charset_normalizer.from_bytes(sample).best()):
            raise FileRefused(
                say("The file is not text in an encoding that can be recognised. %(fix)s", fix=FIX)
            )
        ranked = [(match.encoding, 0)]
    name = ranked[0][0]
    if len(ranked) > 1 and ranked[1][1] < CLOSE:
        other = ranked[1][0]
        words = (match[0] for match in _code_pages.WORD.finditer(sample))
        differs = next(word for word in words if word.decode(name) != word.decode(other))
        warnings.add(
            say(
                "The file does not name its encoding and was read as %(name)s, which gives %(word)s. If that "
                "should be %(other_word)s, state the encoding %(other)s (--encoding)",
                name=name,
                word=quoted(differs.decode(name)),
                other=other,
                other_word=quoted(differs.decode(other)),
            )
        )
        return name
    words_read = re.split(r'[\s,;|"]', sample.decode(name, "replace"))
    word = next((word for word in words_read if not word.isascii()), "")
    warnings.add(
        say(
            "The file does not name its encoding and was read as %(name)s. If %(word)s looks "
            "wrong, state the encoding (--encoding)",
            name=name,
            word=quoted(word),
        )
    )
    return name
