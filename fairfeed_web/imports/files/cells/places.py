"""Coordinates, in two columns or in one."""

import re

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import Cell
from fairfeed_web.imports.files.text import fold, is_nothing

DEGREES = r"[-+]?\d{1,3}(?:[.,]\d{1,20})?(?:[eE][-+]?\d\d?)?"
NUMBER = r"[-+]?\d{1,10}(?:\.\d{1,30})?(?:[eE][-+]?\d\d?)?"
PAIR = re.compile(rf"[(\[]?\s*({DEGREES})\s*(?:,\s|;|,(?=-?\d+\.)|\s)\s*({DEGREES})\s*[)\]]?$")
# In these four, east comes first. Of a line, an area or a collection, they find the first point.
POINT = re.compile(
    r"(?:SRID=\d+;\s*)?(?:MULTI|GEOMETRY)?(?:POINT|LINESTRING|POLYGON|COLLECTION)[A-Z\s(),]*"
    rf"\(\s*({NUMBER})\s+({NUMBER})",
    re.IGNORECASE,
)
LISTED = rf"""["']?({NUMBER})["']?\s*,\s*["']?({NUMBER})["']?\s*[,\])]"""
GEOMETRY = re.compile(rf"""["'](?:coordinates|rings|paths|points)["']\s*:[\s\[\](),]*[\[(]\s*{LISTED}""")
VECTOR = re.compile(rf"(?:list\()*c\(\s*({NUMBER}),\s*({NUMBER})\)")  # as R writes a point
ARRAY = re.compile(rf"\[[\s\[]*{LISTED}")
KEYS = [
    re.compile(rf"""["'](?:{names})["']\s*:\s*["']?({NUMBER})""", re.IGNORECASE)
    for names in ("lat|latitude|y", "lon|lng|long|longitude|x")
]
NORTH_FIRST = re.compile(r"lat\w* ?(?:lon|lng)|geo ?point")
EAST_FIRST = re.compile(r"(?:lon|lng)\w* ?lat|\bgeom|\bx ?y\b")
READ = 2_000  # characters of a cell

Place = tuple[float, float] | tuple[None, None]


def halves(text: str) -> tuple[str, str] | None:
    """The latitude and longitude in one cell."""
    if labelled := _labelled(text):
        return labelled
    if array := ARRAY.match(text[:READ]):
        return array[2], array[1]
    return _bare(text)


def read_places(norths: list[Cell], easts: list[Cell], header: str, warnings: Warnings) -> list[Place]:
    """Two numbers in a cell are in the order that the `header` names, or else in the only one that is possible,
    or else in the usual one: longitude first in square brackets, as in GeoJSON, and latitude first without.
    """
    pairs = {
        cell.row: (pair[0], pair[1])
        for cell, east in zip(norths, easts, strict=True)
        if not east.text and not _labelled(cell.text)
        if (pair := array.group(1, 2) if (array := ARRAY.match(cell.text[:READ])) else _bare(cell.text))
    }
    east_first = _is_east_first(fold(header), list(pairs.values()))
    places = []
    for north, east in zip(norths, easts, strict=True):
        if pair := pairs.get(north.row):
            is_array = bool(ARRAY.match(north.text[:READ]))
            if east_first is None and is_array:
                warnings.add(
                    say(
                        "The places in the column %(header)s were read with the longitude first, as in "
                        "GeoJSON. If the latitude comes first, rename the column “lat lon”",
                        header=quoted(header),
                    )
                )
            first, second = reversed(pair) if (is_array if east_first is None else east_first) else pair
            north, east = Cell(north.row, first), Cell(north.row, second)
        places.append(read_place(north, east, warnings))
    return places


def read_place(latitude: Cell, longitude: Cell, warnings: Warnings) -> Place:
    if is_nothing(latitude.text) and is_nothing(longitude.text):
        return None, None
    texts = (not longitude.text and halves(latitude.text)) or [
        cell.text.partition("\n")[0]
        for cell in (latitude, longitude)  # the first of a list of places
    ]
    if all(re.fullmatch(f"{DEGREES}|{NUMBER}", text) for text in texts):
        north, east = map(_degrees, texts)
        if north == east == 0:  # what many platforms write for "nowhere"
            return None, None
        if abs(north) <= 90 and abs(east) <= 180:
            return north, east
    cell = Cell(latitude.row, f"{latitude.text} {longitude.text}")
    warnings.add(say("A place that is not a latitude and a longitude in degrees was left out"), cell)
    return None, None


def _labelled(text: str) -> tuple[str, str] | None:
    """Latitude and longitude, where the cell's own notation says which is which."""
    start = text[:READ]
    is_json = start.startswith(("{", "["))
    point = POINT.match(start) or POINT.match(text[-200:].rpartition("\n")[2]) or VECTOR.match(start)
    if point := point or (GEOMETRY.search(start) if is_json else None):
        return point[2], point[1]
    north, east = (key.search(start) if is_json else None for key in KEYS)
    return (north[1], east[1]) if north and east else None


def _bare(text: str) -> tuple[str, str] | None:
    """Two numbers, as written. Socrata puts them below an address."""
    pair = PAIR.match(text[-200:].rpartition("\n")[2])
    return (pair[1], pair[2]) if pair and not (pair[1].isdigit() and pair[2].isdigit()) else None


def _is_east_first(header: str, pairs: list[tuple[str, str]]) -> bool | None:
    if NORTH_FIRST.search(header):
        return False
    if EAST_FIRST.search(header):
        return True
    for half in (0, 1):  # no latitude is beyond 90
        if 2 * sum(90 < abs(_degrees(pair[half])) <= 180 for pair in pairs) > len(pairs):
            return half == 0
    return None


def _degrees(text: str) -> float:
    return float(text.replace(",", "."))
