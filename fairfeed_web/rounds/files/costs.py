"""Amounts of money as different countries write them."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from babel.numbers import is_currency

from .messages import Warnings, correct_or_skip, refusal
from .model import COST_CEILING, Cell, FileRefused, Numeric

SIGNS = {"€": "EUR", "euros": "EUR", "euro": "EUR", "£": "GBP", "zł": "PLN", "kč": "CZK", "fr.": "CHF"}
SIGNS |= {"r$": "BRL", "ca$": "CAD", "c$": "CAD", "a$": "AUD", "us$": "USD", "$": "USD", "₹": "INR"}
CURRENCY = re.compile(rf"(?i:{'|'.join(map(re.escape, SIGNS))})|(?<![A-Za-z])(?:[A-Z]{{3}}|eur)(?![A-Za-z])")
ESTIMATE = re.compile(r"^(?:ca\.?|circa|approx\.?|about|aprox\.?|env\.?|~)\s*|[.,][-–]+$", re.IGNORECASE)
SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
SCIENTIFIC = re.compile(r"\d([.,]\d+)?[eE][+-]?\d{1,2}")
# For each decimal mark. Groups of two are India's.
AMOUNT = {
    ".": re.compile(r"(\d+|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d+)?|\.\d+"),
    ",": re.compile(r"(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?|,\d+"),
}
STATE_IT = "State the decimal mark (--decimal . or --decimal ,)."


def currencies(texts: Iterable[str]) -> set[str]:
    signs = {sign for text in texts for sign in CURRENCY.findall(text)}
    return {code for sign in signs if is_currency(code := SIGNS.get(sign.lower(), sign.upper()))}


def read_costs(cells: list[Cell], decimal: str | None, warnings: Warnings) -> list[Decimal | None]:
    """The whole column is read first, since 1.200 is explained by a 12.500,00 in another row."""
    readings = [_readings(cell, warnings) for cell in cells]
    shown = {mark for reading in readings if len(reading) == 1 for mark in reading}
    mark = decimal or (shown.pop() if len(shown) == 1 else None)
    return [
        _settled(cell, reading, mark, stated=bool(decimal)) if reading else None
        for cell, reading in zip(cells, readings, strict=True)
    ]


def _readings(cell: Cell, warnings: Warnings) -> dict[str, Decimal]:
    """What the cell would mean under each decimal mark that fits it."""
    if not any(c.isdigit() for c in cell.text):
        if any(c.isalpha() for c in cell.text):
            warnings.add("A cost without a number was left empty", cell)
        return {}
    bare = CURRENCY.sub(lambda sign: "" if currencies([sign[0]]) else sign[0], cell.text).strip()
    bare = SPACED_THOUSANDS.sub("", ESTIMATE.sub("", bare)).strip()
    if bare.startswith(("-", "−", "(")):
        raise refusal(cell, "is a negative cost", correct_or_skip("cost"))
    if isinstance(cell.text, Numeric) or SCIENTIFIC.fullmatch(bare):
        return dict.fromkeys(AMOUNT, Decimal(bare.replace(",", ".")))
    readings = {
        mark: Decimal(bare.replace("," if mark == "." else ".", "").replace(mark, "."))
        for mark, pattern in AMOUNT.items()
        if pattern.fullmatch(bare)
    }
    if not readings:
        raise refusal(cell, "is not one amount in figures, such as 12500", correct_or_skip("cost"))
    return readings


def _settled(cell: Cell, readings: dict[str, Decimal], mark: str | None, *, stated: bool) -> Decimal:
    amounts = set(readings.values())
    if stated and mark not in readings:
        raise refusal(
            cell, f"does not have the stated decimal mark “{mark}”", f"Correct the cell. {STATE_IT}"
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
        raise refusal(cell, f"is too large: a cost must be below {COST_CEILING:,}", correct_or_skip("cost"))
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def _ambiguous(cell: Cell, amounts: set[Decimal]) -> FileRefused:
    cause = f"is ambiguous: the cost could be {max(amounts)} or about {min(amounts):.2f}"
    return refusal(cell, cause, STATE_IT)
