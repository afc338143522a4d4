"""Sending, changing and withdrawing an idea. Whatever goes wrong, the form comes back with all that she gave."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from fairfeed_web.citizens import codes, joining
from fairfeed_web.citizens.visits import SomeoneElse, Visit, round_page
from fairfeed_web.core import pictures
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web import metrics
from fairfeed_web.core.wording.text import sort_key
from fairfeed_web.ideas import drafts, sending
from fairfeed_web.ideas.drafts import Draft, Invalid
from fairfeed_web.ideas.models import Setup
from fairfeed_web.ideas.views._form import IdeaForm
from fairfeed_web.rounds.models import Access


@sensitive_post_parameters()
@round_page("GET", "POST")
def new(visit: Visit) -> HttpResponse:
    sending.require_stage(visit.round)
    if visit.request.method != "POST":
        sending.require_open(visit.round)
        if visit.citizen:
            try:
                sending.require_room(visit.citizen)
            except Refusal as refusal:
                messages.info(visit.request, str(refusal))
                return visit.redirect("my_ideas")
        return _page(visit, IdeaForm())
    form = IdeaForm.sent_with(visit.request)
    try:
        if (draft := _draft(visit, form)) is None:
            return _page(visit, form, status=400)
        sending.require_open(visit.round)
        if visit.needs_code:
            _sign_in(visit, form.cleaned_data["code"])
        found = None if visit.request.POST.get("has_looked") else sending.hints(visit.round, draft.text)
        if found and found.proposals:
            if not draft.topic:
                form.suggest(str(found.topic or ""))
            return _page(visit, form, similar=found.proposals)
        sending.send(visit.join(), draft)
    except Refusal as refusal:
        return _refused(visit, form, refusal)
    messages.success(visit.request, _("Thank you. Your idea has arrived, and staff will read it."))
    return visit.redirect("my_ideas")


@sensitive_post_parameters()
@round_page("GET", "POST")
def change(visit: Visit, idea_id: int) -> HttpResponse:
    sending.require_stage(visit.round)
    if visit.request.method != "POST":
        if visit.needs_code:
            return visit.redirect("join", query={"next": visit.request.path})
        sending.require_waiting(idea := sending.hers(visit.citizen, idea_id))
        texts = {name: getattr(idea, name) for name in drafts.TEXTS}
        form = IdeaForm(initial=texts | {"suggested": idea.topic if idea.is_topic_suggested else ""})
        form.carry(sending.picture_of(idea))
        return _page(visit, form, idea_id=idea_id)
    form = IdeaForm.sent_with(visit.request)
    try:
        if (draft := _draft(visit, form)) is None:
            return _page(visit, form, status=400, idea_id=idea_id)
        if visit.needs_code:
            _sign_in(visit, form.cleaned_data["code"])
        idea = sending.hers(visit.citizen, idea_id)
        sending.change(visit.join(), idea.pk, draft)
    except Refusal as refusal:
        return _refused(visit, form, refusal, idea_id=idea_id)
    messages.success(visit.request, _("Your changes are saved."))
    return visit.redirect("my_ideas")


@round_page("GET", "POST")
def withdraw(visit: Visit, idea_id: int) -> HttpResponse:
    idea = sending.hers(visit.citizen, idea_id)
    if visit.request.method != "POST":
        sending.require_waiting(idea)
        return visit.render("ideas/withdraw.html", {"idea": idea})
    sending.withdraw(visit.join(), idea.pk)
    messages.success(visit.request, _("You have withdrawn this idea."))
    return visit.redirect("my_ideas")


@sensitive_post_parameters()
@round_page("POST")
def similar(visit: Visit) -> HttpResponse:
    """For the form's script. A post, so that her words stand in no log of addresses."""
    sending.spend_a_look_up(visit.request)
    text = drafts.paragraphs(visit.request.POST.get("text", "")[: sending.MAX_LOOK_UP])
    found = sending.hints(visit.round, text)
    html = render_to_string("ideas/similar.html", {"round": visit.round, "similar": found.proposals})
    return JsonResponse({"html": html.strip(), "topic": str(found.topic or "")})


def _draft(visit: Visit, form: IdeaForm) -> Draft | None:
    sending.spend_a_write(visit.request)
    picture = form.take_picture(visit.request)
    # Not the field `citizen`, for which `round_page` would lead her away from what she wrote.
    if visit.request.POST.get("made_for", "") not in ("", visit.mark):
        if visit.citizen:
            raise SomeoneElse(
                _("Someone else is signed in now, so this was not saved. Please reload the page.")
            )
        raise SomeoneElse(_("You have been signed out, so this was not saved."))
    return form.draft(picture).checked(visit.round) if form.is_valid() else None


def _sign_in(visit: Visit, code: str) -> None:
    if visit.round.access == Access.OIDC:
        raise joining.BadCode(_("You have been signed out, so this was not saved."))
    try:
        visit.sign_in(code[: codes.MAX_TYPED])
    except joining.BadCode as refusal:
        raise Invalid("code", str(refusal)) from refusal


def _refused(visit: Visit, form: IdeaForm, refusal: Refusal, **context: Any) -> HttpResponse:
    metrics.refused(refusal.code)
    form.add_error(refusal.field if isinstance(refusal, Invalid) else None, str(refusal))
    response = _page(visit, form, status=refusal.status, **context)
    for name, value in refusal.headers.items():
        response[name] = value
    return response


def _page(visit: Visit, form: IdeaForm, status: int = 200, **context: Any) -> HttpResponse:
    round = visit.round
    if not visit.needs_code:
        visit.expect()
    districts, hers = Setup.of(round).districts_in(round), form["district"].value()
    context |= {
        "form": form,
        "topics": sorted(round.topics.values_list("name", flat=True), key=sort_key(round.language)),
        "districts": [*districts, *[hers] * bool(hers and hers not in districts)],
        "room": sending.room_left(round, visit.citizen),
        "has_looked": "similar" in context or visit.request.POST.get("has_looked"),
        "most": {name: most for name, (most, _label) in drafts.TEXTS.items()},
        "picture": {
            "side": pictures.LONGEST_SIDE,
            "carried": drafts.MAX_PICTURE,
            "bytes": pictures.MAX_BYTES,
        },
        "too_heavy": pictures.too_heavy(),
    }
    return visit.render("ideas/form.html", context, status)
