"""Phone numbers and e-mail addresses in an idea, for staff to look at before they publish it."""

import re

from fairfeed_web.ideas.models import Idea

EMAIL = re.compile(r"(?<![\w.+-])[\w.+-]{1,64}(?:@| ?[(\[]at[)\]] ?)[\w-]+(?:\.[\w-]+)+", re.IGNORECASE)
NUMBER = re.compile(r"(?<!\w)[+(]?\d(?:[ ()./–-]{0,3}\d){6,}")
LINK = re.compile(r"https?://\S+")
# A date, a span of years, a round amount, a coordinate.
HARMLESS = re.compile(
    r"\d\d?([./-])\d\d?\1(19|20)\d\d|(19|20)\d\d-\d\d-\d\d|(19|20)\d\d\D+(19|20)\d\d"
    r"|[1-9]\d{0,2}([ .]?\d{3})*[ .]?000|\d{1,3}\.\d{5,}"
)


def contact_details(idea: Idea) -> list[str]:
    return contacts_in(idea.title, idea.description, idea.topic, idea.district, idea.place)


def contacts_in(*texts: str) -> list[str]:
    text = "\n".join(texts)
    numbers = NUMBER.findall(LINK.sub(" ", text))
    found = [
        *EMAIL.findall(text),
        *(number for number in numbers if not HARMLESS.fullmatch(number.lstrip("("))),
    ]
    return list(dict.fromkeys(found))
