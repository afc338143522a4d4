"""Finding the proposals among a JSON document's lists."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files import columns
from fairfeed_web.imports.files.cells.eligibility import RULED_OUT
from fairfeed_web.imports.files.formats.json_objects import TOO_DEEP, cells_of, text_of
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import MAX_COLUMNS, MAX_NESTING, FileRefused
from fairfeed_web.imports.files.text import fold

SCHEMAS = ("columns", "fields")  # they describe the rows that stand elsewhere, as in Socrata and CKAN
SAMPLED = 10  # objects, since the first may lack a field
HEADERS_IN = ("name", "label", "id")


@dataclass(eq=False)
class Found:
    path: tuple[str, ...]
    items: list[Any]

    @property
    def name(self) -> str:
        return self.path[-1] if self.path else ""

    @cached_property
    def headers(self) -> list[str]:
        if isinstance(self.items[0], list):
            return list(map(text_of, self.items[0]))
        objects = islice((item for item in self.items if isinstance(item, dict)), SAMPLED)
        return list(dict.fromkeys(path for item in objects for path in cells_of(item)))

    @property
    def is_aside(self) -> bool:
        """By its name it holds people, attachments, topics or the like."""
        return self.name in (*SCHEMAS, "comments") or columns.is_never(self.name) or _is_shared(self.name)


def proposals_in(document: Any, warnings: Warnings) -> list[Any]:
    """Objects, or rows with the header first."""
    lists = [
        found for outer in islice(_lists(document, ()), MAX_COLUMNS) for found in (outer, *_ungrouped(outer))
    ]
    lists = [_with_header(found, lists) for found in lists]
    if not lists:
        raise FileRefused(
            say("The JSON holds no list of proposals. It needs an object for each, with a title.")
        )
    best = max(lists, key=_promise)
    alike = [found for found in lists if found is best or _is_sibling(found, best)]
    others = [found for found in lists if found not in alike and all(_promise(found)[:2])]
    if others := [found for found in others if found.path != best.path[:-1]]:
        warnings.add(say("These lists were not read: %(names)s", names=_names(others)))
    if len(alike) == 1:
        return best.items
    column = "status" if any(RULED_OUT.fullmatch(fold(found.name[:100])) for found in alike) else "list"
    warnings.add(
        say(
            "These lists were read as one, with their names in the column %(column)s: %(names)s",
            names=_names(alike),
            column=quoted(column),
        )
    )
    return [{column: found.name} | item for found in alike for item in found.items if isinstance(item, dict)]


def _lists(value: Any, path: tuple[str, ...]) -> Iterator[Found]:
    """Whatever could be the list of proposals, the outermost first."""
    if len(path) > MAX_NESTING:
        raise FileRefused(TOO_DEEP)
    if isinstance(value, list):
        has_rows = value and isinstance(value[0], list) and len(path) < 3
        if has_rows or any(isinstance(item, dict) for item in value[:100]):
            yield Found(path, value)
        if len(value) == 1:
            yield from _lists(value[0], (*path, ""))
    elif isinstance(value, dict):
        inner = list(value.values())
        if len(inner) > 1 and all(
            isinstance(item, dict) and item.keys() == inner[0].keys() for item in inner
        ):
            yield Found(path, inner)  # filed under their ids
            return
        for key, item in list(value.items())[:MAX_COLUMNS]:
            yield from _lists(item, (*path, key))


def _ungrouped(outer: Found) -> Iterator[Found]:
    """Districts, say, each with its projects. A group's name goes into a column named after the groups."""
    groups = [item for item in outer.items if isinstance(item, dict)]
    if not groups or not (outer.is_aside or _lacks_titles(outer.headers)):
        return
    members: dict[str, list[Any]] = defaultdict(list)
    for group in groups:
        name = {outer.name or "list": next((group[key] for key in ("name", "title") if key in group), "")}
        plain = {key: value for key, value in group.items() if _is_shared(key)}
        for key, inner in group.items():
            if isinstance(inner, list) and (columns.names_proposals(key) or key == "items"):
                members[key] += [name | plain | item for item in inner if isinstance(item, dict)]
    yield from (Found((*outer.path, key), items) for key, items in members.items() if items)


def _lacks_titles(headers: list[str]) -> bool:
    position = columns.guess(headers).get("title")
    return position is None or fold(headers[position]) in columns.NAMES


def _is_shared(key: str) -> bool:
    return (columns.meaning(key) or ("",))[0] in ("district", "topics")


def _with_header(rows: Found, lists: list[Found]) -> Found:
    for schema in lists if isinstance(rows.items[0], list) else []:
        if schema.name in SCHEMAS and len(schema.items) == len(rows.items[0]):
            described = (item if isinstance(item, dict) else {} for item in schema.items)
            header = [next((item[key] for key in HEADERS_IN if key in item), "") for item in described]
            return Found(rows.path, [header, *rows.items])
    return rows


def _promise(found: Found) -> tuple[bool, bool, bool, int, int]:
    fields = columns.guess(found.headers)
    return (
        "title" in fields,
        not found.is_aside,
        columns.names_proposals(found.name),
        len(fields),
        len(found.items),
    )


def _is_sibling(found: Found, best: Found) -> bool:
    """As "North" is to "South", or "accepted" to "rejected"."""
    if found.path[:-1] != best.path[:-1] or not (
        isinstance(best.items[0], dict) and isinstance(found.items[0], dict)
    ):
        return False
    ours, theirs = set(best.headers), set(found.headers)
    is_alike = _promise(found)[:3] == _promise(best)[:3] and 2 * len(ours & theirs) > len(ours | theirs)
    return found.path != best.path and is_alike


def _names(lists: list[Found]) -> str:
    return ", ".join(dict.fromkeys(quoted(found.name) for found in lists[:20]))
