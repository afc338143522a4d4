"""A batch of codes on its way to citizens: a table for a mail merge, or letters to print."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import segno
from django.conf import settings
from django.db.models import prefetch_related_objects
from django.template.loader import render_to_string
from django.utils import translation

from fairfeed_web.citizens.codes import Issued
from fairfeed_web.core.web import languages
from fairfeed_web.imports.files import write_csv


class Letter(NamedTuple):
    serial: int
    code: str
    link: str

    @property
    def qr(self) -> str:
        # Any mask can be read, and trying all eight takes most of the time.
        symbol = segno.make_qr(self.link, error="m", mask=2)
        return symbol.svg_inline(omitsize=True, svgclass="qr", lineclass=None, title=self.code)


def as_csv(issued: Issued, join_url: str) -> bytes:
    rows = ([issued.batch.number, *letter] for letter in _letters(issued, join_url))
    return write_csv(["batch", *Letter._fields], rows)


def as_html(issued: Issued, join_url: str) -> str:
    round = issued.batch.round
    prefetch_related_objects([round], "windows")  # each letter gives the timetable
    context = {
        "round": round,
        "batch": issued.batch,
        "letters": _letters(issued, join_url),
        "address": re.findall(r"[^/]+/*", join_url),  # a line breaks only between these
    }
    with translation.override(languages.offered(round.language) or settings.LANGUAGE_CODE):
        return render_to_string("citizens/letters.html", context)


def _letters(issued: Issued, join_url: str) -> Iterator[Letter]:
    # A browser never sends what follows the #, so the code appears in no server's log.
    return (Letter(serial, code, f"{join_url}#{code}") for serial, code in enumerate(issued.codes, 1))
