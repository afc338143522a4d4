"""Which rounds citizens may see, and when they may act in them. The phase follows from the clock."""

from django.db.models import QuerySet
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from fairfeed_web.core.db.queries import columns, instance, prepared
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds import log, record
from fairfeed_web.rounds.checklist import checklist
from fairfeed_web.rounds.models import Phase, Round


class RoundClosed(Refusal):
    code = "round_closed"


class RoundNotOpen(Refusal):
    code = "round_not_open"


@prepared
def _with_slug(slug: str) -> QuerySet:
    return Round.objects.announced().filter(slug=slug).order_by().values_list(*columns(Round))


def find_round(slug: str) -> Round:
    if found := _with_slug(slug):
        return instance(Round, list(found[0]))
    try:
        return Round.objects.announced().at(slug).get()
    except Round.DoesNotExist:
        raise Http404(_("There is no such round, or it is still a draft.")) from None


def require_open(round: Round) -> None:
    if round.phase == Phase.CLOSED and not round.timetable.is_over:
        raise RoundClosed(_("The rating has closed, so ratings can no longer be changed."))
    if round.phase == Phase.CLOSED:
        raise RoundClosed(_("This round has closed, so nothing can be changed any more."))
    if round.phase == Phase.DRAFT and round.timetable.has_begun:
        raise RoundNotOpen(_("The rating has not opened yet."))
    if round.phase == Phase.DRAFT:
        raise RoundNotOpen(_("This round has not opened yet."))


def close_now(round: Round, *, by: str) -> bool:
    """False if it had closed already, in which case its closing time stays."""
    with record.changing(round):
        round.refresh_from_db()
        if round.phase == Phase.DRAFT:
            raise RoundNotOpen(say("This round has not opened, so it cannot be closed."))
        if round.phase == Phase.CLOSED:
            return False
        round.closes_at = timezone.now()
        round.save(update_fields=["closes_at"])
        log.record(round, by, "Closed the round.")
    return True


def open_now(round: Round, *, by: str, despite: str = "") -> bool:
    """False if it had opened already, in which case its opening time stays.

    It waits for what the checklist requires, except for what is put right on the tab `despite`.
    """
    with record.changing(round):
        round.refresh_from_db()
        if round.phase != Phase.DRAFT:
            return False
        required = [item for item in checklist(round) if item.required and item.tool != despite]
        if missing := [item.text for item in required if not item.done]:
            raise Refusal(say("The round cannot open yet. %(missing)s", missing=" ".join(missing)))
        round.opens_at = timezone.now()
        round.save(update_fields=["opens_at"])
        log.record(round, by, "Opened the round.")
    return True
