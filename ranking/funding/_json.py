"""An outcome as plain data. Amounts are strings, so that it is the same to the byte on any computer."""

from dataclasses import asdict
from decimal import Decimal
from enum import Enum
from typing import Any

from ranking.funding._election import Rule
from ranking.funding._money import written
from ranking.funding._outcome import Comparison, Outcome, Reason, Tie, Verdict

AMOUNTS = (
    "budget",
    "spent",
    "first_share",
    "share",
    "cost",
    "left",
    "had",
    "kept",
    "payment",
    "effective_votes",
)
CHOICES = {"rule": Rule, "taken": Rule, "reason": Reason, "tie": Tie}


def as_json(outcome: Outcome) -> dict[str, Any]:
    """The verdicts become a list, whose order survives sorted keys and a database's JSON column."""
    data = asdict(outcome)
    data["verdicts"] = list(data["verdicts"].values())
    return {name: _plain(value) for name, value in data.items()}


def from_json(data: dict[str, Any]) -> Outcome:
    fields = _typed(data)
    fields["funded"] = tuple(data["funded"])
    fields["verdicts"] = {verdict["id"]: _verdict(verdict) for verdict in data["verdicts"]}
    fields["comparison"] = data["comparison"] and Comparison(**_typed(data["comparison"]))
    return Outcome(**fields)


def _plain(value: Any) -> Any:
    match value:
        case dict():
            return {name: _plain(item) for name, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
        case Decimal():
            return written(value)
        case Enum():
            return value.value
    return value


def _typed(data: dict[str, Any]) -> dict[str, Any]:
    types: dict[str, Any] = dict.fromkeys(AMOUNTS, Decimal) | CHOICES
    return {
        name: types[name](value) if name in types and value is not None else value
        for name, value in data.items()
    }


def _verdict(data: dict[str, Any]) -> Verdict:
    fields = _typed(data)
    fields["paid_to"] = tuple((winner, Decimal(amount)) for winner, amount in data["paid_to"])
    return Verdict(**fields)
