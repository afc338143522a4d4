from functools import cache
from zoneinfo import available_timezones

import babel
import babel.numbers
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator

from fairfeed_web.core.wording.for_staff import say


def between(low: float, high: float) -> list:
    return [MinValueValidator(low), MaxValueValidator(high)]


@cache
def time_zones() -> frozenset[str]:
    return frozenset(available_timezones())  # which opens every zone's file each time


def validate_time_zone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(say("Use a time zone's name, such as Europe/Berlin."))


def validate_language(code: str) -> None:
    if not (code.isalpha() and code.islower() and babel.localedata.exists(code)):
        raise ValidationError(say("Use a language's two-letter code, such as en or de."))


def validate_currency(code: str) -> None:
    if not babel.numbers.is_currency(code):
        raise ValidationError(say("Use a currency's three-letter code, such as EUR or USD."))


def validate_country(code: str) -> None:
    if not (code.isalpha() and code in babel.Locale("en").territories):
        raise ValidationError(say("Use a country's two-letter code, such as DE or BR."))
