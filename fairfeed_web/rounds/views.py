from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fairfeed_web.rounds.models import Phase, Round


def home(request: HttpRequest) -> HttpResponse:
    rounds = Round.objects.real().announced().filter(archived_at=None).prefetch_related("windows")
    return render(request, "rounds/home.html", {"rounds": sorted(rounds, key=_urgency)})


def _urgency(round: Round) -> tuple[int, ...]:
    """What is open comes first, and of that the feed."""
    timetable = round.timetable
    window = timetable.current
    return timetable.is_over, window.phase != Phase.OPEN, round.phase != Phase.OPEN, window.kind.order
