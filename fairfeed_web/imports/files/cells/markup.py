"""HTML from a platform's editor, as plain text."""

import html
import re

import nh3

from fairfeed_web.imports.files.text import BLOCKS, MAX_TAGS, clean, one_line

NAMES = "|".join(BLOCKS) + "|br|li|a|b|i|u|s|em|strong|span|font|img|sub|sup|table|tbody|td|th"
TAG = re.compile(rf"</?(?:{NAMES}|script|style|iframe|xml)(?:\s[^<>]{{0,2000}})?/?>", re.IGNORECASE)
ENTITY = re.compile(r"&(?:[a-zA-Z]{2,8}|#\d{1,6}|#x[\da-fA-F]{1,5});")
# People type <b> and <i> themselves, and write about tags. They do not close a paragraph or end a sentence with <br>.
SURE_SIGN = re.compile(
    r"</(?:p|div|li|h[1-6]|strong|em|span|a|xml)>|\S<br ?/?>|<br ?/?>\S|<br ?/>|&(?:amp|nbsp|quot|[lr][sd]quo|#0?39);",
    re.IGNORECASE,
)


def is_markup(text: str) -> bool:
    return ("<" in text or "&" in text) and bool(SURE_SIGN.search(text))


def as_text(text: str) -> str:
    """For a cell of a file that is known to hold HTML. A “<” that starts no tag stays."""
    if not TAG.search(text) or text.count("<") > MAX_TAGS:
        return clean(ENTITY.sub(lambda entity: html.unescape(entity[0]), text)) if "&" in text else text
    has_breaks = re.search(r"<(?:br|p|div|li)\b", text, re.IGNORECASE)
    text = one_line(text) if has_breaks else text
    text = re.sub("<", lambda mark: "<" if _opens_tag(text, mark.start()) else "&lt;", text)
    text = nh3.clean(text, tags=BLOCKS | {"br", "li"}, attributes={"*": set()})
    text = text.replace("<li><p>", "<li>").replace("</p></li>", "").replace("</li>", "")
    text = re.sub(r"<[^>]*>", "\n\n", text.replace("<br>", "\n").replace("<li>", "\n• "))
    lines = "\n".join(one_line(line) for line in html.unescape(text).split("\n"))
    return clean(re.sub(r"\n{3,}", "\n\n", lines))


def _opens_tag(text: str, place: int) -> bool:
    return bool(re.match(r"<(?:!--|/?[a-zA-Z][\w:-]*(?:\s[^<>]*)?/?>)", text[place : place + 2100]))


def without_markup(text: str) -> str:
    """Turn a rich-text editor's HTML into paragraphs. Text that merely mentions a tag is left alone."""
    return as_text(text) if is_markup(text) else text
