"""Amounts are counted as fractions and shown as decimals. Nothing here depends on the decimal context."""

from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import TypeAlias

Amount: TypeAlias = Decimal | int

MAX_DIGITS = 15
MAX_PLACES = 20
AMOUNTS = f"a number from 0 up, with at most {MAX_DIGITS} digits before the point and {MAX_PLACES} after it"


def is_amount(value: object) -> bool:
    if not isinstance(value, Decimal | int) or not (number := Decimal(value)).is_finite():
        return False
    return 0 <= number < 10**MAX_DIGITS and -int(number.as_tuple().exponent) <= MAX_PLACES


def decimal(value: Fraction | Amount, places: int = MAX_PLACES) -> Decimal:
    """Rounded down, and without trailing zeros, so that equal amounts are written alike."""
    digits = floor(Fraction(value) * 10**places)
    while places and digits % 10 == 0:
        digits, places = digits // 10, places - 1
    return Decimal(f"{digits}E-{places}")


def cents(value: Fraction) -> Decimal:
    return decimal(value, 2)


def written(value: Amount) -> str:
    return f"{decimal(value):f}"
