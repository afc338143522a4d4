"""Links, comment counts and eligibility."""

import re
from urllib.parse import urlsplit

from fairfeed_web.core.wording.for_staff import grouped, say
from fairfeed_web.imports.files.cells.eligibility import (  # noqa: F401
    NO,
    RULED_OUT,
    STATE_HEADERS,
    STILL_IN,
    WITHDRAWN_HEADERS,
    YES,
    read_column,
)
from fairfeed_web.imports.files.messages import Warnings
from fairfeed_web.imports.files.model import MAX_COMMENTS, MAX_LINK, Cell
from fairfeed_web.imports.files.text import is_nothing


def read_link(cell: Cell, warnings: Warnings) -> str:
    if is_nothing(cell.text):
        return ""
    link = f"https://{cell.text}" if cell.text.lower().startswith("www.") else cell.text
    try:
        parts = urlsplit(link)
        is_web = parts.scheme in ("http", "https") and parts.hostname and not re.search(r"\s", link)
    except ValueError:
        is_web = False
    if is_web and len(link) <= MAX_LINK:
        return link
    warnings.add(
        say(
            "A link was dropped: it must be an http or https address of up to %(max_link)s characters",
            max_link=MAX_LINK,
        ),
        cell,
    )
    return ""


def is_count(text: str) -> bool:
    return is_nothing(text) or bool(re.fullmatch(r"\d{1,9}(?:[.,]00?)?|\d{1,3}(?:[.,\s'’]\d{3}){1,2}", text))


def read_comments(cell: Cell, warnings: Warnings | None = None) -> int:
    if is_nothing(cell.text):
        return 0
    if is_count(cell.text) and (count := int(re.sub(r"[.,]00?$|\D", "", cell.text))) <= MAX_COMMENTS:
        return count
    (warnings or Warnings()).add(
        say(
            "What is not a number of comments from 0 to %(max_comments)s was taken as 0",
            max_comments=grouped(MAX_COMMENTS),
        ),
        cell,
    )
    return 0


def read_eligible(cell: Cell, header: str, warnings: Warnings) -> bool:
    return read_column([cell], header, (), warnings).eligible[0]
