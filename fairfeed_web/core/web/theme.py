"""A city's colour as a stylesheet, since the content security policy allows no inline style."""

from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control

DEFAULT = "14584f"  # as in base.css
READABLE = 4.5  # WCAG's contrast for text
DARKEST_BACKGROUND = bytes.fromhex("eaeaea")  # no tint of the light theme is darker


@cache_control(max_age=24 * 3600)
def stylesheet(request: HttpRequest, colour: str) -> HttpResponse:
    return HttpResponse(f":root {{ --brand: #{readable(colour)}; }}\n", content_type="text/css")


def readable(colour: str) -> str:
    """The colour, darkened as far as text needs it."""
    channels = bytes.fromhex(colour)
    while contrast(DARKEST_BACKGROUND, channels) < READABLE:
        channels = bytes(int(channel * 0.97) for channel in channels)
    return channels.hex()


def contrast(light: bytes, dark: bytes) -> float:
    return (_luminance(light) + 0.05) / (_luminance(dark) + 0.05)


def _luminance(channels: bytes) -> float:
    red, green, blue = (c / 255 / 12.92 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in channels)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
