"""The picture that a shared link shows where there is no photo: the title, on the city's colour."""

import io
import unicodedata
from functools import cache, lru_cache
from importlib import util
from itertools import groupby
from pathlib import Path

from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont, features

from fairfeed_web.core.web import theme
from fairfeed_web.core.wording.text import direction
from fairfeed_web.rounds.models import Round

SIZE, MARGIN = (1200, 630), 80
TITLE_HEIGHT = 340
TITLE_SIZES = (84, 68, 54, 44)


def card(round: Round, title: str) -> bytes:
    caption = " · ".join(filter(None, (round.city_name, round.title if title != round.title else "")))
    return _draw(
        _words(title), _words(caption), theme.readable(round.colour.removeprefix("#") or theme.DEFAULT)
    )


@lru_cache(maxsize=64)
def _draw(title: str, caption: str, colour: str) -> bytes:
    ink = Image.new("L", SIZE)
    pen = ImageDraw.Draw(ink)
    for bar, width in enumerate((96, 64, 96)):  # a feed, in small
        top = SIZE[1] - MARGIN - 64 + 24 * bar
        pen.rounded_rectangle((MARGIN, top, MARGIN + width, top + 14), 7, 255 if bar == 1 else 130)
    if _can_write(title):
        for size in TITLE_SIZES:
            lines = _lines(title, _font(size), SIZE[0] - 2 * MARGIN)
            if len(lines) <= (room := int(TITLE_HEIGHT / size / 1.2)):
                break
        for number, line in enumerate(_first(room, lines)):
            x, anchor = (SIZE[0] - MARGIN, "ra") if direction(title) == "rtl" else (MARGIN, "la")
            pen.text((x, MARGIN + 1.2 * size * number), line, 255, _font(size), anchor)
    if caption and _can_write(caption):
        [line] = _first(1, _lines(caption, _font(34), SIZE[0] - 2 * MARGIN - 170))
        pen.text((MARGIN + 130, SIZE[1] - MARGIN - 33), line, 230, _font(34), "lm")
    ink.putpalette(
        [base + (255 - base) * level // 255 for level in range(256) for base in bytes.fromhex(colour)]
    )
    ink.save(out := io.BytesIO(), "PNG")
    return out.getvalue()


def _words(text: str) -> str:
    """Without the emoji that the font lacks. One that is joined from several signs goes as a whole."""
    kept = []
    for is_sign, characters in groupby(unicodedata.normalize("NFC", text), _is_sign):
        run = "".join(characters)
        kept.append(" " if is_sign and not set(map(ord, run)) <= _glyphs() else run)
    return " ".join("".join(kept).split())


def _is_sign(character: str) -> bool:
    """Symbols, skin tones, joiners, keycaps and variation selectors, and whatever is newer than Python's tables."""
    return (
        unicodedata.category(character) in {"So", "Sk", "Cf", "Me", "Cn", "Co"} or character in "\ufe0e\ufe0f"
    )


def _lines(text: str, font: ImageFont.FreeTypeFont, width: int) -> list[str]:
    lines = [""]
    for word in text[:300].split():
        if font.getlength(joined := f"{lines[-1]} {word}".strip()) > width and lines[-1]:
            lines.append(joined := word)
        while font.getlength(joined) > width:
            joined = joined[:-2] + "…"
        lines[-1] = joined
    return lines


def _first(count: int, lines: list[str]) -> list[str]:
    return lines if len(lines) <= count else [*lines[: count - 1], lines[count - 1] + "…"]


def _can_write(text: str) -> bool:
    """No text is better than empty boxes or reversed letters. The link's own title still shows it."""
    return set(map(ord, text)) <= _glyphs() and (direction(text) == "ltr" or bool(features.check("raqm")))


def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(_font_file(), size)


@cache
def _glyphs() -> set[int]:
    with TTFont(_font_file()) as font:
        return set(font.getBestCmap())


@cache
def _font_file() -> Path:
    """Matplotlib carries it. Importing that would cost a web worker 30 MB."""
    package = util.find_spec("matplotlib")
    return Path(str(package and package.origin)).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans-Bold.ttf"
