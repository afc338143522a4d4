from datetime import datetime
from decimal import Decimal
from typing import Any

from babel import Locale, dates, numbers
from django import template
from django.template import Context, TemplateDoesNotExist, loader
from django.utils.safestring import mark_safe
from django.utils.translation import get_language, to_locale

from fairfeed_web.rounds.models import Round, Window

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


@register.filter
def day(instant: datetime, round: Round) -> str:
    return dates.format_date(instant.astimezone(round.zone), "medium", to_locale(get_language()))


@register.simple_tag(takes_context=True)
def stage_part(context: Context, part: str, window: Window) -> str:
    """What a stage adds to a page, if anything: its template `stages/NAME/PART.html`."""
    try:
        added = loader.get_template(f"stages/{window.stage}/{part}.html")
    except TemplateDoesNotExist:
        return ""
    values: dict[Any, Any] = context.flatten()
    return added.render(values | {"window": window})


@register.simple_tag(takes_context=True)
def stage_parts(context: Context, part: str) -> str:
    """That of each of the round's stages, in their order."""
    return mark_safe("".join(stage_part(context, part, window) for window in context["round"].timetable))
