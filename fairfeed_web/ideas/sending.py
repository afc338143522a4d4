"""What a citizen does with her ideas: send one, and change or withdraw it until staff have decided."""

from datetime import timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import Count, F, Q, QuerySet
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fairfeed_web.citizens import taking_part
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.access import throttles
from fairfeed_web.core.access.counters import Limit
from fairfeed_web.core.errors import Refusal
from fairfeed_web.ideas import _alike
from fairfeed_web.ideas.drafts import TEXTS, Draft, are_namesakes
from fairfeed_web.ideas.models import MAX_DESCRIPTION, MAX_TITLE, Idea, Picture, Setup, Status
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds.models import Phase, Proposal, Round, Topic, Window

RESENDS = 10  # ideas that she may send in place of withdrawn ones
COMPARED = 2000  # of the waiting ideas, the latest
MAX_LOOK_UP = MAX_TITLE + 1 + MAX_DESCRIPTION
LOOK_UPS = Limit("idea-look-ups", 300, timedelta(minutes=1))  # room for a school class that is typing


class IdeasClosed(Refusal):
    code = "ideas_closed"


class TooManyIdeas(Refusal):
    code = "too_many_ideas"


class NotWaiting(Refusal):
    code = "idea_not_waiting"


class Hints(NamedTuple):
    proposals: list[Proposal]
    topic: Topic | None


def hints(round: Round, text: str) -> Hints:
    """From what is public alone. No waiting idea shows through."""
    return Hints(_alike.proposals_like(round, text), _alike.topic_for(round, text))


def spend_a_look_up(request: HttpRequest) -> None:
    throttles.spend(LOOK_UPS, throttles.client_address(request))


def spend_a_write(request: HttpRequest) -> None:
    limit = Limit("ideas", settings.IDEAS_PER_HOUR, timedelta(hours=1))
    throttles.spend(limit, throttles.client_address(request))


def require_stage(round: Round) -> Window:
    if (window := round.timetable.of(IDEAS)) is None:
        raise _closed()
    return window


def require_open(round: Round) -> None:
    if require_stage(round).phase != Phase.OPEN:
        raise _closed()


def room_left(round: Round, citizen: Citizen | None) -> int:
    """How many more ideas she may send. One that was declined counts, and a withdrawn one does not."""
    most = Setup.of(round).per_citizen
    if citizen is None:
        return most
    sent = citizen.ideas.aggregate(all=Count("pk"), standing=Count("pk", filter=~Q(status=Status.WITHDRAWN)))
    return max(int(min(most - sent["standing"], most + RESENDS - sent["all"])), 0)


def require_room(citizen: Citizen) -> None:
    if room_left(citizen.round, citizen):
        return
    if citizen.ideas.standing().count() < (most := Setup.of(citizen.round).per_citizen):
        raise TooManyIdeas(_("You have withdrawn so many ideas that you cannot send another."))
    message = ngettext(
        "Each person can send %(count)s idea, and you have done so.",
        "Each person can send %(count)s ideas, and you have done so.",
        most,
    )
    raise TooManyIdeas(message % {"count": most})


def send(citizen: Citizen, draft: Draft) -> Idea:
    """The same words again give the same idea, so a double tap sends one."""
    require_open(citizen.round)
    draft = draft.checked(citizen.round)
    if earlier := _sent_already(citizen, draft):
        adds_a_picture = draft.picture and earlier.status == Status.WAITING and not earlier.has_picture
        return change(citizen, earlier.pk, draft) if adds_a_picture else earlier
    require_room(citizen)  # before the comparing, which is the slow part
    values, resembled = _compared(citizen.round, draft)
    with transaction.atomic():
        if taking_part.enter(citizen, IDEAS) is None:
            raise _closed()
        if earlier := _sent_already(citizen, draft):
            return earlier
        require_room(citizen)
        idea = Idea.objects.create(round=citizen.round, citizen=citizen, **values)
        _attach(idea, draft, resembled)
    return idea


