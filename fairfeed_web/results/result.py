"""A round's result: the one source of its pages, its API and its files. Once closed, that is its seal."""

import json
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from fairfeed_web.core.errors import Refusal
from fairfeed_web.results import counting
from fairfeed_web.results._corrections import corrections_of
from fairfeed_web.results.counting.tallying import Turnout, count, raters_of, totals_of, turnout_of
from fairfeed_web.results.models import Seal
from fairfeed_web.results.sealing import sealed, seals
from fairfeed_web.rounds.models import Phase, Round

__all__ = [
    "NotPublished",
    "Result",
    "Turnout",
    "corrections_of",
    "raters_of",
    "require_closed",
    "result_of",
    "totals_of",
    "turnout_of",
]


class NotPublished(Refusal):
    code = "results_not_published"
    status = 403


@dataclass(frozen=True)
class Result:
    round: Round
    closed: bool
    turnout: Turnout
    ranking: counting.Ranking
    seal: Seal | None = None
    sealed_rules: dict[str, Any] = field(default_factory=dict)
    is_superseded: bool = False

    def rule(self, name: str) -> Any:
        return self.sealed_rules.get(name, getattr(self.round, name))

    @property
    def is_unsure(self) -> bool:
        return self.ranking.rule == "estimated" and not self.ranking.reliable

    @property
    def notices(self) -> list[str]:
        """The warnings that travel with every file."""
        warnings = [
            (not self.turnout.verified, "Identities were not verified."),
            (self.turnout.simulated, "Some ratings are simulated."),
            (self.is_unsure, "Too few took part for a reliable estimate."),
            (self.is_superseded, "This is an earlier version of the result."),
            (not self.closed, "The round has not closed, so this is not final."),
        ]
        return [text for applies, text in warnings if applies]


def result_of(round: Round, version: int | None = None) -> Result:
    """A `version` stays readable after a correction, and while the round is open again."""
    newest = seals.seal_of(round) if round.phase == Phase.CLOSED else None
    if newest and version in (None, newest.version):
        turnout, ranking, rules = _newest(newest, newest.sha256)
        return Result(round, True, turnout, ranking, newest, rules)
    if version is None:
        return Result(round, False, *count(round))
    if (seal := round.seals.filter(version=version).first()) is None:
        raise Http404(_("The result has no such version."))
    turnout, ranking, rules = _read(seal)
    return Result(_as_sealed(round, seal), True, turnout, ranking, seal, rules, is_superseded=True)


def require_closed(round: Round) -> None:
    if round.phase != Phase.CLOSED:
        raise NotPublished(_("The result is published when the round has closed."))


def _as_sealed(round: Round, seal: Seal) -> Round:
    then, amounts = copy(round), json.loads(seal.document)["amounts"]
    then.currency, then.budget = amounts["currency"], amounts["budget"] and Decimal(amounts["budget"])
    then.closes_at = seal.closes_at
    return then


def _read(seal: Seal) -> tuple[Turnout, counting.Ranking, dict[str, Any]]:
    document = json.loads(seal.document)
    return Turnout(**document["turnout"]), sealed.load(document["places"], seal.texts), document["rules"]


@lru_cache(maxsize=4)
def _newest(seal: Seal, sha256: str) -> tuple[Turnout, counting.Ranking, dict[str, Any]]:
    """Nothing of the newest version is ever blacked out, so its SHA-256 is key enough."""
    return _read(seal)
