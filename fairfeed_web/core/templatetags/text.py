from django import template

from fairfeed_web.core.wording import text

register = template.Library()


@register.filter
def direction(value: object) -> str:
    return text.direction(str(value))


@register.filter
def isolated(value: object) -> str:
    return text.isolated(str(value))


@register.filter
def shortened(value: str, length: int) -> str:
    """As `truncatechars`, which looks at each character in turn, and is slow for that."""
    return value if len(value) <= length else value[: length - 1].rstrip() + "…"
