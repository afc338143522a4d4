"""The end of a round, exactly: a rating that was accepted in its last moment is in the first count."""

from django.db import transaction
from django.utils import timezone

from fairfeed_web.rounds import record
from fairfeed_web.rounds.models import Phase, Round


def settle(round: Round) -> None:
    """Wait for the ratings of a closed round that are still being saved.

    A rating locks its citizen and only then looks at the closing time. So once each lock has been ours, every
    rating that found the round open is stored, and every later one is refused.
    """
    if round.closes_at and round.settled_for != round.closes_at:
        wait_for_citizens(round)
        Round.objects.filter(pk=round.pk).update(settled_for=round.closes_at)
        round.settled_for = round.closes_at


def catch_up(round: Round) -> None:
    """Seal a rating that the clock has closed, if a stage is overdue for want of that. A worker does so sooner."""
    is_unsealed = round.phase == Phase.CLOSED and round.settled_for != round.closes_at
    if is_unsealed and round.windows.filter(held=True, opens_at__lte=timezone.now()).exists():
        record.sealing.send(Round, round=round)


@transaction.atomic
def wait_for_citizens(round: Round) -> None:
    """Until whatever they had begun to save is stored or refused."""
    list(round.citizens.select_for_update(no_key=True).order_by("pk").values_list("pk"))
