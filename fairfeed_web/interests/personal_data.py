from typing import Any

from django.db.models import QuerySet

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.interests.models import Signal, Statement, Vector
from fairfeed_web.rounds.models import Round


def collect(citizen: Citizen, **details: Any) -> dict[str, Any]:
    return {
        "statement": Statement.objects.filter(citizen=citizen)
        .values("text", "source", "proposed", "draft")
        .first(),
        "signals": list(citizen.signals.values("phrase", "stance", "synonyms", "not_meant")),
    }


def erase(round: Round, citizens: QuerySet[Citizen], purge: bool, **details: Any) -> None:
    Signal.objects.filter(citizen__in=citizens).delete()
    Statement.objects.filter(citizen__in=citizens).delete()
    if purge:  # until then a phrase's embedding serves everybody who uses that phrase
        Vector.objects.filter(round=round).delete()
