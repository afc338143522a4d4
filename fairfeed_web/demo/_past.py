"""The services know only the present. These put what they did for the demo back to when it is said to have been."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.utils import timezone

from fairfeed_web.results.sealing import seals
from fairfeed_web.rounds.models import Round

CLERK = "(sample)"  # no user's name has brackets


def days_ago(days: int) -> datetime:
    return (timezone.now() - timedelta(days=days)).replace(hour=18, minute=0, second=0, microsecond=0)


@contextmanager
def at(when: datetime, round: Round) -> Iterator[None]:
    """Dates whatever is written to the round's log and its public record meanwhile."""
    began = timezone.now()
    yield
    round.log.filter(at__gte=began).update(at=when)
    round.changes.filter(at__gte=began).update(at=when)


def close_rating(round: Round, when: datetime) -> None:
    round.closes_at = when
    round.save(update_fields=["closes_at"])
    seals.seal_of(round)
    round.seals.update(sealed_at=when)
