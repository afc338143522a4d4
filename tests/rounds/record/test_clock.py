"""The clock goes on while staff save a change."""

from datetime import timedelta

import pytest
from django.utils import timezone

from fairfeed_web.rounds import record
from fairfeed_web.rounds.models import Kind, Round
from tests.factories import make_round

MINUTE = timedelta(minutes=1)


@pytest.fixture
def wait(monkeypatch):
    def two_minutes():
        later = timezone.now() + 2 * MINUTE
        monkeypatch.setattr(timezone, "now", lambda: later)

    return two_minutes


def kinds_after(round, wait, **values):
    round.changes.all().delete()
    with record.changing(round):
        Round.objects.filter(pk=round.pk).update(**values)
        wait()
    round.refresh_from_db()
    return sorted(round.changes.values_list("kind", flat=True))


@pytest.mark.parametrize("moved", [False, True])
def test_the_deadline_stands_when_it_passes_during_a_change(db, wait, moved):
    deadline = timezone.now() + MINUTE
    round = make_round(size=3, closes_at=deadline)
    values = {"opens_at": round.opens_at - MINUTE} if moved else {}
    assert kinds_after(round, wait, title="New", **values) == [Kind.SETTINGS, *[Kind.TIMES] * moved]
    assert round.closes_at == deadline
    assert not round.changes.filter(at__gte=deadline).exists()


def test_a_close_by_hand_never_moves_the_deadline_later(db, wait):
    deadline = timezone.now() + MINUTE
    round = make_round(size=3, closes_at=deadline)
    assert kinds_after(round, wait, closes_at=timezone.now()) == []
    assert round.closes_at == deadline


def test_a_deadline_can_be_put_off_in_its_last_moment(db, wait):
    round = make_round(size=3, closes_at=timezone.now() + MINUTE)
    assert kinds_after(round, wait, closes_at=timezone.now() + 60 * MINUTE) == [Kind.TIMES]
    assert round.phase == "open"


def test_an_opening_that_passes_during_a_change_is_not_one_by_hand(db, wait):
    round = make_round(size=3, opens_at=timezone.now() + MINUTE)
    assert kinds_after(round, wait, closes_at=timezone.now() + 60 * MINUTE) == []
