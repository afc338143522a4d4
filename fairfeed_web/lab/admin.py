from typing import Any, cast

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say_lazy
from fairfeed_web.lab import jobs
from fairfeed_web.lab.models import Job
from fairfeed_web.rounds.admin.searched import SearchedAdmin
from fairfeed_web.rounds.admin.tools import round_tool
from fairfeed_web.rounds.models import Round


@round_tool("simulate", say_lazy("Simulate"), "lab.add_job", order=87, stage="rating")
def simulate(request: HttpRequest, round: Round) -> HttpResponse:
    return redirect(reverse("lab:new", query={"round": round.slug}))


@admin.register(Job)
class JobAdmin(SearchedAdmin):
    """Lists jobs. Starting one and reading its results happen on the lab's own pages."""

    list_display = ["title", "status", "run_count", "seed", "version", "owner", "created_at"]
    list_filter = ["status"]
    list_select_related = ["owner"]
    actions = ["cancel", "rerun"]

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        return redirect("lab:home")

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return redirect(self.get_object(request, object_id) or "lab:home")

    @admin.action(description=say_lazy("Cancel the selected simulations"), permissions=["add"])
    def cancel(self, request: HttpRequest, selected: QuerySet[Job]) -> None:
        self.for_each(request, selected, jobs.cancel)

    @admin.action(description=say_lazy("Run the selected simulations again"), permissions=["add"])
    def rerun(self, request: HttpRequest, selected: QuerySet[Job]) -> None:
        self.for_each(request, selected, jobs.rerun)

    def for_each(self, request: HttpRequest, selected: QuerySet[Job], service: Any) -> None:
        for job in selected:
            try:
                service(job, cast(User, request.user))
            except Refusal as refusal:
                messages.error(request, f"{job}: {refusal}")
