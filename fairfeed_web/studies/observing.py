"""What a study records beside the ratings: her edits to the signals, the blind check and the questionnaire."""

import random
from collections.abc import Iterator, Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.interests import services as interests
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.studies import enrolment
from fairfeed_web.studies.models import Answer, Edit, Judgement, ObservedSignal, Participant, Question
from onboarding.signals import Signal, Stance


class TooEarly(Refusal):
    code = "too_early"


def note_onboarding(citizen: Citizen, signals: list[Signal], **details: Any) -> None:
    """At her first confirmation, before the feed can have taught her what matches."""
    if (participant := enrolment.participant_of(citizen)) is None:
        return
    statement = interests.statement_of(citizen)
    ObservedSignal.objects.bulk_create(_edits(participant, interests.load(statement.proposed), signals))
    drawn = Judgement.objects.bulk_create(_draw(participant, citizen))
    participant.reader, participant.onboarded, participant.checked = statement.source, True, not drawn
    participant.save()


@transaction.atomic
def save_check(citizen: Citizen, interesting: Mapping[int, bool | None]) -> None:
    """Her marks, by proposal. Only the first sending counts: after it she sees the feed, and is no longer blind."""
    citizen.lock()
    participant = enrolment.require_participant(citizen)
    if not participant.onboarded:
        raise TooEarly(_("Please confirm your interests first."))
    if participant.checked:
        return
    judgements = list(participant.judgements.all())
    for judgement in judgements:
        judgement.interesting = interesting.get(judgement.proposal_id)
    Judgement.objects.bulk_update(judgements, ["interesting"])
    participant.checked = True
    participant.save()


def may_finish(citizen: Citizen) -> bool:
    return citizen.ratings.exclude(position=None).exists()


@transaction.atomic
def save_answers(citizen: Citizen, answers: Mapping[Question, int | str]) -> None:
    citizen.lock()
    participant = enrolment.require_participant(citizen)
    if not may_finish(citizen):
        raise TooEarly(_("Please rate some proposals in your feed first."))
    if participant.completed:
        return
    Answer.objects.bulk_create(
        Answer(
            participant=participant,
            question=question,
            **{"point" if isinstance(value, int) else "text": value},
        )
        for question, value in answers.items()
    )
    if participant.started_at:
        participant.seconds_on_task = max(round((timezone.now() - participant.started_at).total_seconds()), 0)
    participant.completed, participant.started_at = True, None
    participant.save()


def _edits(
    participant: Participant, proposed: list[Signal], confirmed: list[Signal]
) -> Iterator[ObservedSignal]:
    before, after = (
        {one_line(s.phrase).casefold(): s.stance for s in signals} for signals in (proposed, confirmed)
    )
    for signal in proposed:  # a chip that she named by tapping a remedy is still that chip
        key, tapped = (
            one_line(signal.phrase).casefold(),
            [n.casefold() for n in signal.alternatives if n.casefold() in after],
        )
        if tapped and key not in after and tapped[0] not in before:
            before[tapped[0]] = before.pop(key)
    topics = {topic.name.casefold() for topic in participant.study.round.topics.all()}
    for phrase in before | after:
        if phrase not in before:
            edit = Edit.TAPPED if phrase in topics else Edit.ADDED
        elif phrase not in after:
            edit = Edit.REMOVED
        else:
            edit = Edit.KEPT if before[phrase] == after[phrase] else Edit.FLIPPED
        stances = {"proposed": before.get(phrase, ""), "confirmed": after.get(phrase, "")}
        yield ObservedSignal(participant=participant, phrase=phrase, edit=edit, **stances)


def _draw(participant: Participant, citizen: Citizen) -> list[Judgement]:
    """A simple random sample from the proposals that her wants match, and another from the rest."""
    phrases = interests.matched_phrases(citizen)
    wanted = phrases[Stance.WANT].keys() - phrases[Stance.AVOID].keys()
    everything = catalogue_of(citizen.round).ids.tolist()
    matched, unmatched = ([pk for pk in everything if (pk in wanted) == side] for side in (True, False))

    size, chance = participant.study.check_size, random.Random(f"{participant.study.seed}/{citizen.seed}")
    from_matched = min(len(matched), max(size // 2, size - len(unmatched)))
    sample = [
        Judgement(
            participant=participant, proposal_id=pk, matched=stratum is matched, stratum_size=len(stratum)
        )
        for stratum, count in ((matched, from_matched), (unmatched, min(len(unmatched), size - from_matched)))
        for pk in chance.sample(stratum, count)
    ]
    chance.shuffle(sample)
    return sample
