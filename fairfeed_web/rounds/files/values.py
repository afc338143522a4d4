"""Links, comment counts and eligibility."""

import re
from urllib.parse import urlsplit

from .messages import Warnings, correct_or_skip, refusal
from .model import MAX_COMMENTS, MAX_LINK, Cell
from .text import fold, is_nothing

YES = {"yes", "y", "true", "1", "x", "ja", "j", "wahr", "si", "verdadero", "oui", "vrai"}
NO = {"no", "n", "false", "0", "nein", "falsch", "falso", "non", "faux"}
WITHDRAWN_HEADERS = {"withdrawn", "zuruckgezogen", "retirada", "retiree"}
STATE_HEADERS = {"state", "status", "estado", "statut"}
_GOOD = (
    "feasible|eligible|accepted|approved|durchfuhrbar|machbar|zugelassen|zulassig|angenommen|"
    "viable|elegible|admitid[ao]|aceptad[ao]|faisable|realisable|recevable|acceptee?|retenue?"
)
RULED_OUT = re.compile(
    rf"(?:(?:not|nicht|no|non) |un|in|ir)(?:{_GOOD})|withdrawn|rejected|declined|abgelehnt|zuruckgezogen|"
    "rechazad[ao]|retirad[ao]|rejetee?|refusee?|retiree?"
)
STILL_IN = re.compile(
    rf"{_GOOD}|undecided|evaluating|not answered|pending|open|offen|unentschieden|sin decidir|indecis"
)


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
        f"A link was dropped: it must be an http or https address of up to {MAX_LINK} characters", cell
    )
    return ""


def is_count(text: str) -> bool:
    return is_nothing(text) or bool(re.fullmatch(r"\d{1,9}(?:[.,]00?)?|\d{1,3}(?:[.,\s'’]\d{3}){1,2}", text))


def read_comments(cell: Cell) -> int:
    if is_nothing(cell.text):
        return 0
    if is_count(cell.text) and (count := int(re.sub(r"[.,]00?$|\D", "", cell.text))) <= MAX_COMMENTS:
        return count
    raise refusal(
        cell, f"is not a number of comments from 0 to {MAX_COMMENTS:,}", correct_or_skip("comments")
    )


def read_eligible(cell: Cell, header: str, warnings: Warnings) -> bool:
    answer = fold(cell.text.partition("(")[0][:100])  # Consul adds the price in brackets
    if is_nothing(cell.text):
        return True
    if answer in YES | NO and header not in STATE_HEADERS:
        return (answer in YES) != (header in WITHDRAWN_HEADERS)
    if RULED_OUT.fullmatch(answer):
        return False
    if STILL_IN.fullmatch(answer):
        return True
    if header not in STATE_HEADERS:
        raise refusal(cell, "does not say yes or no to being eligible", correct_or_skip("eligible"))
    warnings.add("A status that is not known was taken as eligible", cell)
    return True
