"""Counting a closed vote and sealing its result. That may take minutes, so no request does it.

The count holds no lock and stores nothing until it is done, so one that is killed is simply begun again.
"""

import logging
import time
from collections.abc import Callable
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from fairfeed_web.citizens.settling import wait_for_citizens
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.results.sealing import sealed
from fairfeed_web.rounds import record
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import _pabulib, stage
from fairfeed_web.voting._box import Box
from fairfeed_web.voting.models import Ballot, Status, Step, Verdict, Vote, VoteSeal
from fairfeed_web.voting.setting_up import vote_of
from ranking import funding

logger = logging.getLogger(__name__)

Progress = Callable[[float], object]  # is told how much is done, from 0 to 1

GIVEN_UP_AFTER = timedelta(minutes=1)  # without a sign of life


def seal_all() -> None:
    """Every vote that is due, and that nobody else is counting."""
    now = timezone.now()
    unsealed = Vote.objects.filter(seal=None, window__closes_at__lte=now)
    idle = Vote.objects.filter(Q(counting_at=None) | Q(counting_at__lt=now - GIVEN_UP_AFTER))
    for vote in unsealed.select_related("window", "round", "seal"):
        if vote.step == Step.COUNTING and idle.filter(pk=vote.pk).update(counting_at=timezone.now()):
            try:
                seal(vote.round)
            except Exception:  # one vote must not hold up the others
                logger.exception("The final vote of round %s could not be sealed.", vote.round.slug)


def seal(round: Round, progress: Progress = lambda done: None) -> VoteSeal:
    """Its seal, which this makes if need be. If staff change anything meanwhile, it counts again."""
    while True:
        last_change, vote = _last_change(round), vote_of(round)
        if vote.step == Step.SEALED:
            return vote.seal
        _require_due(vote)
        wait_for_citizens(round)  # a ballot that found the vote open is stored before it is counted
        box = Box.of(vote)
        counting, writing = _reporting(vote, progress, 0), _reporting(vote, progress, 0.5)
        outcome = funding.count(box.election, vote.rule, comparison=vote.comparison, progress=counting)
        document = box.document(outcome)
        made = VoteSeal(vote=vote, document=document, sha256=sealed.sha256(document))
        made.pabulib = _pabulib.untitled(box, outcome, made.sha256, writing)
        with record.changing(round) as changes:
            if _last_change(round) == last_change:
                _store(made, box, outcome)
                changes.note(stage.SEALED, stage=stage.VOTE.name, count=len(box.ballots))


def _require_due(vote: Vote) -> None:
    if vote.step == Step.PAPER:
        raise Refusal(say("The final vote is waiting for its paper ballots, so it has no result yet."))
    if vote.step != Step.COUNTING:
        raise Refusal(say("The final vote has not closed, so it has no result yet."))


def _last_change(round: Round) -> int | None:
    """Whatever could move the result is on the public record, another's seal included."""
    return round.changes.values_list("pk", flat=True).first()


def _reporting(vote: Vote, progress: Progress, start: float) -> Progress:
    """For one half of the work, since the file takes a second count. Tells staff and other workers once a second."""
    due = 0.0

    def report(of_the_half: float) -> None:
        nonlocal due
        progress(done := start + of_the_half / 2)
        if time.monotonic() >= due:
            Vote.objects.filter(pk=vote.pk).update(
                counting_at=timezone.now(), counted_percent=int(100 * done)
            )
            due = time.monotonic() + 1

    return report


def _store(made: VoteSeal, box: Box, outcome: funding.Outcome) -> None:
    made.sealed_at = timezone.now()
    made.save(force_insert=True)
    for number, project in box.projects.items():
        project.verdict = verdict_of(number, outcome)
        project.status = Status.PLANNED if project.verdict == Verdict.FUNDED else ""
        project.save(update_fields=["verdict", "status"])
    # No code changes any more. So what does not count can go, and paper need not lead to a code.
    ballots = Ballot.objects.filter(vote=box.vote)
    ballots.set_aside().delete()
    ballots.exclude(code=None).update(code=None)


def verdict_of(number: str, outcome: funding.Outcome) -> Verdict:
    if number not in outcome.verdicts:
        return Verdict.WITHDRAWN
    return Verdict.FUNDED if outcome.verdicts[number].funded else Verdict.NOT_FUNDED
