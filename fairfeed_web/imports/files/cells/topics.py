"""Splitting a cell into topics."""

import json
import re
from collections import Counter
from contextlib import suppress

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files.messages import Warnings, shortened
from fairfeed_web.imports.files.model import MAX_TOPIC, MAX_TOPICS_PER_PROPOSAL, Cell
from fairfeed_web.imports.files.text import clean, fold, is_nothing, one_line

# A topic's name may hold any punctuation, but never a line break.
TOPIC_SEPARATOR = "\n"
LIST_HEADERS = {"topics", "categories", "tags", "themes", "themen", "kategorien", "temas", "categorias"}
LIST = re.compile(r"\[.*\]|\{.*\}", re.DOTALL)
ITEM = re.compile(r"""\s*+(?:'((?:[^'\\]|\\.)*+)'|"((?:[^"\\]|\\.)*+)"|([^,]++))""")
ENDS_LIKE_A_PHRASE = re.compile(r",[^,]{0,100} (?:&|and|und|et|y) [^,]{1,100}$", re.IGNORECASE)


def read_topics(
    cells: list[Cell], separators: str, warnings: Warnings | None = None
) -> list[tuple[str, ...]]:
    """Each topic takes the spelling that the file uses first."""
    warnings = warnings or Warnings()
    spellings: dict[str, str] = {}
    topics = []
    for cell in cells:
        if len(names := _split(cell.text, separators)) > MAX_TOPICS_PER_PROPOSAL:
            warnings.add(
                say(
                    "Only a proposal's first %(max_topics_per_proposal)s topics were kept",
                    max_topics_per_proposal=MAX_TOPICS_PER_PROPOSAL,
                ),
                cell,
            )
        names = [
            shortened(MAX_TOPIC, Cell(cell.row, name), "A topic", warnings)
            for name in names[:MAX_TOPICS_PER_PROPOSAL]
        ]
        topics.append(tuple(dict.fromkeys(spellings.setdefault(_key(name), name) for name in names)))
    return topics


def unlisted(cells: list[Cell]) -> list[Cell] | None:
    """A column of lists as programs print them, such as ['Parks', 'Culture'], with a topic on each line."""
    filled = [cell.text for cell in cells if cell.text]
    if not (filled and _mostly([bool(LIST.fullmatch(text)) for text in filled])):
        return None
    return [
        Cell(row, TOPIC_SEPARATOR.join(_items(text)) if LIST.fullmatch(text) else text) for row, text in cells
    ]


def _items(text: str) -> list[str]:
    with suppress(ValueError, RecursionError):
        return [clean(str(item)) for item in json.loads(f"[{text[1:-1]}]") if item is not None]
    return [
        re.sub(r"\\(.)", r"\1", single or double or bare) for single, double, bare in ITEM.findall(text[1:-1])
    ]


def guess_separators(cells: list[Cell], header: str, warnings: Warnings) -> str:
    """A comma may divide two topics or belong to one, as in "Parks, trees and gardens"."""
    marks = ";|\n"
    with_comma = [cell for cell in cells if "," in cell.text]
    if not with_comma or any(mark in cell.text for cell in cells for mark in marks):
        return marks
    lists = {frozenset(map(_key, _split(cell.text, ","))) for cell in cells}
    uses = Counter(name for names in lists for name in names)
    recombined = [any(uses[name] > 1 for name in names) for names in lists if len(names) > 1]
    phrases = [bool(ENDS_LIKE_A_PHRASE.search(text)) for text in {cell.text for cell in with_comma}]
    if not _mostly(phrases) and (fold(header) in LIST_HEADERS or _mostly(recombined)):
        warnings.add(say("Commas were taken to divide topics"), with_comma[0])
        return ","
    warnings.add(say("Commas were kept as part of a topic's name; semicolons divide topics"), with_comma[0])
    return marks


def _mostly(answers: list[bool]) -> bool:
    return 2 * sum(answers) > len(answers)


def _split(text: str, separators: str) -> list[str]:
    names = (one_line(name) for name in re.split(f"[{re.escape(separators)}]", text))
    return [name for name in names if name]


def without_placeholders(cells: list[Cell]) -> list[Cell]:
    return [Cell(cell.row, "") if is_nothing(cell.text) else cell for cell in cells]


def _key(name: str) -> str:
    return name.casefold().replace(" ", "")
