"""A signal as she inspects it: how many proposals it matches, and which."""

from dataclasses import dataclass

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.interests import matching
from fairfeed_web.rounds.models import Proposal
from onboarding.signals import Signal

EXAMPLES = 3


@dataclass(frozen=True)
class Chip:
    signal: Signal
    matches: int
    examples: list[Proposal]


def inspect(citizen: Citizen, signals: list[Signal]) -> list[Chip]:
    matching.prepare(citizen.round, signals)
    not_meant = {phrase: set(ids) for phrase, ids in citizen.signals.values_list("phrase", "not_meant")}
    found = [
        [pk for pk in matching.matches(citizen.round, signal) if pk not in not_meant.get(signal.phrase, ())]
        for signal in signals
    ]
    titles = Proposal.objects.only("title").in_bulk([pk for ids in found for pk in ids[:EXAMPLES]])
    return [
        Chip(signal, len(ids), [titles[pk] for pk in ids[:EXAMPLES] if pk in titles])
        for signal, ids in zip(signals, found, strict=True)
    ]
