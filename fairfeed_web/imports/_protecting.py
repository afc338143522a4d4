"""Proposals that came from citizens and not from a file. No import rewrites their text or takes their number."""

from typing import Any

from django.dispatch import Signal

from fairfeed_web.rounds.models import Round

listing = Signal()  # sent with `round`; each receiver returns the ids of such proposals


def protected_in(round: Round) -> set[int]:
    answers: list[tuple[Any, Any]] = listing.send(Round, round=round)
    return {pk for _, ids in answers for pk in ids}
