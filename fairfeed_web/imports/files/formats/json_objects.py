"""One JSON object as the cells of a row."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.imports.files import columns
from fairfeed_web.imports.files.cells.places import NUMBER
from fairfeed_web.imports.files.cells.topics import TOPIC_SEPARATOR
from fairfeed_web.imports.files.model import MAX_NESTING, FileRefused

ENVELOPES = ("properties", "fields", "attributes", "node")  # of GeoJSON, OpenDataSoft, ArcGIS and GraphQL
SHAPES = ("coordinates", "geometries", "geometry", "features", "rings", "paths", "points")
GEOMETRIES = (
    "Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection",
    "Feature", "FeatureCollection",
)  # fmt: skip
LOCALE_KEYS = {"locale", "lang", "language"}
TOO_DEEP = say_lazy(
    "The JSON is nested more than %(max_nesting)s levels deep, which is the limit.", max_nesting=MAX_NESTING
)


def cells_of(item: Any) -> dict[str, str]:
    if not isinstance(item, dict):
        return {}
    if (
        len(item) == 1
        and isinstance(only := next(iter(item.values())), dict)
        and not next(iter(item)).startswith("title")
    ):
        item = only
    rest = dict(item)
    for name in ENVELOPES:
        if isinstance(rest.get(name), dict):
            rest |= rest.pop(name)
    if rest.get("type") == "Feature":
        rest = {name: value for name, value in rest.items() if name not in ("type", "geometry", "bbox")}
    if isinstance(item.get("geometry"), dict) and (point := _point(item["geometry"])):
        rest.pop("geometry", None)
        halves = {"latitude": point[1], "longitude": point[0]}
        rest |= {name: value for name, value in halves.items() if not rest.get(name)}
    found: dict[str, list[str]] = {}
    for path, text in _leaves(rest, "", 0):
        found.setdefault(path, []).append(text)
    return {
        path: texts[0] if len(texts) == 1 else TOPIC_SEPARATOR.join(texts) for path, texts in found.items()
    }


def _point(shape: Any, depth: int = 0) -> tuple[str, str] | None:
    """East and north. Of a line, an area or a collection, its first point."""
    if depth > MAX_NESTING:
        raise FileRefused(TOO_DEEP)
    if isinstance(shape, dict):
        shape = next((shape[key] for key in SHAPES if shape.get(key)), [shape.get("x"), shape.get("y")])
        return _point(shape, depth + 1)
    if not isinstance(shape, list):
        return None
    if len(shape) > 1 and all(isinstance(half, str) and re.fullmatch(NUMBER, half) for half in shape[:2]):
        return shape[0], shape[1]
    return next(filter(None, (_point(part, depth + 1) for part in shape)), None)


def _place(value: Any, path: str) -> str | None:
    """A shape inside a proposal is one cell, in a notation that keeps the order of its numbers."""
    if isinstance(value, dict) and (value.get("type") in GEOMETRIES or "rings" in value or "paths" in value):
        return "POINT ({} {})".format(*point) if (point := _point(value)) else None
    if isinstance(value, list) and value and not isinstance(value[0], dict) and _names_a_place(path):
        return "[{}, {}]".format(*point) if (point := _point(value)) else None
    return None


@lru_cache(maxsize=1024)
def _names_a_place(path: str) -> bool:
    """Not one half of it: under “lat”, a list holds the latitudes of several places."""
    name = path.rpartition("/")[2]
    is_half = columns.plain(name) in ("lat", "latitude", "lon", "lng", "longitude")
    return not is_half and (columns.names_a_place(name) or columns.plain(name) in columns.BOTH)


def _leaves(value: Any, path: str, depth: int) -> Iterator[tuple[str, str]]:
    if depth > MAX_NESTING:
        raise FileRefused(TOO_DEEP)
    if path and (place := _place(value, path)):
        yield path, place
    elif isinstance(value, dict):
        for key, inner in _by_language(value).items():
            name = (
                "" if path and key in ("translations", "translation") else key[:100].removesuffix("_multiloc")
            )
            yield from _leaves(inner, "/".join(filter(None, (path, name))), depth + 1)
    elif isinstance(value, list):
        for inner in value:
            yield from _leaves(inner, path, depth + 1)
    else:
        yield path, text_of(value)


def _by_language(value: dict[str, Any]) -> dict[str, Any]:
    """{"locale": "en", "text": "…"} is {"en": "…"}."""
    if len(value) == 2:
        for key, other in (list(value), reversed(value)):
            if key in LOCALE_KEYS and isinstance(value[key], str) and other in ("text", "value"):
                return {value[key]: value[other]}
    return value


def text_of(value: Any) -> str:
    return value if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else ""
