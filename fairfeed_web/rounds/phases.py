"""Which rounds citizens may see, and when they may act in them. The phase follows from the clock."""

from django.http import Http404
from django.utils.translation import gettext as _

from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds.models import Phase, Round


class RoundClosed(Refusal):
    code = "round_closed"


class RoundNotOpen(Refusal):
    code = "round_not_open"


def find_round(slug: str) -> Round:
    try:
        return Round.objects.announced().get(slug=slug)
    except Round.DoesNotExist:
        raise Http404(_("There is no such round, or it is still a draft.")) from None


def require_open(round: Round) -> None:
    if round.phase == Phase.CLOSED:
        raise RoundClosed(_("This round has closed, so nothing can be changed any more."))
    if round.phase == Phase.DRAFT:
        raise RoundNotOpen(_("This round has not opened yet."))
