from datetime import datetime
from decimal import Decimal

from babel import Locale, dates, numbers
from django import template
from django.utils.translation import get_language, to_locale

from fairfeed_web.rounds.models import Round

register = template.Library()


@register.filter
def money(amount: Decimal, round: Round) -> str:
    """An amount in the round's currency and the reader's notation, with cents only where it has any."""
    locale = to_locale(get_language())
    if not round.currency:
        return numbers.format_decimal(amount, locale=locale)
    pattern = Locale.parse(locale).currency_formats["standard"].pattern
    if amount == int(amount):
        pattern = pattern.replace(".00", "")
    return numbers.format_currency(amount, round.currency, pattern, locale, currency_digits=False)


@register.filter
def moment(instant: datetime, round: Round) -> str:
    """A deadline on the round's own clock, with the zone named."""
    locale = to_locale(get_language())
    local = instant.astimezone(round.zone)
    day, time = dates.format_date(local, "long", locale), dates.format_time(local, "short", locale=locale)
    return f"{day}, {time} ({local.tzname()})"
