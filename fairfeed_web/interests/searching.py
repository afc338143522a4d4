"""A search by words and by meaning. What she types is neither stored nor sent to an outside service."""

from fairfeed_web.core.wording.text import fold, one_line
from fairfeed_web.interests import matching
from fairfeed_web.rounds import browsing
from fairfeed_web.rounds.models import Round


def search(round: Round, *, words: str = "", topic: str = "", district: str = "", seed: int) -> list[int]:
    has_meaning = any(char.isalpha() for char in fold(words))  # a number has none
    near = matching.near(round, one_line(words)) if has_meaning else None
    return browsing.search(round, words=words, topic=topic, district=district, seed=seed, near=near)
