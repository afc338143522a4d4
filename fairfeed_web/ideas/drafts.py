"""An idea as she hands it in, and the limits that it must keep."""

import io
import unicodedata
from dataclasses import dataclass, field, replace
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rapidfuzz import fuzz

from fairfeed_web.core import pictures
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.text import fold, one_line
from fairfeed_web.ideas.models import MAX_DESCRIPTION, MAX_PLACE, MAX_TITLE, Setup
from fairfeed_web.rounds import sizes
from fairfeed_web.rounds.models import Round

# Once re-encoded. It travels in a hidden field of the form, which has to fit in a request of 1 MB.
MAX_PICTURE = 600_000
NAMESAKE = 80  # per cent. In a large round most ideas resemble another, so that alone is no flag.
MAX_UNPACKED = (
    13_000_000  # pixels. A PNG of 6 KB can hold 50 million, which would keep a core busy for seconds.
)
TEXTS = {
    "title": (MAX_TITLE, gettext_lazy("Title")),
    "description": (MAX_DESCRIPTION, gettext_lazy("Description")),
    "topic": (sizes.MAX_TOPIC, gettext_lazy("Topic")),
    "district": (sizes.MAX_DISTRICT, gettext_lazy("District")),
    "place": (MAX_PLACE, gettext_lazy("Location")),
}


class Invalid(Refusal):
    code = "invalid"
    status = 400

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Draft:
    title: str
    description: str = ""
    topic: str = ""  # a name; without one, one is suggested from her words
    district: str = ""
    place: str = ""
    picture: bytes = field(default=b"", repr=False)  # from `encoded`

    @property
    def texts(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in TEXTS}

    @property
    def text(self) -> str:
        return f"{self.title}\n{self.description}".strip()

    def checked(self, round: Round) -> "Draft":
        """Tidied, and with the round's own spelling of its topic and district. Any district will do."""
        for name, (most, label) in TEXTS.items():
            if max(len(text := getattr(self, name)), len(unicodedata.normalize("NFC", text))) > most:
                message = _("%(field)s: please use at most %(most)s characters.")
                raise Invalid(name, message % {"field": label, "most": most})
        title, topic, district = one_line(self.title), one_line(self.topic), one_line(self.district)
        if not is_visible(title):
            raise Invalid("title", _("Please give your idea a title."))
        topics = list(round.topics.values_list("name", flat=True)) if topic else []
        if topics and not _among(topics, topic):
            raise Invalid("topic", _("This round has no such topic. Please choose another, or none."))
        districts = Setup.of(round).districts_in(round) if district else []
        return replace(
            self,
            title=title,
            description=paragraphs(self.description),
            topic=_among(topics, topic) or topic,
            district=_among(districts, district) or district,
            place=one_line(self.place),
        )


def encoded(upload: IO[bytes]) -> bytes:
    """Upright, small, and without its metadata."""
    try:
        content: bytes = pictures.prepare(upload, unpacked=MAX_UNPACKED).read()
    except ValidationError as error:
        raise Invalid("picture", " ".join(error.messages)) from error
    side = pictures.LONGEST_SIDE
    while len(content) > MAX_PICTURE:
        side = side * 2 // 3
        content = pictures.prepare(io.BytesIO(content), side).read()
    return content


def paragraphs(text: str) -> str:
    """As `one_line`, but her lines stay, with at most one empty one between them."""
    lines = [one_line(line) for line in text.splitlines()]
    return "\n".join(
        line for line, before in zip(lines, ["", *lines], strict=False) if line or before
    ).strip()


def likeness(title: str, other: str) -> float:
    """In per cent, whatever the order of their words."""
    return fuzz.token_sort_ratio(fold(title) or title, fold(other) or other)


def are_namesakes(title: str, other: str) -> bool:
    return likeness(title, other) >= NAMESAKE


def is_visible(text: str) -> bool:
    return any(unicodedata.category(char)[0] in "LNS" for char in text)


def _among(names: list[str], name: str) -> str:
    return next((each for each in names if each.casefold() == name.casefold()), "")
