"""What her confirmed signals make of each proposal. The feed reads this, and nothing else about her."""

from typing import NamedTuple

from django.db.models import QuerySet

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.db.queries import prepared
from fairfeed_web.interests import matching, models
from fairfeed_web.rounds.models import Round
from onboarding._needs.wishes import Asked, asked_by
from onboarding.matching import Fit, Grade, Kind, Relation, grades
from onboarding.signals import Signal, Stance


class Graded(NamedTuple):
    wanted: dict[int, Grade]
    avoided: dict[int, str]  # each with the first phrase that matches it


class Fitted(NamedTuple):
    """Her signals, each with what it fits once she has had her say."""

    signals: list[Signal]
    fits: list[Fit]
    dismissed: set[int]
    is_trimmed: bool = False  # she has taken a match away, from a want or an avoid

    @property
    def are_whole_topics(self) -> bool:
        return not self.is_trimmed and all(fit.kind == Kind.TOPIC for fit in self.fits)

    @property
    def wants(self) -> list[tuple[int, ...]]:
        pairs = zip(self.signals, self.fits, strict=True)
        return [fit.matches for signal, fit in pairs if signal.stance == Stance.WANT]

    @property
    def avoided(self) -> dict[int, str]:
        pairs = reversed(list(zip(self.signals, self.fits, strict=True)))
        return {
            pk: signal.phrase for signal, fit in pairs if signal.stance == Stance.AVOID for pk in fit.matches
        }


def graded(citizen: Citizen) -> Graded:
    hers = confirmed_fits(citizen)
    return Graded(asked(citizen.round, hers).wanted, hers.avoided)


def confirmed_fits(citizen: Citizen) -> Fitted:
    rows = stored_signals(citizen.pk)
    signals = [
        Signal(phrase, Stance(stance), tuple(synonyms), context)
        for phrase, stance, synonyms, context, _ in rows
    ]
    return fitted(citizen.round, signals, {phrase: ids for phrase, *_, ids in rows})


def fitted(round: Round, signals: list[Signal], taken_away: dict[str, list[int]]) -> Fitted:
    """A card that one signal lifted and she dismissed is lifted by no other, unless the round keeps an older order."""
    fits = [matching.fit(round, signal) for signal in signals]
    if not any(taken_away.values()):
        return Fitted(signals, fits, set())
    pairs = [(fit, {*taken_away.get(signal.phrase, ())}) for signal, fit in zip(signals, fits, strict=True)]
    dismissed = {pk for fit, ids in pairs for pk in ids if pk in fit.relevance and round.matches_needs}
    trimmed = [fit.without(ids | (dismissed & fit.relevance.keys())) for fit, ids in pairs]
    return Fitted(signals, trimmed, dismissed, is_trimmed=True)


def asked(round: Round, hers: Fitted) -> Asked:
    overall = matching.overall(round, hers.signals) if hers.signals else {}
    if round.matches_needs:
        return asked_by(hers.signals, hers.fits, overall, hers.dismissed)
    named = [(signal.phrase, fit) for signal, fit in zip(hers.signals, hers.fits, strict=True)]
    return Asked(grades(named, overall), [], set(), set())


def matched_phrases(citizen: Citizen) -> dict[Stance, dict[int, str]]:
    """For each stance, the proposals that her signals match, without those that are merely related."""
    wanted, avoided = graded(citizen)
    sure = Relation.MATCH, Relation.REMEDY
    matches = {pk: grade.phrase for pk, grade in wanted.items() if grade.relation in sure}
    return {Stance.WANT: matches, Stance.AVOID: avoided}


def not_meant(citizen: Citizen) -> dict[str, list[int]]:
    """For each of her phrases, the proposals that she took away from it."""
    return {phrase: ids for phrase, *_, ids in stored_signals(citizen.pk)}


@prepared
def stored_signals(citizen_id: int) -> QuerySet:
    hers = models.Signal.objects.filter(citizen=citizen_id)
    return hers.values_list("phrase", "stance", "synonyms", "context", "not_meant")
