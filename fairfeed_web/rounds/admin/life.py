"""A round from draft to closed: its checklist, preview, opening, closing and log."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds import copying, phases, previews, removing
from fairfeed_web.rounds.admin import _wording
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page, tool_url
from fairfeed_web.rounds.checklist import checklist
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.record import consequences

LOG_PAGE = 50


@round_tool("checklist", say_lazy("Checklist"), "rounds.change_round", order=5)
def checklist_tab(request: HttpRequest, round: Round) -> HttpResponse:
    if "open" in request.POST:
        with asking(request, round):
            opening = phases.open_now(round, by=request.user.get_username())
        if opening:
            is_all = not round.timetable.has_several
            messages.success(request, say("The round is open.") if is_all else say("The rating is open."))
        return redirect(request.path)
    if "archive" in request.POST or "unarchive" in request.POST:
        removing.set_archived(round, "archive" in request.POST, by=request.user.get_username())
        return redirect(request.path)
    if "preview" in request.POST:
        return redirect(previews.make_preview(round))
    items = sorted(checklist(round), key=lambda item: (item.done, not item.required))
    return tool_page(
        request,
        round,
        "admin/rounds/checklist.html",
        say("Checklist"),
        items=[(item, tool_url(item.tool, round)) for item in items],
        blocked=any(item.required and not item.done for item in items),
        address=request.build_absolute_uri(round.get_absolute_url()),
    )


@round_tool("close", "", "rounds.change_round")
def close(request: HttpRequest, round: Round) -> HttpResponse:
    is_all = round.timetable.ends_with_the_rating
    if request.method != "POST":
        title = say("Close the round now?") if is_all else say("Close the rating now?")
        said = {
            "consequence": consequences.of_closing(round),
            "warnings": consequences.warnings_of_closing(round),
        }
        return tool_page(request, round, "admin/rounds/close.html", title, **said)
    if phases.close_now(round, by=request.user.get_username()):
        messages.success(request, say("The round is closed.") if is_all else say("The rating is closed."))
    return redirect(tool_url("checklist", round))


class CopyForm(forms.ModelForm):
    class Meta:
        model = Round
        fields = ["title", "slug"]
        labels, help_texts, error_messages = _wording.LABELS, _wording.HELP_TEXTS, _wording.ERRORS


@round_tool("copy", "", "rounds.add_round")
def copy(request: HttpRequest, round: Round) -> HttpResponse:
    form = CopyForm(request.POST if request.method == "POST" else None, initial={"title": round.title})
    if not form.is_valid():
        return tool_page(request, round, "admin/rounds/copy.html", say("Copy"), form=form)
    made = copying.copy_round(round, **form.cleaned_data, by=request.user.get_username())
    messages.success(request, say("“%(made)s” was added. Next, import its proposals.", made=made))
    return redirect(tool_url("checklist", made))


@round_tool("log", say_lazy("Log"), "rounds.view_round", order=90)
def log_tab(request: HttpRequest, round: Round) -> HttpResponse:
    page = Paginator(round.log.all(), LOG_PAGE).get_page(request.GET.get("page"))
    return tool_page(request, round, "admin/rounds/log.html", say("Log"), page=page)
