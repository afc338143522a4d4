"""Ideas in a citizen's download, in her erasure and the purge, and in a blackout."""

import base64
from collections.abc import Callable
from typing import Any

from django.db.models import F, QuerySet
from django.db.models.functions import TruncDay

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.ideas import reviewing, sending
from fairfeed_web.ideas.drafts import TEXTS
from fairfeed_web.ideas.models import Status
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds.models import Change, Round
from fairfeed_web.rounds.record._passages import BLACK, Passages


def collect(citizen: Citizen, **details: Any) -> dict[str, Any]:
    if citizen.round.timetable.of(IDEAS) is None:
        return {}
    ideas = citizen.ideas.order_by("pk").values(
        *("id", *TEXTS, "is_topic_suggested", "sent_at", "status", "reason"),
        proposal_number=F("proposal__external_id"),
        picture_webp_base64=F("picture__content"),
    )
    return {
        "ideas": [idea | {"picture_webp_base64": _as_text(idea["picture_webp_base64"])} for idea in ideas]
    }


def erase(round: Round, citizens: QuerySet[Citizen], **details: Any) -> None:
    """An accepted idea's proposal stays. A declined one is still counted, and a waiting one is withdrawn."""
    ideas = round.ideas.filter(citizen__in=citizens)
    list(ideas.select_for_update(no_key=True, of=["self"]).order_by("pk").values_list("pk"))
    ideas.waiting().update(status=Status.WITHDRAWN)
    sending.wipe(ideas, citizen=None, sent_at=TruncDay("sent_at", tzinfo=round.zone))


def black_out(change: Change, must_go: Callable[[str], bool], **details: Any) -> None:
    """The original of a proposal goes whole, since it may hold more than staff ever published."""
    passages = Passages.of(change.round)
    for idea in change.round.ideas.locked():
        is_its_original = idea.status == Status.ACCEPTED and idea.proposal_id == change.proposal_id
        if is_its_original and (idea.proposal_id or must_go(idea.title)):
            sending.wipe(change.round.ideas.filter(pk=idea.pk), title=BLACK if idea.title else "")
        else:
            reviewing.mask_words(idea, passages)


def _as_text(picture: bytes | None) -> str | None:
    return base64.b64encode(picture).decode() if picture else None
