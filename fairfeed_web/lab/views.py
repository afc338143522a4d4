from collections.abc import Callable
from typing import Any, cast

from django.contrib import messages
from django.contrib.auth.decorators import login_required, permission_required
from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.jobs import heartbeat
from fairfeed_web.lab import jobs, modelling
from fairfeed_web.lab.forms import ScenarioEditor, UploadForm
from fairfeed_web.lab.models import Job
from fairfeed_web.rounds.models import Round
from simulation.elections.pabulib import MAX_FILE_BYTES
from simulation.elections.replay_terms import CAVEAT
from simulation.measuring.metrics import ALL_METRICS
from simulation.model.parameters import Behaviour, Population, Rules
from simulation.reporting import tables
from simulation.scenario.keys import REPLAY_KEYS, Plan
from simulation.scenario.presets import FIRST, presets

CONTENT_TYPES = {"png": "image/png", "csv": "text/csv; charset=utf-8", "json": "application/json"}

View = Callable[..., HttpResponse]


def researcher(action: str) -> Callable[[View], View]:
    return lambda view: login_required(permission_required(f"lab.{action}_job", raise_exception=True)(view))


@researcher("view")
def home(request: HttpRequest) -> HttpResponse:
    listed = Job.objects.select_related("owner").defer("summary", "scenario")
    context = {
        "presets": presets(),
        "has_worker": heartbeat.any_is_alive(),
        "rounds": _rounds(request),
        "page": Paginator(listed, 15).get_page(request.GET.get("page")),
        "query": request.GET,
    }
    return render(request, "lab/home.html", context)


@researcher("add")
def new(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return _edit(request, ScenarioEditor(None, _template(request), same_as=request.GET.get("job")))
    editor, adding = ScenarioEditor(request.POST, files=request.FILES), "add_policy" in request.POST
    if scenario := editor.scenario(with_election=not adding):
        if adding:
            editor = ScenarioEditor(None, scenario.to_dict(), same_as=request.POST.get("same_as"))
        else:
            try:
                return redirect(jobs.start(scenario, _user(request), once=True))
            except Refusal as refusal:
                editor.plan.add_error(None, str(refusal))
    return _edit(request, editor)


@researcher("add")
def upload(request: HttpRequest) -> HttpResponse:
    form = (
        UploadForm(request.POST, request.FILES, label_suffix="") if request.method == "POST" else UploadForm()
    )
    if form.is_valid():
        scenario = form.cleaned_data["file"]
        if scenario.ballots is None:
            return _edit(request, ScenarioEditor(None, scenario.to_dict()))
        try:
            return redirect(jobs.start(scenario, _user(request), once=True))
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return render(request, "lab/upload.html", {"form": form}, status=400 if form.errors else 200)


@researcher("view")
def job(request: HttpRequest, job_id: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=job_id)
    context: dict[str, Any] = {"job": job, "may_cancel": jobs.may_cancel(_user(request), job)}
    if job.summary:
        measured = job.summary["policies"][0]["metrics"]
        context |= {
            "files": job.files.defer("content"),
            "metrics": tables.metric_table(job.summary),
            "differences": tables.difference_table(job.summary),
            "closing_notes": tables.closing_notes(job.summary),
            "glossary": [ALL_METRICS[name] for name in ALL_METRICS if name in measured],
        }
    return render(request, "lab/job.html", context)


@require_POST
@researcher("add")
def act(request: HttpRequest, job_id: int, action: str) -> HttpResponse:
    job = get_object_or_404(Job, pk=job_id)
    try:
        if action == "rerun":
            return redirect(jobs.rerun(job, _user(request)))
        jobs.cancel(job, _user(request))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(job)


@researcher("view")
def file(request: HttpRequest, job_id: int, name: str) -> HttpResponse:
    return download(job_id, name)


def download(job_id: int, name: str) -> HttpResponse:
    file = get_object_or_404(get_object_or_404(Job, pk=job_id).files, name=name if name.isprintable() else "")
    return HttpResponse(
        bytes(file.content),
        content_type=CONTENT_TYPES.get(name.rpartition(".")[2], "text/plain; charset=utf-8"),
        headers={
            "Content-Disposition": content_disposition_header(not file.is_chart, f"job-{job_id}-{name}")
        },
    )


def _edit(request: HttpRequest, editor: ScenarioEditor) -> HttpResponse:
    keys = {
        name: field for model in (Population, Behaviour, Rules) for name, field in model.model_fields.items()
    } | {name: Plan.model_fields[name] for name in REPLAY_KEYS}
    context = {"form": editor.plan, "policies": editor.policies, "keys": keys}
    if editor.is_replay:
        context |= {"election": editor.election, "caveat": CAVEAT, "max_megabytes": MAX_FILE_BYTES // 10**6}
    return render(request, "lab/new.html", context, status=400 if editor.plan.errors else 200)


def _template(request: HttpRequest) -> dict[str, Any]:
    query = request.GET
    if query.get("job", "").isdecimal():
        return dict(get_object_or_404(Job, pk=query["job"][:18]).scenario)
    if "round" in query:
        for round in _rounds(request):
            if round.slug == query["round"]:
                return modelling.scenario_like(round)
    elif preset := presets().get(query.get("preset", FIRST)):
        return preset.to_dict()
    raise Http404


def _rounds(request: HttpRequest) -> QuerySet[Round]:
    """Drafts too, since that is when rules are chosen. A model shows their size and rules, and no proposal."""
    return Round.objects.real()


def _user(request: HttpRequest) -> User:
    return cast(User, request.user)
