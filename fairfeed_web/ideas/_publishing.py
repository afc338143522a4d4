"""From an accepted idea to an ordinary proposal."""

from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from functools import partial

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from fairfeed_web.core import pictures
from fairfeed_web.ideas.models import Idea, Picture
from fairfeed_web.rounds import catalogue, sizes
from fairfeed_web.rounds.models import Proposal, Round
from fairfeed_web.rounds.models.proposal import Tag
from fairfeed_web.rounds.record._passages import Passages
from fairfeed_web.rounds.record.changing import BATCH


@dataclass(frozen=True)
class Wording:
    """What the proposal says."""

    title: str
    description: str = ""
    topic: str = ""
    district: str = ""
    cost: Decimal | None = None
    with_picture: bool = True
    picture_description: str = ""

    @classmethod
    def of(cls, idea: Idea, round: Round) -> "Wording":
        """Her own words. A proposal has no field for the place, so that ends its description."""
        place = ""
        if idea.place:
            with translation.override(round.language):
                place = _("Place: %(place)s") % {"place": idea.place}
        return cls(idea.title, f"{idea.description}\n\n{place}".strip(), idea.topic, idea.district)


def publish(round: Round, wordings: dict[Idea, Wording]) -> list[Proposal]:
    """Inside `record.changing`. Words that staff have blacked out in this round do not return."""
    mask, taken = Passages.of(round).mask, set(round.proposals.values_list("external_id", flat=True))
    proposals = []
    for idea, wording in wordings.items():
        proposal = Proposal(
            round=round,
            external_id=_number(idea, taken),
            title=mask(wording.title)[: sizes.MAX_TITLE],
            description=mask(wording.description),
            district=mask(wording.district)[: sizes.MAX_DISTRICT],
            cost=wording.cost,
            # The exact time could be matched with a proxy's log.
            submitted=datetime.combine(idea.sent_at.astimezone(round.zone), time(), round.zone),
        )
        if idea.has_picture and wording.with_picture:
            proposal.picture = name = f"pictures/{pictures.new_name()}"
            proposal.picture_description = wording.picture_description
            transaction.on_commit(partial(_move_picture, idea.pk, name))
        elif idea.has_picture:
            Picture.objects.filter(idea=idea).delete()
        proposal.refresh_search_text()
        proposals.append(proposal)
    Proposal.objects.bulk_create(proposals, BATCH)
    topics = {name.casefold(): pk for pk, name in round.topics.values_list("pk", "name")}
    tags = (
        Tag(proposal_id=proposal.pk, topic_id=topics[wording.topic.casefold()])
        for proposal, wording in zip(proposals, wordings.values(), strict=True)
        if wording.topic.casefold() in topics
    )
    Tag.objects.bulk_create(tags, BATCH)
    catalogue.mark_changed(round.pk)
    catalogue.needs_indexing.send(Proposal, round=round)
    return proposals


def take_back_picture(idea: Idea, proposal: Proposal) -> bool:
    """Before the proposal is deleted. Says whether there was one."""
    if not (proposal.picture and default_storage.exists(proposal.picture.name)):
        return False
    with proposal.picture.open() as file:
        Picture.objects.update_or_create(idea=idea, defaults={"content": file.read()})
    return True


def _number(idea: Idea, taken: set[str]) -> str:
    """Ids are unique across rounds, so only a file from another site can have been first."""
    number, twin = f"idea-{idea.pk}", 1
    while number in taken:
        number = f"idea-{idea.pk}-{(twin := twin + 1)}"
    return number


def _move_picture(idea_id: int, name: str) -> None:
    """Only now, so that an acceptance which is rolled back leaves no file in public."""
    for picture in Picture.objects.filter(idea=idea_id, idea__proposal__picture=name):
        default_storage.save(name, ContentFile(bytes(picture.content)))
        picture.delete()
