"""Amounts of money as different countries write them."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from babel.numbers import is_currency

from fairfeed_web.core.wording.for_staff import grouped, say, say_lazy
from fairfeed_web.imports.files.messages import Warnings, quoted, settled_by
from fairfeed_web.imports.files.model import COST_CEILING, Cell, FileRefused, Numeric

SIGNS = {"€": "EUR", "euros": "EUR", "euro": "EUR", "£": "GBP", "zł": "PLN", "kč": "CZK", "fr.": "CHF"}
SIGNS |= {"r$": "BRL", "ca$": "CAD", "c$": "CAD", "a$": "AUD", "us$": "USD", "$": "USD", "₹": "INR"}
CURRENCY = re.compile(rf"(?i:{'|'.join(map(re.escape, SIGNS))})|(?<![A-Za-z])(?:[A-Z]{{3}}|eur)(?![A-Za-z])")
ESTIMATE = re.compile(r"^(?:ca\.?|circa|approx\.?|about|aprox\.?|env\.?|~)\s*|[.,][-–]+$", re.IGNORECASE)
SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
SCIENTIFIC = re.compile(r"\d([.,]\d+)?[eE][+-]?\d{1,2}")
ROUGH = re.compile(r"(\d{1,3}(?:[.,]\d\d?)?) ?(?:(k|tsd|tys|mil)|mio|mln|milj|mill\w+)\.?", re.IGNORECASE)
THOUSANDS = "tsd|tys|tausend|thousands?|milliers|miles|milhares|migliaia"
UNITS = {
    unit: re.compile(rf"(?<![\w.,])(?:{prefix} ?(?:€|\$|£|eur|chf|usd|gbp|pln)|{words})(?!\w)", re.IGNORECASE)
    for unit, prefix, words in (
        (10**6, "m", r"mio|mln|milj\w*|mill(?:ion|on)\w*|milhões|milioni"),
        (1000, "[kt]", f"{THOUSANDS}|(?:in|x) ?1[.,' ]?000|['£$€]000s?"),
    )
}
# For each decimal mark. Groups of two are India's.
AMOUNT = {
    ".": re.compile(r"(\d+|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d+)?|\.\d+"),
    ",": re.compile(r"(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?|,\d+"),
}
STATE_IT = say_lazy("State the decimal mark (--decimal . or --decimal ,).")


def currencies(texts: Iterable[str]) -> set[str]:
    signs = {sign for text in texts for sign in CURRENCY.findall(text)}
    return {code for sign in signs if is_currency(code := SIGNS.get(sign.lower(), sign.upper()))}


def unit_of(header: str) -> int:
    """What a header such as “Kosten in TEUR” says that its amounts are counted in."""
    return next((unit for unit, words in UNITS.items() if words.search(header.replace("_", " "))), 1)


def read_costs(
    cells: list[Cell], decimal: str | None, warnings: Warnings, *, unit: int = 1
) -> list[Decimal | None]:
    """The whole column is read first, since 1.200 is explained by a 12.500,00 in another row."""
    readings = [_readings(cell, unit, warnings) for cell in cells]
    if unit > 1:
        warnings.add(say("Going by their header, the costs were multiplied by %(unit)s", unit=grouped(unit)))
    mark = decimal or settled_by([mark for reading in readings if len(reading) == 1 for mark in reading])
    costs, doubts = [], []
    for cell, reading in zip(cells, readings, strict=True):
        try:
            costs.append(_settled(cell, reading, mark, warnings, stated=bool(decimal)) if reading else None)
        except FileRefused as doubt:
            costs.append(None)
            doubts.append(doubt)
            warnings.add(say("A cost whose decimal mark is unclear was left empty"), cell)
    if len(doubts) > 1 or (doubts and not any(costs)):  # one odd cell is no reason to refuse a file
        raise doubts[0]
    return costs


def _readings(cell: Cell, unit: int, warnings: Warnings) -> dict[str, Decimal]:
    """What the cell would mean under each decimal mark that fits it."""
    if not any(c.isdigit() for c in cell.text):
        if any(c.isalpha() for c in cell.text):
            warnings.add(say("A cost without a number was left empty"), cell)
        return {}
    bare = CURRENCY.sub(lambda sign: "" if currencies([sign[0]]) else sign[0], cell.text[:200]).strip()
    bare = SPACED_THOUSANDS.sub("", ESTIMATE.sub("", bare)).strip()
    if bare.startswith(("-", "−", "(")):
        warnings.add(say("A negative cost was left empty"), cell)
        return {}
    if isinstance(cell.text, Numeric) or SCIENTIFIC.fullmatch(bare):
        return dict.fromkeys(AMOUNT, unit * Decimal(bare.replace(",", ".")))
    if rough := ROUGH.fullmatch(bare):
        warnings.add(say("A cost in thousands or millions was written out"), cell)
        return dict.fromkeys(AMOUNT, Decimal(rough[1].replace(",", ".")) * (1000 if rough[2] else 10**6))
    readings = {
        mark: unit * Decimal(bare.replace("," if mark == "." else ".", "").replace(mark, "."))
        for mark, pattern in AMOUNT.items()
        if pattern.fullmatch(bare)
    }
    if not readings:
        warnings.add(say("A cost that is not one amount in figures, such as 12500, was left empty"), cell)
    return readings


def _settled(
    cell: Cell, readings: dict[str, Decimal], mark: str | None, warnings: Warnings, *, stated: bool
) -> Decimal | None:
    amounts = set(readings.values())
    if stated and mark not in readings:
        raise FileRefused(
            say(
                "Row %(row)s: %(text)s does not have the stated decimal mark “%(mark)s”. Correct the "
                "cell. %(fix)s",
                row=cell.row,
                text=quoted(cell.text),
                mark=mark,
                fix=STATE_IT,
            )
        )
    if len(amounts) > 1 and not stated and currencies([cell.text]):
        amount = max(amounts)  # a price is not written with three decimals
    elif mark in readings:
        amount = readings[mark]
    elif len(amounts) == 1:
        amount = amounts.pop()
    else:
        raise _ambiguous(cell, amounts)
    if amount >= COST_CEILING - Decimal("0.005"):
        warnings.add(
            say("A cost of %(cost_ceiling)s or more was left empty", cost_ceiling=grouped(COST_CEILING)), cell
        )
        return None
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def _ambiguous(cell: Cell, amounts: set[Decimal]) -> FileRefused:
    most, least = max(amounts), min(amounts)
    return FileRefused(
        say(
            "Row %(row)s: %(text)s is ambiguous: the cost could be %(most)s or about %(least)s. %(fix)s",
            row=cell.row,
            text=quoted(cell.text),
            most=most,
            least=f"{least:.2f}",
            fix=STATE_IT,
        )
    )
