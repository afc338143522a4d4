"""The sheet that goes to the council: the shortlist on a printed page, in the round's language."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil
from typing import Any

from django.template.defaultfilters import floatformat
from django.utils import translation
from django.utils.translation import gettext as _
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.worksheet.page import PageMargins

from fairfeed_web.core.web import languages
from fairfeed_web.core.wording.text import sort_key
from fairfeed_web.imports.files.writing import xlsx_cell
from fairfeed_web.results import _figures
from fairfeed_web.results._corrections import corrections_of, overrun
from fairfeed_web.results.outcome import Row, rows_of, total_cost
from fairfeed_web.results.result import Result
from fairfeed_web.rounds.templatetags.rounds import moment, money

WIDTHS = {"A": 7, "B": 9, "C": 36, "D": 17, "E": 13, "F": 12, "G": 9}
POINTS = 6  # the column
FONT = "Calibri"
OUTSIDE_THE_TABLE = "AZ1:AZ1"
LINE = 15  # points
A4 = 9


class Sheet:
    """Rows can only be appended, and Excel does not fit a merged row's height by itself."""

    def __init__(self, page: Any) -> None:
        self.page, self.rows = page, 0

    def text(self, text: str, size: int = 11, *, bold: bool = False) -> None:
        lines = max(ceil(len(text) * size / 11 / sum(WIDTHS.values())), 1)
        self.page.merged_cells.add(f"A{self.rows + 1}:G{self.rows + 1}")
        self._append([text], lines * LINE * size / 11, Font(FONT, size=size, bold=bold or size > 11), None)

    def row(self, values: Sequence[object], *, bold: bool = False) -> None:
        lines = max(
            ceil(len(str(value or "")) / (width - 1))
            for value, width in zip(values, WIDTHS.values(), strict=False)
        )
        self._append(
            values, max(lines, 1) * LINE + 3, Font(FONT, size=11, bold=bold), Side("thin" if bold else "hair")
        )

    def signature(self, date: str, name: str) -> None:
        """Room to write, and under it a line over each label."""
        self._append([None], 3 * LINE, Font(FONT), None)
        self.rows += 1
        cells = [xlsx_cell(self.page, label) for label in (date, None, None, name, None, None, None)]
        for cell, column in zip(cells, WIDTHS, strict=True):
            cell.font, cell.border = Font(FONT, size=9), Border(top=None if column == "C" else Side("thin"))
        self.page.append(cells)

    def _append(self, values: Sequence[object], height: float, font: Font, rule: Side | None) -> None:
        self.rows += 1
        self.page.row_dimensions[self.rows].height = height
        cells = [xlsx_cell(self.page, value) for value in values]
        for column, (cell, value) in enumerate(zip(cells, values, strict=True)):
            side = "right" if column > 3 else "left"
            cell.font, cell.border = font, Border(bottom=rule)
            cell.alignment = Alignment(horizontal=side, wrap_text=True, vertical="top")
            if isinstance(value, Decimal) and column == POINTS:
                cell.number_format = f"#,##0.{'0' * _figures.decimals_of(value)}".rstrip(".")
            elif isinstance(value, Decimal | int):
                cell.number_format = "#,##0" if value == int(value) else "#,##0.00"
        self.page.append(cells)


def add_sheet(book: Any, result: Result) -> None:
    with translation.override(languages.offered(result.round.language) or "en"):
        _fill(printed_sheet(book, _("The shortlist")), result, rows_of(result, result.ranking.shortlist))


def printed_sheet(book: Any, name: str) -> Sheet:
    """Last, so that a program that reads the first sheet finds the table.

    The workbook opens on this one, and prints nothing else: the table's print area is one empty cell.
    """
    book.worksheets[0].print_area = OUTSIDE_THE_TABLE
    page = book.active = book.create_sheet(name[:31])
    book.worksheets[0].sheet_view.tabSelected, page.sheet_view.tabSelected = False, True
    page.sheet_view.showGridLines = False
    for column, width in WIDTHS.items():
        page.column_dimensions[column].width = width
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.paperSize, page.page_setup.orientation, page.page_setup.fitToHeight = A4, "portrait", 0
    page.page_margins = PageMargins(left=0.7, right=0.5, top=0.6, bottom=0.7, footer=0.3)
    page.oddFooter.center.text = "&P / &N"
    return Sheet(page)