def change(citizen: Citizen, idea_id: int, draft: Draft) -> Idea:
    """Also after the stage has closed. The `draft` replaces everything, her picture too."""
    require_waiting(hers(citizen, idea_id))
    draft = draft.checked(citizen.round)
    values, resembled = _compared(citizen.round, draft, but=idea_id)
    with transaction.atomic():
        idea = _locked(citizen, idea_id)
        require_waiting(idea)
        citizen.ideas.filter(pk=idea.pk).update(**values, version=idea.version + 1)
        Picture.objects.filter(idea=idea).delete()
        _attach(idea, draft, resembled)
    return hers(citizen, idea_id)


@transaction.atomic
def withdraw(citizen: Citizen, idea_id: int) -> Idea:
    """Only its title is kept, for her own list."""
    if (idea := _locked(citizen, idea_id)).status != Status.WITHDRAWN:
        require_waiting(idea)
        wipe(citizen.ideas.filter(pk=idea.pk), title=idea.title, status=Status.WITHDRAWN)
    return hers(citizen, idea_id)


def wipe(ideas: QuerySet[Idea], **values: Any) -> None:
    """Deletes all that their authors wrote, and all that was derived from it. `values` are set as well."""
    Picture.objects.filter(idea__in=ideas.exclude(status=Status.ACCEPTED)).delete()  # that is its proposal's
    flags = dict.fromkeys(("has_picture", "is_topic_suggested", "is_listed"), False)
    blank = dict.fromkeys(TEXTS, "") | flags | {"vector": b""}
    ideas.update(**blank | values, version=F("version") + 1)


def hers(citizen: Citizen | None, idea_id: int) -> Idea:
    if citizen is None or (idea := citizen.ideas.filter(pk=idea_id).first()) is None:
        raise Http404(_("You have no such idea."))
    return idea


def picture_of(idea: Idea) -> bytes:
    return bytes(Picture.objects.filter(idea=idea).values_list("content", flat=True).first() or b"")


def require_waiting(idea: Idea) -> None:
    if idea.status == Status.WITHDRAWN:
        raise NotWaiting(_("You have withdrawn this idea."))
    if idea.status != Status.WAITING:
        raise NotWaiting(_("Staff have decided on this idea, so it can no longer be changed or withdrawn."))


def _closed() -> IdeasClosed:
    return IdeasClosed(_("This round is not taking ideas now."))


def _locked(citizen: Citizen, idea_id: int) -> Idea:
    citizen.lock()
    return Idea.objects.locked().get(pk=hers(citizen, idea_id).pk)


def _sent_already(citizen: Citizen, draft: Draft) -> Idea | None:
    words = {name: text for name, text in draft.texts.items() if name != "topic"}
    return citizen.ideas.standing().filter(**words).first()


def _compared(round: Round, draft: Draft, but: int = 0) -> tuple[dict[str, Any], list[int]]:
    """An idea's fields, and the waiting ideas that it resembles. No lock is held meanwhile."""
    vector = _alike.vector_of(draft.text)
    others = round.ideas.waiting().exclude(pk=but).order_by("-pk").values_list("pk", "title", "vector")
    candidates = [(pk, title, bytes(theirs)) for pk, title, theirs in others[:COMPARED]]
    resembled = _alike.texts_like(draft.text, vector, candidates)
    titles = [title for pk, title, _vector in candidates if pk in resembled]
    titles += [proposal.title for proposal in _alike.proposals_like(round, draft.text)]
    suggested = None if draft.topic else _alike.topic_for(round, draft.text)
    values = draft.texts | {
        "topic": suggested.name if suggested else draft.topic,
        "is_topic_suggested": bool(suggested),
        "has_picture": bool(draft.picture),
        "vector": vector,
        "has_a_namesake": any(are_namesakes(draft.title, title) for title in titles),
    }
    return values, resembled


def _attach(idea: Idea, draft: Draft, resembled: list[int]) -> None:
    idea.resembles.set(resembled)
    if draft.picture:
        Picture.objects.create(idea=idea, content=draft.picture)
