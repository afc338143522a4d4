"""The numbers behind the result's bars. Lengths are percentages, written as SVG wants them in any language."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from django.utils.translation import gettext as _

from fairfeed_web.voting import _wording
from fairfeed_web.voting._result import Result, Row


class Slice(NamedTuple):
    row: Row
    start: str
    length: str


class Portion(NamedTuple):
    name: str
    amount: Decimal
    projects: int
    length: str


class Purse(NamedTuple):
    """What one project's voters could still pay, beside its cost."""

    row: Row
    spent: Decimal
    kept: Decimal
    kept_length: str
    cost_length: str

    @property
    def missing(self) -> Decimal:
        return self.row.verdict.cost - self.kept


def percent(part: Decimal, whole: Decimal) -> str:
    return f"{100 * part / (whole or 1):.2f}%"


def budget_bar(result: Result) -> list[Slice]:
    budget = result.outcome.budget
    starts = accumulate((row.verdict.cost for row in result.winners), initial=Decimal(0))
    return [
        Slice(row, percent(start, budget), percent(row.verdict.cost, budget))
        for row, start in zip(result.winners, starts, strict=False)
    ]


def by_district(result: Result) -> list[Portion]:
    return _portions(result, lambda row: filter(None, [row.proposal.district]), _("No district"))


def by_topic(result: Result) -> list[Portion]:
    """A project with several topics counts in each."""
    return _portions(result, lambda row: (topic.name for topic in row.proposal.topic_list), _("No topic"))


def _portions(result: Result, names_of: Callable[[Row], Iterable[str]], nameless: str) -> list[Portion]:
    """Largest first. A name that was on the ballot and won nothing is listed too."""
    costs: dict[str, list[Decimal]] = defaultdict(list)
    for row in result.rows.values():
        for name in list(names_of(row)) or [""]:
            costs[name] += [row.verdict.cost] if row.verdict.funded else []
    if not any(costs):
        return []
    totals = {name: sum(each, Decimal(0)) for name, each in costs.items() if name or each}
    return [
        Portion(name or nameless, total, len(costs[name]), percent(total, max(totals.values())))
        for name, total in sorted(totals.items(), key=lambda item: (-item[1], item[0]))
    ]


def upset(result: Result) -> list[Purse]:
    """Under Equal Shares: the loser with the most votes, and a winner with fewer, on one scale."""
    loser = result.losers[0] if result.is_by_shares and result.losers else None
    if not (loser and (winner := _wording.overtaken_by(result, loser))):
        return []
    accounts = [(row, *_wording.account(row.verdict)) for row in (loser, winner)]
    scale = max(max(kept, row.verdict.cost) for row, _spent, kept in accounts)
    return [
        Purse(row, spent, kept, percent(kept, scale), percent(row.verdict.cost, scale))
        for row, spent, kept in accounts
    ]
