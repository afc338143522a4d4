"""Dates as different countries write them."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache

from babel.dates import get_day_names, get_month_names

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.imports.files.messages import Warnings, quoted, settled_by
from fairfeed_web.imports.files.model import Cell, FileRefused
from fairfeed_web.imports.files.text import fold, is_nothing

LANGUAGES = ("en", "de", "es", "fr", "nl", "pl", "pt", "it", "ca", "fi")
YEARS = range(1900, 2200)
EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")
EXCEL_SERIAL = re.compile(r"[3-6]\d{4}(\.\d+)?")  # a date cell that lost its format, 1982 to 2091
TIME = re.compile(
    r"(?:T|\b)(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?P<second>:\d\d(?:\.\d+)?)?\s*(?:(?P<half>[ap])\.? ?m\.?)?"
    r"\s*(?:Uhr|h)?\s*(?P<utc>Z|UTC|GMT)?\s*(?P<offset>[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
HOUR_ONLY = re.compile(r"^\d+[-/.]\d+[-/.]\d+ \d\d?$")
JAVA = re.compile(r"^(\w{3} \w{3} +\d\d?) ([\d:]{8}) ?(\S*) (\d{4})$")  # Tue May 05 14:03:22 CEST 2026
ZONES = {"WET": "+00", "WEST": "+01", "BST": "+01", "CET": "+01", "MEZ": "+01", "CEST": "+02", "MESZ": "+02"}
ZONES |= {"EET": "+02", "EEST": "+03", "BRT": "-03", "ART": "-03", "EDT": "-04", "EST": "-05", "CDT": "-05"}
ZONES |= {"CST": "-06", "MDT": "-06", "MST": "-07", "PDT": "-07", "PST": "-08"}
FILLERS = {"de", "del", "of", "the", "le", "at", "um", "a", "las", "st", "nd", "rd", "th", "er", "r"}
STATE_IT = say_lazy("State the date order: day first (--date-order dmy) or month first (--date-order mdy).")


def read_dates(
    cells: list[Cell], order: str | None, warnings: Warnings | None = None
) -> list[datetime | None]:
    """The whole column is read first, since 03/04/2026 is explained by a 21/04/2026 in another row."""
    warnings = warnings or Warnings()
    readings = [{} if is_nothing(cell.text) else _readings(cell, warnings) for cell in cells]
    order = order or settled_by([only for reading in readings if len(reading) == 1 for only in reading])
    moments, doubts = [], []
    for cell, reading in zip(cells, readings, strict=True):
        try:
            moments.append(_settled(cell, reading, order) if reading else None)
        except FileRefused as doubt:
            moments.append(None)
            doubts.append(doubt)
            warnings.add(say("A date whose day and month are unclear was left empty"), cell)
    if len(doubts) > max(len(cells) / 4 if order else 0, 1) or (doubts and not any(moments)):
        raise doubts[0]
    return moments


def _settled(cell: Cell, readings: dict[str, datetime], order: str | None) -> datetime:
    if order:
        if order not in readings:
            raise FileRefused(
                say(
                    "Row %(row)s: %(text)s is not a date in the order %(order)s. Correct the cell. %(fix)s",
                    row=cell.row,
                    text=quoted(cell.text),
                    order=order,
                    fix=STATE_IT,
                )
            )
        return readings[order]
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if re.match(r"\d\d?\.", cell.text):
        return readings["dmy"]  # where dates have dots, the day comes first
    raise FileRefused(
        say(
            "Row %(row)s: %(text)s could be two dates: day and month are ambiguous. %(fix)s",
            row=cell.row,
            text=quoted(cell.text),
            fix=STATE_IT,
        )
    )


def _readings(cell: Cell, warnings: Warnings) -> dict[str, datetime]:
    """What the cell would mean in each order that fits it."""
    readings = {}
    for order in ("dmy", "mdy"):
        with suppress(ValueError, OverflowError):
            if len(cell.text) < 100 and (moment := _parse(cell.text, order)).year in YEARS:
                readings[order] = moment
    if not readings:
        warnings.add(say("What is not a date, such as 2026-05-31, was left empty"), cell)
    return readings


def _parse(text: str, order: str) -> datetime:
    if re.fullmatch(r"1\d{9}(?:\d{3})?", text):  # seconds or milliseconds since 1970
        return datetime.fromtimestamp(int(text[:10]), UTC)
    with suppress(ValueError):
        return datetime.fromisoformat(text)
    text = JAVA.sub(r"\1 \4 \2 \3", HOUR_ONLY.sub(r"\g<0>:00", text))
    text = re.sub(r"\b[A-Z]{3,4}$", lambda zone: ZONES.get(zone[0], zone[0]), text)
    if EXCEL_SERIAL.fullmatch(text):
        return EXCEL_EPOCH + timedelta(seconds=round(float(text) * 86_400))
    time = TIME.search(text)
    year, month, day = _day(text[: time.start()] if time else text, order)
    return datetime.fromisoformat(f"{year:04}-{month:02}-{day:02}T{_clock(time) if time else '00:00'}")


def _day(text: str, order: str) -> tuple[int, int, int]:
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d]+", fold(text)) if word not in FILLERS]
    months = [_months()[word] for word in words if word in _months()]
    if any(word not in _months() and word not in _weekdays() for word in words):
        raise ValueError(text)
    year_first = bool(numbers) and len(numbers[0]) == 4
    year, *rest = numbers if year_first else numbers[-1:] + numbers[:-1]
    if months and len(rest) == 1:
        month, day = months[-1], int(rest[0])  # the last, because "mar" is also a Tuesday
    elif year_first or order == "mdy":
        month, day = map(int, rest)
    else:
        day, month = map(int, rest)
    return int(year) + (2000 if len(year) == 2 else 0), month, day


def _clock(time: re.Match[str]) -> str:
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"].lower() == "p" else 0)
    return f"{hour:02}:{time['minute']}{time['second'] or ''}{time['offset'] or ('Z' if time['utc'] else '')}"


@cache
def _months() -> dict[str, int]:
    return {"sept": 9, "mrz": 3} | {
        fold(name): number
        for language in reversed(LANGUAGES)
        for names in (
            get_month_names("wide", locale=language),
            get_month_names("abbreviated", locale=language),
        )
        for number, name in names.items()
    }


@cache
def _weekdays() -> set[str]:
    return {
        fold(name)
        for language in LANGUAGES
        for names in (get_day_names("wide", locale=language), get_day_names("abbreviated", locale=language))
        for name in names.values()
    }
