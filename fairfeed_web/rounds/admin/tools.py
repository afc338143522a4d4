"""The tabs of a round in the admin. Later apps add theirs here, so that `rounds` need not know them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils import timezone

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds import record
from fairfeed_web.rounds.admin.asking import question
from fairfeed_web.rounds.models import Round, Stage

View = Callable[[HttpRequest, Round], HttpResponse]


@dataclass(frozen=True)
class Tool:
    name: str
    label: str  # empty for a page or an action that has no tab
    permission: str
    order: int
    view: View
    stage: str = ""  # under whose name its tab stands; empty for the whole round
    needs_stage: bool = False  # a round without that stage has no such tab

    def serve(self, request: HttpRequest, round_id: int) -> HttpResponse:
        if not request.user.has_perm(self.permission):
            raise PermissionDenied
        round = get_object_or_404(Round.objects.real(), pk=round_id)
        try:
            with timezone.override(round.zone):
                return self.view(request, round)
        except record.Unconfirmed as unconfirmed:
            return question(
                request, unconfirmed, request.get_full_path() if self.label else tool_url("checklist", round)
            )
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(
                tool_url(self.name if self.label and request.method == "POST" else "change", round)
            )


TOOLS: list[Tool] = []


def round_tool(
    name: str, label: str, permission: str, *, order: int = 50, stage: str = "", needs_stage: bool = False
) -> Callable[[View], View]:
    def register(view: View) -> View:
        TOOLS.append(Tool(name, label, permission, order, view, stage, needs_stage))
        return view

    return register


def tool_url(name: str, round: Round, **extras: Any) -> str:
    return reverse(f"admin:rounds_round_{name}", args=[round.pk], **extras)


def urls() -> list[URLPattern]:
    return [
        path(
            f"<int:round_id>/{tool.name}/",
            admin.site.admin_view(tool.serve),
            name=f"rounds_round_{tool.name}",
        )
        for tool in TOOLS
    ]


def tabs(request: HttpRequest, round: Round) -> list[tuple[str, str]]:
    allowed = [tool for tool in TOOLS if tool.label and request.user.has_perm(tool.permission)]
    present = {window.stage for window in round.timetable}
    listed = [
        (tool.order, tool.label, tool_url(tool.name, round))
        for tool in allowed
        if tool.stage in present or not tool.needs_stage
    ]
    return [
        (label, url) for _, label, url in sorted([(15, say("Settings"), tool_url("change", round)), *listed])
    ]


def _tabs_by_stage(request: HttpRequest, round: Round) -> list[tuple[Any, list[tuple[str, str]]]]:
    stages = {tool_url(tool.name, round): tool.stage for tool in TOOLS}
    groups = {"": say("Round")} | {stage.name: stage.label for stage in Stage.all()}
    allowed = tabs(request, round)
    return [
        (label, under_it)
        for name, label in groups.items()
        if (under_it := [tab for tab in allowed if stages.get(tab[1], "") == name])
    ]


def tab_context(request: HttpRequest, round: Round) -> dict[str, Any]:
    return {"tabs": tabs(request, round), "tab_groups": _tabs_by_stage(request, round)}


def tool_page(request: HttpRequest, round: Round, template: str, title: str, **context: Any) -> HttpResponse:
    shared = admin.site.each_context(request) | {"title": title, "round": round} | tab_context(request, round)
    return render(request, template, shared | context)
