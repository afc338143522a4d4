"""A study's results page, with its downloads and its simulation."""

from collections import Counter
from typing import cast

from django.contrib import admin, messages
from django.contrib.auth.decorators import permission_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.views import attachment
from fairfeed_web.core.wording.for_staff import english, say
from fairfeed_web.lab import jobs
from fairfeed_web.studies import comparison, estimates, exporting, modelling, tables
from fairfeed_web.studies.models import Study


def urls() -> list[URLPattern]:
    return [
        path(f"<int:study_id>/{name}/", admin.site.admin_view(view), name=f"studies_study_{name}")
        for name, view in {"results": results, "export": export, "simulate": simulate}.items()
    ]


@permission_required("studies.view_study", raise_exception=True)
def results(request: HttpRequest, study_id: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=study_id)
    data = tables.tables(study)
    sizes = Counter(row["arm"] for row in data["participants"])
    table = comparison.compare(data)
    context = {
        "title": say("Results of the study"),
        "subtitle": study.round.title,
        "study": study,
        "arms": [(arm, sizes[arm.name]) for arm in study.arms.all()],
        "rows": [{"measure": measure, "cells": cells} for measure, cells in table.items()],
        "clear": sum(cell.clear for cells in table.values() for cell in cells),
        "fewest": estimates.FEWEST,
    }
    return render(request, "admin/studies/results.html", admin.site.each_context(request) | context)


@require_POST
@permission_required("studies.view_study", raise_exception=True)
def export(request: HttpRequest, study_id: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=study_id)
    extras = {name: name in request.POST for name in ("free_text", "panel_ids")}
    with english():
        if "json" in request.POST:
            suffix, content = "json", exporting.as_json(study, **extras)
        else:
            suffix, content = "zip", exporting.zipped(exporting.as_csv(study, **extras))
    exporting.log_export(study, by=request.user.get_username(), **extras)
    return attachment(content, f"{study.round.slug}-study.{suffix}", f"application/{suffix}")


@require_POST
@permission_required(["studies.view_study", "lab.add_job"], raise_exception=True)
def simulate(request: HttpRequest, study_id: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=study_id)
    try:
        return redirect(jobs.start(modelling.scenario_from(study), cast(User, request.user), once=True))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("admin:studies_study_results", study.pk)
