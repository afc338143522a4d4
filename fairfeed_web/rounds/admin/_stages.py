"""The Stages tab: the times of the stages that later apps have registered."""

from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds import stages
from fairfeed_web.rounds.admin._round_form import WallClockField
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.optimistic_locking import Fresh
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import RATING, Phase, Round, Stage, Window


class TimesForm(Fresh, forms.Form):
    opens_at = WallClockField(label=say_lazy("Opens at"), required=False)
    closes_at = WallClockField(label=say_lazy("Closes at"), required=False)

    def __init__(self, round: Round, stage: Stage, window: Window | None, data: Any) -> None:
        super().__init__(data, prefix=stage.name)
        for name, field in self.fields.items():
            if (instant := getattr(window, name, None)) and isinstance(field, WallClockField):
                field.stored = self.initial[name] = instant.astimezone(round.zone)


class Section(NamedTuple):
    stage: Stage
    window: Window | None
    form: TimesForm | None  # the rating's times are among the round's settings
    waits_for: list[str]


@round_tool("stages", say_lazy("Stages"), "rounds.change_round", order=17)
def stages_tab(request: HttpRequest, round: Round) -> HttpResponse:
    timetable, sections = round.timetable, []
    for stage in Stage.all():
        window, sent = timetable.of(stage), request.POST if request.POST.get("stage") == stage.name else None
        form = None if stage is RATING else TimesForm(round, stage, window, sent)
        if form and form.is_valid():
            try:
                with asking(request, round):
                    _act(request, round, stage, form)
            except Refusal as refusal:
                form.add_error(None, str(refusal))
            else:
                messages.success(request, say("The stages are saved."))
                return redirect(request.path)
        sections.append(Section(stage, window, form, window.obstacles(round) if window else []))
    return tool_page(request, round, "admin/rounds/stages.html", say("Stages"), sections=sections)


def _act(request: HttpRequest, round: Round, stage: Stage, form: TimesForm) -> None:
    by = request.user.get_username()
    if "close" in request.POST:
        stages.close_now(round, stage, by=by)
    elif "remove" in request.POST:
        stages.remove(round, stage, by=by)
    elif "open" in request.POST:
        if form.cleaned_data["closes_at"] and stages.add(round, stage, by=by).phase == Phase.DRAFT:
            stages.schedule(round, stage, None, form.cleaned_data["closes_at"], by=by)
        stages.open_now(round, stage, by=by)
    else:
        stages.schedule(round, stage, **form.cleaned_data, by=by)
