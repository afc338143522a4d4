from typing import Any

from django.db.models import F, QuerySet
from django.db.models.functions import TruncDay

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed.jury import draws
from fairfeed_web.feed.models import Batch, Rating
from fairfeed_web.rounds.models import Round


def collect(citizen: Citizen, **details: Any) -> dict[str, Any]:
    ratings = citizen.ratings.order_by("pk").values(
        *("value", "reason", "implicit", "held_reject", "position", "wanted", "boosted", "no_hint"),
        "created_at",
        external_id=F("proposal__external_id"),
        title=F("proposal__title"),
    )
    cards = Batch.objects.filter(citizen=citizen).values_list("stored_cards", flat=True).first()
    drawn = [proposal for _, proposal in draws.numbers(Citizen.objects.filter(pk=citizen.pk))]
    return {"ratings": list(ratings), "current_cards": cards or [], "drawn_proposals": drawn}


def erase(round: Round, citizens: QuerySet[Citizen], **details: Any) -> None:
    Batch.objects.filter(citizen__in=citizens).discard()  # its cards quote her signals
    # An exact time could be matched with a proxy's log.
    Rating.objects.filter(citizen__in=citizens).update(created_at=TruncDay("created_at", tzinfo=round.zone))
