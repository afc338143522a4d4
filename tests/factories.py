from datetime import timedelta
from pathlib import Path

import pytest
from django.utils import timezone

from fairfeed_web.citizens import joining
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.imports import files, importing
from fairfeed_web.interests import services
from fairfeed_web.rounds.models import Round
from onboarding.signals import Signal, Stance

CHECKOUT = Path(__file__).resolve().parent.parent
SUBJECTS = [("Plant trees", "Green"), ("Bike lane", "Transport"), ("Paint a mural", "Culture")]


def shared_file(name):
    path = CHECKOUT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not beside the checkout")
    return path


def make_round(slug="town", size=24, **settings):
    """An open round whose proposals take turns being about trees, bike lanes and murals."""
    settings = {"title": "Town budget", "opens_at": timezone.now() - timedelta(days=1), **settings}
    round = Round.objects.create(slug=slug, **settings)
    if size:
        lines = [f"{n},{SUBJECTS[n % 3][0]} {n},{SUBJECTS[n % 3][1]}" for n in range(size)]
        import_csv(round, "\n".join(["id,title,topics", *lines]))
    return round


def import_csv(round, text):
    return importing.import_proposals(round, files.read_proposals(text.encode(), "proposals.csv"))


def proposal_ids(round, **filters):
    return list(round.proposals.filter(**filters).order_by("id").values_list("id", flat=True))


def make_citizen(round, want=(), avoid=()):
    citizen, _ = joining.join(round)
    signals = [Signal(phrase, Stance.WANT) for phrase in want] + [
        Signal(phrase, Stance.AVOID) for phrase in avoid
    ]
    if signals:
        services.confirm(citizen, signals)
    return reloaded(citizen)


def reloaded(citizen):
    """The citizen as her next request would find her."""
    return Citizen.objects.select_related("round", "cohort").get(pk=citizen.pk)


def close(round):
    Round.objects.filter(pk=round.pk).update(closes_at=timezone.now())
    round.refresh_from_db()
