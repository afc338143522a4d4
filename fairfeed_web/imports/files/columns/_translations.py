"""Headers that end in a language: Name-en, title_fr, Titel (DE)."""

import re
from collections.abc import Sequence

from babel import localedata

ENDING = re.compile(r"(.+?)[ _./(\[-]+([a-z]{2})(?:[-_][a-z]{2})??[)\]]?")
NO_LANGUAGES = {"id", "no", "nr"}  # at the end of a header


def language_of(header: str) -> str | None:
    return _parts(header)[1]


def versions(headers: Sequence[str], position: int) -> dict[str | None, int]:
    """The columns that hold the same in each language, this one first. None is one that names no language."""
    stem, language = _parts(headers[position])
    found = {language: position}
    for other, (other_stem, other_language) in enumerate(map(_parts, headers)):
        if other_stem == stem:
            found.setdefault(other_language, other)
    return found


def _parts(header: str) -> tuple[str, str | None]:
    name = header[:100].lower()
    ending = ENDING.fullmatch(name)
    if ending and ending[2] not in NO_LANGUAGES and localedata.exists(ending[2]):
        return ending[1], ending[2]
    return name, None
