"""Sealing a result. A version never changes: a correction makes another, which names the one before it."""

import json
import secrets
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from fairfeed_web.citizens.settling import settle
from fairfeed_web.results.counting.ballots import published_ballots
from fairfeed_web.results.counting.tallying import count
from fairfeed_web.results.models import Seal
from fairfeed_web.results.sealing import _numbers, sealed
from fairfeed_web.rounds.models import Change, Kind, Phase, Proposal, Round
from fairfeed_web.rounds.record import states

made = Signal()  # sent with `round` and its new `seal`, under the round's lock


def seal_of(round: Round, **details: Any) -> Seal:
    """The newest version, of a closed round. If the clock has just closed it, this makes it."""
    if seal := _for_this_close(round):
        return seal
    settle(round)
    with transaction.atomic():
        round = Round.objects.select_for_update(no_key=True).get(pk=round.pk)
        if round.phase != Phase.CLOSED:  # reopened a moment ago, which sealed it first
            return round.seals.latest("version")
        reopening = round.changes.filter(kind=Kind.REOPENED, stage="").first()
        return _for_this_close(round) or _add(round, reopening.reason if reopening else "")


def correct(round: Round, reason: str, **details: Any) -> None:
    if differences(round, round.seals.latest("version")):
        _add(round, reason)


def seal_all(**details: Any) -> None:
    """Every round that has closed since this last ran."""
    for round in Round.objects.real().filter(closes_at__lte=timezone.now(), opens_at__isnull=False):
        seal_of(round)


def differences(round: Round, seal: Seal) -> list[str]:
    """Between a seal and the round as it is now."""
    document = json.loads(seal.document)
    found = [
        difference
        for name, now in _contents(round).items()
        if sealed.differs(now, document[name])
        for difference in _itemised(name, document[name], now, seal.version)
    ]
    then, now = {number: text for number, (_, text) in seal.texts.items()}, _texts(round)
    return found + [
        f"Proposal {number}: its text differs from version {seal.version} of the seal."
        for number in sorted(then.keys() | now.keys())
        if then.get(number) != now.get(number)
    ]


def black_out(change: Change, texts: dict[str, str], **details: Any) -> None:
    """An earlier version keeps the text's fingerprint, and so its own."""
    seals = list(change.round.seals.select_for_update())
    for seal in seals[:-1] if change.round.phase == Phase.CLOSED else seals:
        held = seal.texts.get(change.before.get("external_id", change.external_id), [None, {}])[1]
        if any(held.get(name) == text for name, text in texts.items()):
            del seal.texts[held["external_id"]]
            seal.save(update_fields=["texts"])


def _itemised(part: str, then: Any, now: Any, version: int) -> Iterator[str]:
    yield f"The {part} {'differs' if part == 'turnout' else 'differ'} from version {version} of the seal."
    if part == "places":
        yield from _numbers.of_ranking(then, now)
    elif part == "turnout":
        yield from _numbers.of_turnout(then, now)
    elif part != "ballots":
        for name in then | now:
            if sealed.differs(now.get(name), then.get(name)):
                subject = f"Proposal {name}, cost" if part == "costs" else f"Setting {name}"
                sealed_as, found = _numbers.shown(then.get(name)), _numbers.shown(now.get(name))
                yield f"{subject}: the seal says {sealed_as}, but it is now {found}."


def _for_this_close(round: Round) -> Seal | None:
    seal = round.seals.defer("document", "texts").last()
    return seal if seal and seal.closes_at == round.closes_at else None


def _add(round: Round, reason: str) -> Seal:
    last = round.seals.last()
    texts = {number: [secrets.token_hex(8), text] for number, text in _texts(round).items()}
    document = sealed.canonical(
        {
            "format": sealed.FORMAT,
            "round": round.slug,
            "version": (version := last.version + 1 if last else 1),
            "previous": last.sha256 if last else None,
            "reason": reason,
            **_contents(round),
            "texts": {number: sealed.fingerprint(salted) for number, salted in texts.items()},
        }
    )
    seal = round.seals.create(
        version=version,
        closes_at=round.closes_at,  # type: ignore[misc]  # a closed round has one
        reason=reason,
        document=document,
        texts=texts,
        sha256=sealed.sha256(document),
    )
    made.send(Seal, round=round, seal=seal)
    return seal


def numbers_of(round: Round, flipped: Proposal | None = None) -> dict[str, Any]:
    """What a seal made now would hold of counts and amounts."""
    turnout, ranking = count(round, flipped)
    public = round.proposals.public() | round.proposals.filter(pk__in=[flipped.pk] if flipped else [])
    priced = public.exclude(cost=None)  # apart from the texts, which may be blacked out
    return {
        "amounts": {name: states.plain(getattr(round, name)) for name in states.MONEY},
        "costs": {number: states.plain(cost) for number, cost in priced.values_list("external_id", "cost")},
        "turnout": vars(turnout),
        "places": sealed.dump(ranking),
    }


def _contents(round: Round) -> dict[str, Any]:
    return {
        "times": {name: states.plain(getattr(round, name)) for name in states.TIMES},
        "rules": {name: getattr(round, name) for name in (*Round.RULES, "lot_seed", "needs_support")}
        | ({"bounds_hints": True} if round.bounds_hints else {}),  # older seals lack it, and must still agree
        **numbers_of(round),
        "ballots": sealed.fingerprint(published_ballots(round)),
    }


def _texts(round: Round) -> dict[str, dict[str, Any]]:
    rows = round.proposals.public().values(*states.TEXT, "eligible", "withdrawal_reason")
    return {row["external_id"]: {name: states.plain(value) for name, value in row.items()} for row in rows}