def _fill(sheet: Sheet, result: Result, rows: list[Row]) -> None:
    round, is_estimate = result.round, result.ranking.rule == "estimated"
    sheet.text(" · ".join(filter(None, (round.city_name, round.title))), size=16)
    for sentence in _summary(result):
        sheet.text(sentence)
    if result.seal and result.seal.version > 1:
        sheet.text(_("This result has been corrected. The corrections follow the list."), bold=True)
    sheet.text("")
    cost = f"{_('Cost')} ({round.currency})" if round.currency else _("Cost")
    sheet.row(
        [_("Place"), _("Number"), _("Title"), _("District"), cost, _("Supported"), _("Points")], bold=True
    )
    sheet.page.print_title_rows = f"{sheet.rows}:{sheet.rows}"
    close = _("Too close to call")  # gettext does not look inside an f-string
    for place, _pk, amount, district in rows:
        title = f"{place.title} ({close})" if is_estimate and place.too_close else place.title
        points = _figures.points(place, result.ranking.rule)
        sheet.row([place.rank, place.external_id, title, district, amount, place.supports, points])
    sheet.row([None, None, _("Total"), None, total_cost(rows), None, None], bold=True)
    if is_estimate and any(row.place.too_close for row in rows):
        sheet.text(
            _(
                "“Too close to call”: the proposal is on the shortlist, but with other people picked by lot, "
                "another could have won its place."
            )
        )
    if unpriced := sum(row.cost is None for row in rows):
        sheet.text(
            _("Proposals without a cost, which the total leaves out: %(number)s") % {"number": unpriced}
        )
    if excess := overrun(total_cost(rows), round):
        sheet.text(excess, bold=True)
    _corrections(sheet, result)

    if any(row.district for row in rows):
        sheet.text("")
        sheet.row([None, None, _("By district"), None, cost, _("Proposals"), None], bold=True)
        in_order = sort_key(round.language)
        for name in sorted({row.district for row in rows}, key=lambda name: (not name, in_order(name))):
            there = [row for row in rows if row.district == name]
            sheet.row([None, None, name or _("No district"), None, total_cost(there), len(there), None])
    if result.seal:
        sheet.text("")
        version = _("Version %(number)s") % {"number": result.seal.version}
        sheet.text(f"{_('The seal')}, {version}. SHA-256: {result.seal.sha256}", size=9)
    if result.closed and not result.is_superseded:
        sheet.signature(_("Date"), _("Name and signature"))


def _corrections(sheet: Sheet, result: Result) -> None:
    heading = _("Correction")
    for seal, moves in corrections_of(result.round, result.seal.version) if result.seal else ():
        version = _("Version %(number)s") % {"number": seal.version}
        sheet.text("")
        sheet.text(f"{heading}: {version}, {moment(seal.sealed_at, result.round)}", bold=True)
        sheet.text(f"{_('Reason')}: {seal.reason}")
        for move in moves:
            sheet.text(f"• {move}")


def _summary(result: Result) -> list[str]:
    round, turnout = result.round, result.turnout
    rules = {
        "net": _(
            "Proposals are ranked by their supports, less their rejects, "
            "which count up to %(share)s percent of the supports."
        ),
        "adjusted": _("Proposals are ranked by how well they were liked by those who saw them."),
        "estimated": _(
            "Proposals are ranked by how many would have supported them had everybody seen them, "
            "as estimated from cards drawn by lot, less their rejects."
        ),
    }
    sentences = [
        (not result.closed, _("The round has not closed, so this is not final.")),
        (result.is_superseded, _("This is an earlier version of the result.")),
        (
            result.closed and round.closes_at,
            _("Closed on %(when)s.") % {"when": round.closes_at and moment(round.closes_at, round)},
        ),
        (True, _("People who took part: %(number)s") % {"number": floatformat(turnout.citizens, "g")}),
        (round.budget, f"{_('Budget')}: {money(round.budget or Decimal(0), round)}"),
        (True, rules[result.ranking.rule] % {"share": f"{100 * result.rule('reject_cap'):g}"}),
        (
            not turnout.verified,
            _("Identities were not verified. One person could have taken part more than once."),
        ),
        (turnout.simulated, _("Some ratings are simulated. They do not come from real people.")),
        (
            result.is_unsure,
            _("Too few people took part for a reliable estimate. The order below is largely down to chance."),
        ),
    ]
    return [sentence for applies, sentence in sentences if applies]
