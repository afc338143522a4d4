"""A recruitment panel's link names one person, and several may open theirs in one browser."""

from urllib.parse import urlencode

from django.http import HttpResponse
from django.utils.crypto import salted_hmac

from fairfeed_web.citizens.visits import COOKIE_AGE, Visit
from fairfeed_web.studies import enrolment
from fairfeed_web.studies.models import Participant

PANEL_KEYS = ("pid", "PROLIFIC_PID", "participant")
PROLIFIC_KEYS = {"STUDY_ID": "panel_study_id", "SESSION_ID": "panel_session_id"}
# Of one who declines or withdraws we store no panel id, so her browser remembers which link was hers.
COOKIE = "panel"


def remember(visit: Visit, response: HttpResponse, panel_id: str) -> None:
    visit.set_cookie(response, COOKIE, _stamp(visit, panel_id), COOKIE_AGE)


def is_anothers(visit: Visit, panel_id: str) -> bool:
    """Whether this browser's citizen is known not to be the person whom the link names."""
    if participant := enrolment.participant_of(visit.citizen):
        return participant.panel_id != panel_id
    stamp = visit.request.COOKIES.get(COOKIE, "")
    return bool(visit.citizen) and stamp.startswith(f"{visit.mark}.") and stamp != _stamp(visit, panel_id)


def completion(visit: Visit, panel_id: str) -> HttpResponse | None:
    """What the link shows once its person has finished. The link alone never opens her session."""
    if participant := enrolment.participant_of(visit.citizen):
        return visit.redirect("study") if participant.completed and participant.panel_id == panel_id else None
    finished = Participant.objects.filter(study__round=visit.round, panel_id=panel_id, completed=True)
    if not visit.needs_code and finished.exists():
        return visit.render("studies/finished.html")
    return None


def address_without_ids(visit: Visit) -> str:
    query = [pair for pair in visit.request.GET.items() if pair[0] not in (*PANEL_KEYS, *PROLIFIC_KEYS)]
    return visit.request.path + (f"?{urlencode(query)}" if query else "")


def _stamp(visit: Visit, panel_id: str) -> str:
    return f"{visit.mark}.{salted_hmac('panel', f'{visit.mark}/{panel_id}').hexdigest()[:16]}"
