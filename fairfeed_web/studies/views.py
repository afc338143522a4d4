"""A participant's pages: consent, the blind check, the questionnaire, and her page with the way out."""

from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.web.middleware import POLICY
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds.models import Proposal
from fairfeed_web.studies import _panels, enrolment, observing
from fairfeed_web.studies._panels import PANEL_KEYS, PROLIFIC_KEYS
from fairfeed_web.studies.forms import ConsentForm, QuestionnaireForm
from fairfeed_web.studies.models import MAX_PANEL_ID

WAYS_IN = {"round", "describe", "interests", "feed"}


def detour(visit: Visit) -> HttpResponse | None:
    request = visit.request
    page = request.resolver_match.url_name if request.resolver_match else None
    panel_id = _panel_id(visit)
    if panel_id and page in {*WAYS_IN, "proposal"} and _panels.is_anothers(visit, panel_id):
        visit.sign_out()
        return redirect(request.get_full_path())
    if (
        panel_id
        and page in {"round", "proposal", "consent"}
        and (shown := _panels.completion(visit, panel_id))
    ):
        return shown
    asks = (page in WAYS_IN and not visit.needs_code) or (page in {"round", "proposal"} and panel_id)
    if asks and enrolment.inviting(visit.round, visit.citizen):
        query = {"next": _panels.address_without_ids(visit)} | ({"pid": panel_id} if panel_id else {})
        query |= {key: value for key in PROLIFIC_KEYS if (value := _given(visit, key))}
        return visit.redirect("consent", query=query)

    if page in {"feed", "done"} and (participant := enrolment.participant_of(visit.citizen)):
        if page == "feed" and participant.onboarded and not participant.checked:
            return visit.redirect("blind_check")
        if page == "done" and not participant.completed and observing.may_finish(participant.citizen):
            return visit.redirect("questionnaire")
    return None


@round_page("GET", "POST")
def consent(visit: Visit) -> HttpResponse:
    request = visit.request
    onward = request.GET.get("next", "")
    leave = redirect(onward if visit.inside(onward) else visit.url("round"))
    if (study := enrolment.inviting(visit.round, visit.citizen)) is None:
        return leave
    if visit.needs_code:
        return visit.redirect("join", query={"next": request.get_full_path()})
    form = ConsentForm(request.POST)
    if not form.is_valid():
        return visit.render("studies/consent.html", {"consent": study.consent})
    prolific: dict[str, Any] = {name: _given(visit, key) for key, name in PROLIFIC_KEYS.items()}
    enrolment.answer(visit.join(), **form.cleaned_data, **prolific, panel_id=_panel_id(visit))
    if _panel_id(visit):
        _panels.remember(visit, leave, _panel_id(visit))
    return leave


@round_page("GET", "POST")
def blind_check(visit: Visit) -> HttpResponse:
    participant = enrolment.participant_of(visit.citizen)
    if participant is None or participant.checked or not participant.onboarded:
        return visit.redirect("feed")
    ids = list(participant.judgements.values_list("proposal", flat=True))
    if visit.request.method != "POST":
        return visit.render("studies/check.html", {"proposals": Proposal.objects.in_order(ids)})
    marks = {"yes": True, "no": False}
    observing.save_check(visit.join(), {pk: marks.get(visit.request.POST.get(f"p{pk}", "")) for pk in ids})
    return visit.redirect("feed")


@round_page("GET", "POST")
def questionnaire(visit: Visit) -> HttpResponse:
    participant = enrolment.participant_of(visit.citizen)
    if participant is None or participant.completed or not observing.may_finish(participant.citizen):
        return visit.redirect("study")
    form = QuestionnaireForm(
        participant.study, visit.request.POST if visit.request.method == "POST" else None
    )
    onward = participant.study.completion_url if participant.panel_id else ""
    if not form.is_valid():
        page = visit.render("studies/questionnaire.html", {"form": form}, status=400 if form.errors else 200)
        if onward:  # browsers hold every redirect after a form to the policy, the panel's own too
            page["Content-Security-Policy"] = POLICY.replace(
                "form-action 'self'", f"form-action 'self' {urlsplit(onward).scheme}:"
            )
        return page
    observing.save_answers(visit.join(), form.answers)
    return redirect(onward) if onward else visit.redirect("study")


@round_page("GET", "POST")
def study(visit: Visit) -> HttpResponse:
    if (participant := enrolment.participant_of(visit.citizen)) is None:
        return visit.redirect("round")
    if visit.request.method == "POST":
        enrolment.withdraw(visit.join())
        messages.success(
            visit.request,
            _("You have left the study, and your study data is deleted. Your ratings still count."),
        )
        return visit.redirect("round")
    context = {"participant": participant, "may_finish": observing.may_finish(participant.citizen)}
    return visit.render("studies/study.html", context)


def _panel_id(visit: Visit) -> str:
    return next(filter(None, (_given(visit, key) for key in PANEL_KEYS)), "")


def _given(visit: Visit, key: str) -> str:
    return one_line(visit.request.GET.get(key, ""))[:MAX_PANEL_ID]
