"""Setting a study up."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.conf import settings
from django.db import transaction
from django.utils import translation

from fairfeed_web.citizens.models import Layout
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web import languages
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.models import Access, Kind, Phase, Round
from fairfeed_web.rounds.record.consequences import turnout
from fairfeed_web.studies import defaults
from fairfeed_web.studies.models import Arm, Study
from ranking import registry

MAX_ARMS = 12
MAX_QUESTIONS = 50
UNEXPLAINED = "unexplained"


def create(round: Round, arms: Sequence[str], *, by: str) -> Study:
    """A study with the default texts. Each arm is a rule's name, perhaps with `:single` or `:unexplained`."""
    with changing_feeds(round):
        return _create(round, arms, by)


@contextmanager
def changing_feeds(round: Round) -> Iterator[None]:
    """Arms are feed rules, so they are frozen with the rules of a binding round, and public in any other."""
    with record.changing(round) as changes:
        if changes.round.phase == Phase.CLOSED:
            raise Refusal(say("This round has closed, so nobody could take part in a study."))
        if changes.round.frozen_at and changes.round.access != Access.GUEST:
            raise Refusal(
                say("Citizens have begun rating in this binding round, so its feed rules are frozen.")
            )
        yield
        warning = say(
            "The round has %(turnout)s already. Those who join the study get other feeds than they did.",
            turnout=turnout(round),
        )
        changes.note(Kind.STUDY, warning if changes.round.frozen_at else "")


def _create(round: Round, arms: Sequence[str], by: str) -> Study:
    if Study.objects.filter(round=round).exists():
        raise Refusal(say("This round has a study already. Change it in the admin."))
    if not 1 <= len(arms) <= MAX_ARMS:
        raise Refusal(say("A study has between 1 and %(max_arms)s arms.", max_arms=MAX_ARMS))

    study = Study.objects.create(round=round)
    for number, name in enumerate(arms):
        repeats = arms[:number].count(name)
        _arm(study, name, f" {repeats + 1}" if repeats else "").save()
    with translation.override(languages.offered(round.language) or settings.LANGUAGE_CODE):
        study.consents.create(version=1, text=defaults.consent_text())
        study.questions.set(defaults.questions(), bulk=False)
    log.record(round, by, f"Set up a study with the arms {', '.join(arms)}.")
    return study


@transaction.atomic
def revise_consent(study: Study, text: str, *, by: str) -> None:
    Study.objects.select_for_update(no_key=True).get(pk=study.pk)
    text, current = text.replace("\r\n", "\n"), study.consent
    if text != current.text:
        study.consents.create(version=current.version + 1, text=text)
        log.record(study.round, by, f"Wrote version {current.version + 1} of the study's consent text.")


def _arm(study: Study, name: str, suffix: str) -> Arm:
    rule, *options = name.split(":")
    if rule not in registry.rules():
        raise Refusal(f"There is no feed rule '{rule}'. Rules: {', '.join(registry.rules())}.")
    if problem := study.round.problem_with(rule):
        raise Refusal(problem)
    if not set(options) <= {Layout.SINGLE.value, UNEXPLAINED} or len(set(options)) < len(options):
        raise Refusal(
            f"In '{name}', a rule can be followed only by :{Layout.SINGLE} and :{UNEXPLAINED}, once each."
        )
    return Arm(
        study=study,
        round=study.round,
        name=name + suffix,
        feed_rule=rule,
        explanations=UNEXPLAINED not in options,
        layout=Layout.SINGLE if Layout.SINGLE in options else Layout.LIST,
    )
