from django import template

from fairfeed_web.interests import reading, vectors

register = template.Library()


@register.simple_tag
def outside_services() -> dict[str, bool]:
    """Which services get a citizen's words, so that every page tells her the same."""
    return {"model": reading.model_config() is not None, "matching": vectors.leave_the_server()}
