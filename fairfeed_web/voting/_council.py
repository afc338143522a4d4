"""The sheet that goes to the council: the winners on a printed page, in the round's language."""

from typing import Any

from django.template.defaultfilters import floatformat
from django.utils import translation
from django.utils.translation import gettext as _

from fairfeed_web.core.web import languages
from fairfeed_web.results.exporting.council import Sheet, printed_sheet
from fairfeed_web.rounds.templatetags.rounds import moment, money
from fairfeed_web.voting import _pictures, _wording
from fairfeed_web.voting._result import Result, Row


def add_sheet(book: Any, result: Result) -> None:
    with translation.override(languages.offered(result.round.language) or "en"):
        _fill(printed_sheet(book, _("Final vote")), result)


def _fill(sheet: Sheet, result: Result) -> None:
    round = result.round
    sheet.text(" · ".join(filter(None, (round.city_name, round.title, _("Final vote")))), size=16)
    for sentence in _summary(result):
        sheet.text(sentence)
    cost = f"{_('Cost')} ({round.currency})" if round.currency else _("Cost")

    _table(sheet, result, _("Funded projects"), result.winners, cost)
    sheet.row([None, None, _("Total"), None, result.outcome.spent, None, None], bold=True)
    sheet.row([None, None, _("Left over"), None, result.left, None, None])
    if districts := _pictures.by_district(result):
        sheet.text("")
        sheet.row([None, None, _("By district"), None, cost, _("Proposals"), None], bold=True)
        for district in districts:
            sheet.row([None, None, district.name, None, district.amount, district.projects, None])
    if result.losers:
        _table(sheet, result, _("Projects that were not funded"), result.losers, cost)
    for project in result.withdrawn:
        proposal, label = project.proposal, project.get_verdict_display()
        sheet.text(f"{label}: {proposal.external_id} {proposal.title}. {proposal.withdrawal_reason}")
    sheet.text("")
    sheet.text(f"{_('The seal')}. SHA-256: {result.vote.seal.sha256}", size=9)
    sheet.signature(_("Date"), _("Name and signature"))


def _table(sheet: Sheet, result: Result, heading: str, rows: list[Row], cost: str) -> None:
    has_paper = bool(result.turnout.on_paper)
    sheet.text("")
    sheet.text(heading, size=13)
    header = [None, _("Number"), _("Title"), _("District"), cost, _("Votes")]
    sheet.row([*header, _("On paper") if has_paper else None], bold=True)
    for place, row in enumerate(rows, 1):
        proposal, verdict = row.proposal, row.verdict
        cells = [place, proposal.external_id, proposal.title, proposal.district, verdict.cost, verdict.votes]
        sheet.row([*cells, row.paper_votes if has_paper else None])
        if _wording.overtaken_by(result, row):
            sheet.text(_wording.why(result, row), size=9)


def _summary(result: Result) -> list[str]:
    round, turnout, closes_at = result.round, result.turnout, result.vote.window.closes_at
    numbers = {name: floatformat(getattr(turnout, name), "g") for name in ("ballots", "online", "on_paper")}
    sentences = [
        (closes_at, _("Closed on %(when)s.") % {"when": closes_at and moment(closes_at, round)}),
        (True, _("People who took part: %(number)s") % {"number": numbers["ballots"]}),
        (turnout.on_paper, _("Online: %(online)s. On paper: %(on_paper)s.") % numbers),
        (
            turnout.without_code,
            _("Paper ballots without a voter code: %(number)s. How staff kept people from voting twice:")
            % {"number": floatformat(turnout.without_code, "g")},
        ),
        *((turnout.without_code, safeguard) for safeguard in result.safeguards),
        (True, f"{_('Budget')}: {money(result.outcome.budget, round)}"),
        (True, f"{result.vote.get_rule_display()}: {' '.join(_wording.count_in_words(result))}"),
        (
            not turnout.verified,
            _("Identities were not verified. One person could have taken part more than once."),
        ),
        (turnout.simulated, _("Some ballots are simulated.")),
    ]
    return [sentence for applies, sentence in sentences if applies]
