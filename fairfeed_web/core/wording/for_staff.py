"""Marks text for staff, which only the German catalogue collects. docs/languages.md says what stays English."""

from contextlib import AbstractContextManager

from django.apps import apps
from django.utils import translation
from django.utils.functional import lazy

LANGUAGE = "de"


def say(text: str, /, **values: object) -> str:
    """Write a percent sign as %%. The file reader also runs without Django set up, and then in English."""
    return (translation.gettext(text) if apps.ready else text) % values


_lazy = lazy(say, str)


def say_lazy(text: str, /, **values: object) -> str:
    """In the language of the moment when it is shown."""
    return _lazy(text, **values)


def say_counted(one: str, several: str, count: int, /, **values: object) -> str:
    return translation.ngettext(one, several, count) % {"count": grouped(count), **values}


def grouped(number: int) -> str:
    is_german = apps.ready and translation.get_language() == LANGUAGE
    return f"{number:,}".replace(",", "." if is_german else ",")


def english() -> AbstractContextManager[None]:
    """Around whatever is stored or exported, which must not depend on the clerk's language."""
    return translation.override("en")
