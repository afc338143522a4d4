"""Which column holds what."""

from collections.abc import Callable, Mapping, Sequence

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files.columns import contents
from fairfeed_web.imports.files.columns._headers import (
    BY_WORDS,
    FIELDS,
    is_bare_name,
    is_bare_noun,
    is_never,
    meaning,
    names_a_place,
    unwrapped,
    words_of,
)
from fairfeed_web.imports.files.messages import FIELD_NAMES, quoted
from fairfeed_web.imports.files.model import FileRefused
from fairfeed_web.imports.files.text import fold

BY_CONTENT = ("eligible", "link", "cost", "latitude", "description", "title")

Sample = Callable[[int], Sequence[str]]


def find(headers: Sequence[str], wanted: str) -> int | None:
    """The position of a header that a person named, perhaps in another case."""
    if wanted in headers:
        return headers.index(wanted)
    folded = fold(wanted)
    return next((i for i, header in enumerate(headers) if folded and fold(header[:200]) == folded), None)


def guess(
    headers: Sequence[str], sample: Sample | None = None, language: str | None = None
) -> dict[str, int]:
    """With a `sample` of each column, a guess from single words must also suit the cells."""
    candidates = []
    for position, header in enumerate(headers):
        if known := meaning(header):
            field, rank = known
            cells = sample(position) if sample and rank >= BY_WORDS else []
            if field == "title" and is_bare_name(header):
                rank += 10 * BY_WORDS  # it may be the author's
            elif field == "title" and is_bare_noun(header):
                rank = BY_WORDS + 49  # “Project” may be a programme, or the whole text
            if contents.allows(field, cells) if cells else (not sample or known[1] < BY_WORDS + 50):
                is_hers = words_of(header)[-1:] == [language]
                is_sparse = bool(sample) and known[1] >= BY_WORDS and not cells
                candidates.append((is_sparse, rank, not is_hers, -len(cells), position, field))
    found: dict[str, int] = {}
    for *_, position, field in sorted(candidates):
        found.setdefault(field, position)
    return found


def by_content(
    headers: Sequence[str], taken: Mapping[str, int], wanted: Sequence[str], sample: Sample
) -> dict[str, int]:
    """Columns for the `wanted` fields, among those whose header says nothing."""
    free = {
        position: cells
        for position, header in enumerate(headers)
        if position not in taken.values()
        and not is_never(header)
        and (meaning(header) or ("title",))[0] == "title"
        and ("/" not in header or names_a_place(header))
        and len(headers) > 1
        # Unless it asks a question, or others are known, there may be no header, and this is the first proposal.
        and (header.endswith("?") or len(taken) > 1 or not contents.suggests("title", [header]))
        and (cells := sample(position))
    }
    found: dict[str, int] = {}
    for field in sorted(wanted, key=lambda field: field != "title"):
        fitting = [
            position
            for position, cells in free.items()
            if contents.suggests(field, cells) and (field == "latitude" or "/" not in headers[position])
        ]
        if field == "description":
            fitting.sort(key=lambda position: -sum(map(len, free[position])))
        elif field == "title":
            fitting.sort(key=lambda position: contents.suggests("description", free[position]))
        if fitting:
            del free[found.setdefault(field, fitting[0])]
    return found


def choose(
    headers: Sequence[str],
    stated: Mapping[str, str],
    sample: Sample | None = None,
    language: str | None = None,
) -> dict[str, int]:
    """The position of each field's column: as stated, or else as guessed from the remaining headers."""
    chosen: dict[str, int] = {}
    for field, header in stated.items():
        if not header:
            continue
        if (position := find(headers, header)) is None:
            raise FileRefused(
                say(
                    "No column is headed %(header)s. Choose another for the %(name)s (--column "
                    "%(field)s=NAME). %(listed)s",
                    header=quoted(header),
                    name=FIELD_NAMES[field],
                    field=field,
                    listed=listed(headers),
                ),
                [header for header in headers if header],
            )
        chosen[field] = position
    rest = guess(
        ["" if position in chosen.values() else header for position, header in enumerate(unwrapped(headers))],
        sample,
        language,
    )
    chosen |= {field: position for field, position in rest.items() if field not in stated}
    return {field: chosen[field] for field in FIELDS if field in chosen}


def listed(headers: Sequence[str]) -> str:
    names = [quoted(header) for header in headers if header]
    shown = ", ".join(names[:30])
    return (
        say("The columns are %(shown)s and more.", shown=shown)
        if len(names) > 30
        else say("The columns are %(shown)s.", shown=shown)
    )
