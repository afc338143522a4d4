"""How a citizen's act in a stage begins. The rating does the same in `feed/ratings.py`."""

from django.db.models import Exists, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fairfeed_web.citizens.models import Citizen, SignedOut
from fairfeed_web.core.db.queries import columns, instance, prepared
from fairfeed_web.rounds.models import Access, Phase, Round, Stage, Window


def enter(citizen: Citizen, stage: Stage) -> Window | None:
    """Inside a transaction: lock her, and return the stage's window if it is open.

    The window is read after her lock is taken, which `settling` relies on. The first to enter freezes the
    stage, and with it who may take part. If her act is then refused, that is rolled back too.
    """
    if _lock_if_frozen(citizen.pk, citizen.round_id, stage.name):
        return _open_window(citizen, stage)
    if (window := _open_window(citizen, stage)) is None:
        return None
    if window.frozen_at is None:  # staff lock the round before its citizens, and so must we
        round = Round.objects.select_for_update(no_key=True).get(pk=citizen.round_id)
        if round.access != Access.GUEST and not citizen.verified:
            raise SignedOut(_("You have been signed out, so this was not saved."))
    citizen.lock()
    if (window := _open_window(citizen, stage)) and window.frozen_at is None:
        window.frozen_at = timezone.now()
        window.save(update_fields=["frozen_at"])
    return window


def _open_window(citizen: Citizen, stage: Stage) -> Window | None:
    windows = [instance(Window, list(row)) for row in _window(citizen.round_id, stage.name)]
    return windows[0] if windows and windows[0].phase == Phase.OPEN else None


@prepared
def _lock_if_frozen(citizen_id: int, round_id: int, stage: str) -> QuerySet:
    """For everybody but the first, this saves a query."""
    frozen = Window.objects.filter(round=round_id, stage=stage, frozen_at__isnull=False)
    present = Citizen.objects.filter(Exists(frozen), pk=citizen_id, revoked=False, erased=False)
    return present.select_for_update(no_key=True).values_list("pk")


@prepared
def _window(round_id: int, stage: str) -> QuerySet:
    return Window.objects.filter(round=round_id, stage=stage).values_list(*columns(Window))
