"""Upload, look, correct, confirm."""

import re
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.views import attachment
from fairfeed_web.core.wording.for_staff import english, grouped, say, say_lazy
from fairfeed_web.imports import _undoing, exporting, files, importing
from fairfeed_web.imports._merging import showing
from fairfeed_web.imports._merging.plan import Choices
from fairfeed_web.imports.admin import _import_review
from fairfeed_web.imports.admin.import_forms import ReadingForm, UploadForm
from fairfeed_web.rounds import uploads
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page, tool_url
from fairfeed_web.rounds.catalogue import needs_indexing
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.record._passages import Passages

ROWS_SHOWN = _import_review.ADDED_SHOWN
# The reader's messages name the command's flags in brackets. This page has a field for each.
FLAGS = re.compile(
    r" \(--(?:column|date-order|decimal|encoding|not-eligible|keep-html|sheet|language)\b[^()]*\)"
)


@round_tool("import", say_lazy("Import"), "rounds.add_proposal", order=20)
def import_tab(request: HttpRequest, round: Round) -> HttpResponse:
    if not request.user.has_perm("rounds.change_proposal"):
        raise PermissionDenied
    uploads.discard_old()
    if "cancel" in request.POST:
        uploads.discard(round, request.POST.get("upload", ""))
        return redirect(tool_url("import", round))
    if "undo" in request.POST:
        if not request.user.has_perm("rounds.delete_proposal"):
            raise PermissionDenied
        with asking(request, round):
            _undoing.undo_import(round, by=request.user.get_username())
        needs_indexing.send(Round, round=round)
        messages.success(request, say("The import is undone."))
        return redirect(tool_url("import", round))
    if "upload" in request.POST:
        return _review(request, round, ReadingForm(request.POST))

    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        importing.require_unclosed(round)
        file = form.cleaned_data["file"]
        return _review(request, round, ReadingForm({"upload": uploads.keep(round, file), "name": file.name}))
    limits = {"megabytes": files.MAX_BYTES >> 20, "rows": grouped(files.MAX_ROWS)}
    return tool_page(
        request,
        round,
        "admin/rounds/import.html",
        say("Import"),
        form=form,
        formats=exporting.FORMATS,
        last=_undoing.undoable(round),
        **limits,
    )


@round_tool("export_proposals", "", "rounds.view_proposal")
def download(request: HttpRequest, round: Round) -> HttpResponse:
    if (format := request.GET.get("format", "")) not in exporting.FORMATS:
        raise Http404
    with english():
        content = exporting.export_proposals(round, format)
    return attachment(content, f"{round.slug}-proposals.{format}", "application/octet-stream")


def _review(request: HttpRequest, round: Round, form: ReadingForm) -> HttpResponse:
    def page(**context: Any) -> HttpResponse:
        return tool_page(
            request, round, "admin/rounds/import_review.html", say("Import"), form=form, **context
        )

    def for_the_page(message: object) -> str:
        return passages.mask(FLAGS.sub("", str(message)))

    token, passages = form.data["upload"], Passages.of(round)
    data = uploads.read(round, token)
    form.full_clean()
    name, options = form.cleaned_data.get("name", ""), form.options()
    try:
        file = files.read_proposals(
            data, name, **options | {"language": options["language"] or round.language}
        )
    except files.FileRefused as refusal:
        form.offer(refusal.headers, {}, sheets=refusal.sheets, sheet=refusal.sheet)
        return page(refusal=for_the_page(refusal))

    # Only what she has seen is imported. With another reading, or if the round has changed, she sees it anew.
    previewed, choices, problem = f"{options!r} {round.revision}", _import_review.choices_in(request.POST), ""
    if form.is_valid() and request.POST.get("confirm") == previewed:
        try:
            return _confirm(request, round, file, form, choices)
        except Refusal as refusal:
            problem = str(refusal)
            round.refresh_from_db()
    elif "confirm" in request.POST:
        problem = say("The reading or the round has changed since the preview. Look again, and then confirm.")
    importing.require_unclosed(round)
    try:
        plan = importing.preview(round, file, choices)
    except Refusal as refusal:
        problem, choices = str(refusal), replace(choices, same={})
        plan = importing.preview(round, file, choices)
    if "download" in request.POST:
        return attachment(showing.as_csv(plan, round), f"{round.slug}-changes.csv", "text/csv")
    form.offer(file.headers, file.columns, file.statuses, sheets=file.sheets, sheet=file.sheet)
    return page(
        **_import_review.tables(plan, round, choices),
        problem=problem,
        adopted=importing.settings_to_adopt(round, file, options["language"]),
        unused=file.unused,
        sheet=file.sheet if len(file.sheets) > 1 else None,
        sheets=file.sheets,
        warnings=[*showing.notes(plan.outcome), *map(for_the_page, file.warnings)],
        previewed=previewed,
    )


def _confirm(
    request: HttpRequest, round: Round, file: files.ProposalFile, form: ReadingForm, choices: Choices
) -> HttpResponse:
    name, language = form.cleaned_data["name"], form.options()["language"]
    # If ratings have come in since a preview that showed no consequences, she is asked again.
    with asking(request, round):
        before = {setting: getattr(round, setting) for setting in ("language", "currency")}
        replaced = {setting: before[setting] for setting in importing.adopt_settings(round, file, language)}
        outcome = importing.import_file(
            round, file, name, by=request.user.get_username(), replaced=replaced, choices=choices
        )
    uploads.discard(round, form.data["upload"])
    needs_indexing.send(Round, round=round)
    messages.success(request, say("Imported “%(name)s”: %(outcome)s.", name=name, outcome=outcome))
    return redirect(tool_url("checklist", round))
