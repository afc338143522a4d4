"""What staff hand out and fill in: the ballot to print, and the empty sheet. Both list the projects alike."""

import io

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter

from fairfeed_web.core.web import languages
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files.writing import xlsx_cell
from fairfeed_web.voting import casting
from fairfeed_web.voting._paper import reading
from fairfeed_web.voting.models import Vote


def ballot(vote: Vote) -> str:
    """A page in the round's language, for a vote that is open or ready to open."""
    round, hint = vote.round, say("Print this page, or save it as a PDF.")
    context = {"round": round, "vote": vote, "offer": casting.offer_of(round, vote.window), "hint": hint}
    with translation.override(languages.offered(round.language) or settings.LANGUAGE_CODE):
        return render_to_string("voting/paper_ballot.html", context)


def sheet(vote: Vote) -> bytes:
    book, out = Workbook(write_only=True), io.BytesIO()
    page = book.create_sheet("Ballots")
    page.freeze_panes = "B2"
    cells = [xlsx_cell(page, header) for header in (reading.CODE, *headers(vote).values())]
    for column, cell in enumerate(cells, 1):
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        page.column_dimensions[get_column_letter(column)].width = 22
    page.append(cells)
    book.save(out)
    return out.getvalue()


def headers(vote: Vote) -> dict[int, str]:
    """Each project's number and title, by its id."""
    rows = vote.projects.values_list("pk", "proposal__external_id", "proposal__title")
    return {pk: f"{number}{reading.BEFORE_TITLE}{title}" for pk, number, title in rows}
