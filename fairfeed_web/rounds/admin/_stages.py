"""The Stages tab: one form for the times of all stages, which each of its buttons saves."""

from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds import stages
from fairfeed_web.rounds.admin._round_form import DATES, WallClockField, labels_of_times
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.optimistic_locking import Fresh
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import RATING, Round, Stage, Window

ACTIONS = {"open": stages.open_now, "close": stages.close_now, "remove": stages.remove, "add": stages.add}


class TimesForm(Fresh, forms.Form):
    def __init__(self, round: Round, data: Any) -> None:
        super().__init__(data)
        timetable = round.timetable
        for stage in Stage.all():
            for name, label in labels_of_times(stage).items():
                field = self.fields[key := f"{stage.name}-{name}"] = WallClockField(
                    label=label, required=False
                )
                if instant := getattr(timetable.of(stage), name, None):
                    field.stored = self.initial[key] = instant.astimezone(round.zone)

    def of(self, stage: Stage) -> list[forms.BoundField]:
        return [self[f"{stage.name}-{name}"] for name in DATES]

    def changed_times(self) -> dict[Stage, stages.Times]:
        """A stage whose fields were not sent keeps its times."""
        changed = {name for name in self.changed_data if name in self.data}
        return {
            stage: (self.cleaned_data[opening.name], self.cleaned_data[closing.name])
            for stage in Stage.all()
            for opening, closing in [self.of(stage)]
            if changed & {opening.name, closing.name}
        }


class Section(NamedTuple):
    stage: Stage
    window: Window | None
    fields: list[forms.BoundField]
    waits_for: list[str]


@round_tool("stages", say_lazy("Stages"), "rounds.change_round", order=17)
def stages_tab(request: HttpRequest, round: Round) -> HttpResponse:
    form = TimesForm(round, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            with asking(request, round):
                _act(request, round, form.changed_times())
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, say("The stages are saved."))
            return redirect(request.path)
    timetable, sections = round.timetable, []
    for stage in Stage.all():
        window = timetable.of(stage)
        sections.append(Section(stage, window, form.of(stage), window.obstacles(round) if window else []))
    return tool_page(request, round, "admin/rounds/stages.html", say("Stages"), form=form, sections=sections)


def _act(request: HttpRequest, round: Round, times: dict[Stage, stages.Times]) -> None:
    """A button's name is its action, and its value, or else the field `stage`, is its stage."""
    by = request.user.get_username()
    action = next((name for name in ACTIONS if name in request.POST), "add")
    named = request.POST.get(action) or request.POST.get("stage")
    stage = next((each for each in Stage.all() if each.name == named and each is not RATING), None)
    if stage and action in ("close", "remove"):
        times.pop(stage, None)
    with stages.rescheduling(round, times, by=by):
        if stage:
            ACTIONS[action](round, stage, by=by)
