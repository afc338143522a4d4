"""Casting a ballot, and changing it. It is one row, written under the lock on its citizen."""

import random
import secrets
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fairfeed_web.citizens import taking_part
from fairfeed_web.citizens.codes import ALPHABET
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.db.queries import fetch
from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds.models import Phase, Round, Window
from fairfeed_web.voting.models import Ballot, Project, Vote
from fairfeed_web.voting.stage import VOTE

RECEIPT_LENGTH = 12  # 53 bits, and shorter than a voter code, so that neither is taken for the other

_STORE = f"""
    INSERT INTO {Ballot._meta.db_table} (receipt, vote_id, citizen_id, chosen, simulated)
    VALUES (%s, %s, %s, %s, %s)
    ON CONFLICT (citizen_id) DO UPDATE SET chosen = excluded.chosen
    RETURNING receipt
"""


class VoteClosed(Refusal):
    code = "vote_closed"


class InvalidBallot(Refusal):
    code = "invalid_ballot"
    status = 400


class Option(NamedTuple):
    id: int  # the proposal's
    external_id: str
    title: str
    cost: Decimal


@dataclass(frozen=True, eq=False)
class Offer:
    """What everybody chooses from."""

    budget: Decimal
    least: int
    most: int | None
    options: dict[int, Option]  # by id, without the withdrawn
    listed: tuple[int, ...]  # with them, so that a withdrawal reshuffles nothing

    def in_order(self, seed: int) -> list[Option]:
        order = list(self.listed)
        random.Random(f"ballot/{seed}").shuffle(order)
        return [self.options[pk] for pk in order if pk in self.options]

    def check(self, chosen: Collection[int]) -> None:
        if len(set(chosen)) < len(chosen):
            raise InvalidBallot(_("Each project can be chosen only once."))
        if any(pk not in self.options for pk in chosen):
            raise InvalidBallot(_("One of your choices is not on the ballot. It may have been withdrawn."))
        if len(chosen) < self.least:
            raise InvalidBallot(self.too_few)
        if self.most and len(chosen) > self.most:
            raise InvalidBallot(self.too_many)

    @property
    def too_few(self) -> str:
        text = ngettext(
            "Choose at least %(count)s project.", "Choose at least %(count)s projects.", self.least
        )
        return text % {"count": self.least}

    @property
    def too_many(self) -> str:
        most = self.most or len(self.options)
        text = ngettext("Choose at most %(count)s project.", "Choose at most %(count)s projects.", most)
        return text % {"count": most}


class Cast(NamedTuple):
    offer: Offer
    chosen: list[int]
    receipt: str | None  # None if she has not voted


@transaction.atomic
def cast(citizen: Citizen, chosen: Collection[int]) -> Cast:
    """Store her ballot in place of any earlier one. Her receipt stays, so repeating a call changes nothing."""
    if (window := taking_part.enter(citizen, VOTE)) is None:
        raise closed()
    offer = offer_of(citizen.round, window)
    offer.check(chosen)
    [(receipt,)] = fetch(_STORE, new_receipt(), window.pk, citizen.pk, Ballot.pack(chosen), citizen.simulated)
    return Cast(offer, sorted(chosen), receipt)


def cast_by(citizen: Citizen | None, round: Round) -> Cast:
    """Her ballot as it is stored, if she has one, from the vote's opening on."""
    window = round.timetable.of(VOTE)
    if window is None or window.phase == Phase.DRAFT:
        raise VoteClosed(_("The final vote has not opened."))
    ballot = Ballot.objects.filter(citizen=citizen).first() if citizen else None
    offer = offer_of(round, window)
    return Cast(offer, Ballot.unpack(ballot.chosen), ballot.receipt) if ballot else Cast(offer, [], None)


def closed() -> VoteClosed:
    return VoteClosed(_("The final vote is not open, so this was not saved."))


def offer_of(round: Round, window: Window) -> Offer:
    if window.frozen_at and window.phase == Phase.OPEN:
        return _frozen_offer(window.pk, window.frozen_at, round.revision)
    return _offer(window.pk)


@lru_cache(maxsize=16)
def _frozen_offer(vote_id: int, frozen_at: datetime, revision: int) -> Offer:
    """Once the rules and costs are frozen, only a change to a proposal can alter it."""
    return _offer(vote_id)


def _offer(vote_id: int) -> Offer:
    vote = Vote.objects.get(pk=vote_id)
    projects = list(Project.objects.filter(vote=vote).select_related("proposal"))
    options = {
        project.pk: Option(project.pk, project.proposal.external_id, project.proposal.title, project.price)
        for project in projects
        if not project.is_withdrawn
    }
    least = max(min(vote.least, len(options)), 1)  # withdrawals must not make every ballot invalid
    return Offer(vote.funds, least, vote.most, options, tuple(project.pk for project in projects))


def new_receipt() -> str:
    number, base = secrets.randbelow(len(ALPHABET) ** RECEIPT_LENGTH), len(ALPHABET)
    return as_receipt(ALPHABET[number // base**place % base] for place in range(RECEIPT_LENGTH))


def as_receipt(typed: Iterable[str]) -> str:
    """In capitals and groups of four, however it was typed."""
    plain = "".join(filter(str.isalnum, typed)).upper()
    return "-".join(plain[start : start + 4] for start in range(0, len(plain), 4))
