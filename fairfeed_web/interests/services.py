"""From her words to a draft of signals, and from the draft to confirmed ones. Only `confirm` changes her feed."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from datetime import timedelta
from typing import Any

from django import dispatch
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.access import throttles
from fairfeed_web.core.access.counters import Limit
from fairfeed_web.core.db.queries import columns, instance, prepared
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.interests import grading, matching, models, reading
from fairfeed_web.interests.grading import matched_phrases as matched_phrases
from fairfeed_web.interests.grading import stored_signals
from fairfeed_web.interests.models import Statement
from fairfeed_web.rounds.phases import require_open
from onboarding._needs.labels import opening_of
from onboarding.signals import MAX_SIGNALS, Signal, Stance, printable

# Each new phrase is embedded, which takes the processor from everybody else.
EDITS = Limit("signal-edits", 120, timedelta(minutes=10))

first_confirmed = dispatch.Signal()  # sent with `citizen`, who is locked, and her `signals`


class TooManySignals(Refusal):
    code = "too_many_signals"
    status = 400


class Undecided(Refusal):
    code = "undecided"
    status = 400


def confirmed(citizen: Citizen) -> list[Signal]:
    return [Signal(row[0], Stance(row[1]), tuple(row[2]), row[3]) for row in stored_signals(citizen.pk)]


def statement_of(citizen: Citizen) -> Statement:
    statement = instance(Statement, list(found[0])) if (found := _statement(citizen.pk)) else Statement()
    statement.citizen = citizen
    return statement


@prepared
def _statement(citizen_id: int) -> QuerySet:
    return Statement.objects.filter(pk=citizen_id).values_list(*columns(Statement))


def draft(statement: Statement) -> list[Signal]:
    return confirmed(statement.citizen) if statement.draft is None else load(statement.draft)


def interpret(
    citizen: Citizen, text: str, topics: list[str] | None = None, *, district: str = "", replacing: str = ""
) -> reading.Reading:
    """Read her text into the draft, in place of what an earlier text gave. Chips that she added stay.

    `topics` are the ones that she tapped, or None where she was offered none. She picked `district`,
    `replacing` the one that she had.
    """
    require_open(citizen.round)
    throttles.spend(EDITS, citizen.pk)
    text = printable(text).strip()
    result = reading.read(citizen, text)  # may take seconds, so no lock is held yet
    offered = [] if topics is None else list(citizen.round.topics.values_list("name", flat=True))

    with transaction.atomic():
        citizen.lock()
        statement = statement_of(citizen)
        earlier = {_key(name) for s in load(statement.proposed) for name in (s.phrase, *s.alternatives)}
        kept = [
            signal
            for signal in draft(statement)
            if _key(signal.phrase) not in earlier
            and not (signal.phrase in (*offered, replacing) and signal.stance == Stance.WANT)
        ]
        tapped = [Signal(name, Stance.WANT) for name in (*(topics or []), district) if name]
        statement.text, statement.source = text, result.source if text else ""
        statement.understood = result.understood
        statement.proposed = dump(result.signals)
        statement.draft = dump(_distinct([*result.signals, *tapped, *kept])[:MAX_SIGNALS])
        statement.save(force_insert=statement._state.adding)
    return result


def put_in_draft(citizen: Citizen, phrase: str, stance: Stance) -> None:
    """Add a chip, or give this stance to the one that she has."""

    def put(signals: list[Signal]) -> list[Signal]:
        flipped = [
            replace(s, stance=stance, unsure=False) if _key(s.phrase) == _key(phrase) else s for s in signals
        ]
        return [*flipped, Signal(phrase, stance)]

    throttles.spend(EDITS, citizen.pk)
    _edit_draft(citizen, put)


def choose_remedy(citizen: Citizen, phrase: str, remedy: str) -> None:
    """She taps a remedy that a chip offers. It names an unclear chip, and stands beside one that has a name."""

    def choose(signal: Signal) -> list[Signal]:
        if _key(signal.phrase) != _key(phrase) or remedy not in signal.alternatives:
            return [signal]
        rest = replace(signal, alternatives=tuple(name for name in signal.alternatives if name != remedy))
        is_unclear = signal.phrase == opening_of(signal.context)
        return [replace(rest, phrase=remedy)] if is_unclear else [rest, Signal(remedy, Stance.WANT)]

    throttles.spend(EDITS, citizen.pk)
    _edit_draft(citizen, lambda signals: [chip for signal in signals for chip in choose(signal)])


def remove_from_draft(citizen: Citizen, phrase: str) -> None:
    _edit_draft(
        citizen, lambda signals: [signal for signal in signals if _key(signal.phrase) != _key(phrase)]
    )


def discard_draft(citizen: Citizen) -> None:
    Statement.objects.filter(citizen=citizen).update(draft=None)


def confirm(citizen: Citizen, signals: Iterable[Signal]) -> list[Signal]:
    """Make these her signals. If they are new, the rest of her current batch of cards is discarded."""
    require_open(citizen.round)
    throttles.spend(EDITS, citizen.pk)
    chosen = _within_limit(_distinct(replace(signal, unsure=False, alternatives=()) for signal in signals))
    matching.prepare(citizen.round, chosen, citizen.pk)
    fits = [matching.fit(citizen.round, signal) for signal in chosen]

    with transaction.atomic():
        citizen.lock()
        if citizen.signals_version == 0 or set(chosen) != set(confirmed(citizen)):
            if not_meant := grading.not_meant(citizen):
                citizen.signals.all().delete()
            models.Signal.objects.bulk_create(
                models.Signal(
                    citizen=citizen,
                    phrase=signal.phrase,
                    stance=signal.stance,
                    synonyms=signal.synonyms,
                    context=signal.context,
                    matched=len(fit.matches + fit.remedies),
                    not_meant=not_meant.get(signal.phrase, []),
                )
                for signal, fit in zip(chosen, fits, strict=True)
            )
            citizen.signals_version += 1
            citizen.save(update_fields=["signals_version"])
            if citizen.signals_version == 1:
                first_confirmed.send(Citizen, citizen=citizen, signals=chosen)
        discard_draft(citizen)
    return chosen


def confirm_draft(citizen: Citizen) -> list[Signal]:
    """A guess is confirmed as shown, unless the reader did not know her language and so showed none."""
    statement = statement_of(citizen)
    signals = draft(statement)
    if not statement.understood and any(signal.unsure for signal in signals):
        raise Undecided(_("First say of each part whether you want it or would avoid it, or remove it."))
    return confirm(citizen, signals)


def with_known_synonyms(citizen: Citizen, records: list[dict[str, Any]]) -> list[Signal]:
    """Signals from a client. One that leaves out its synonyms keeps those that she was shown."""
    shown = {_key(s.phrase): s.synonyms for s in [*load(statement_of(citizen).proposed), *confirmed(citizen)]}
    return load({"synonyms": shown.get(_key(record["phrase"]), ()), **record} for record in records)


def exclude(citizen: Citizen, phrase: str, proposal_id: int) -> None:
    for signal in citizen.signals.filter(phrase=phrase):
        signal.not_meant.append(proposal_id)
        signal.save(update_fields=["not_meant"])


def load(records: Iterable[Any]) -> list[Signal]:
    return [
        Signal(
            item["phrase"],
            Stance(item["stance"]),
            tuple(item.get("synonyms", ())),
            item.get("context", ""),
            item.get("unsure", False),
            tuple(item.get("alternatives", ())),
        )
        for item in records
    ]


def dump(signals: Iterable[Signal]) -> list[dict[str, Any]]:
    return [asdict(signal) for signal in signals]


@transaction.atomic
def _edit_draft(citizen: Citizen, edit: Callable[[list[Signal]], list[Signal]]) -> None:
    require_open(citizen.round)
    citizen.lock()
    statement = statement_of(citizen)
    statement.draft = dump(_within_limit(_distinct(edit(draft(statement)))))
    statement.save()


def _key(phrase: str) -> str:
    return one_line(phrase).casefold()


def _distinct(signals: Iterable[Signal]) -> list[Signal]:
    """One signal for each phrase. Where she both wants and avoids it, the avoid wins."""
    found: dict[str, Signal] = {}
    for signal in signals:
        key = _key(signal.phrase)
        if key and (key not in found or (found[key].stance, signal.stance) == (Stance.WANT, Stance.AVOID)):
            found[key] = replace(signal, phrase=one_line(signal.phrase), context=one_line(signal.context))
    return list(found.values())


def _within_limit(signals: list[Signal]) -> list[Signal]:
    if len(signals) > MAX_SIGNALS:
        raise TooManySignals(
            _("You can have at most %(limit)s interests. Remove one first.") % {"limit": MAX_SIGNALS}
        )
    return signals
