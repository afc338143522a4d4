"""Takes contact details out of a citizen's text before it is sent anywhere or made into chips."""

import re
import unicodedata

from onboarding.signals import MAX_TEXT_LENGTH, printable

# The look-behinds make each attempt start at the beginning of a word, which keeps the search linear.
_EMAIL = re.compile(
    r"(?<![\w.+%'-])[\w.+%'-]++(?:@| @ | ?[(\[]at[)\]] ?)[\w-]++(?:(?:\.| ?[(\[]dot[)\]] ?)[\w-]++)*",
    re.IGNORECASE,
)
_DIGITS = re.compile(r"[+(]{0,2}\d(?:[ ()./\u2010-\u2015-]{0,3}\d)*+")
_YEARS_OR_SUM = re.compile(r"(?:19|20)\d\d ?[/–-] ?(?:19|20)\d\d|[1-9]\d{0,2}(?:[ .]\d00)(?:[ .]000)+")
_SHORTEST_PHONE_NUMBER = 7


def prepare(text: str) -> str:
    """What a reader may see of her text. The cut comes last, so that it cannot leave half a number."""
    return strip_contact_details(printable(text[: 2 * MAX_TEXT_LENGTH]))[:MAX_TEXT_LENGTH]


def strip_contact_details(text: str) -> str:
    """Replace each e-mail address and phone number with an ellipsis. Names and streets stay."""
    text = _EMAIL.sub("…", unicodedata.normalize("NFKC", text))
    return _DIGITS.sub(lambda found: "…" if _is_phone_number(found[0]) else found[0], text)


def _is_phone_number(digits: str) -> bool:
    return sum(map(str.isdigit, digits)) >= _SHORTEST_PHONE_NUMBER and not _YEARS_OR_SUM.fullmatch(digits)
