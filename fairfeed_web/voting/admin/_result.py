from itertools import zip_longest
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.jobs import heartbeat
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds import log
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import _exporting, _wording, delivering, setting_up
from fairfeed_web.voting._result import result_of, sealed_result
from fairfeed_web.voting.models import MAX_NOTE, Ballot, Status, Step, Vote
from fairfeed_web.voting.stage import VOTE

ID = forms.IntegerField(min_value=1, max_value=10**18)


@round_tool("vote", say_lazy("Count"), "rounds.view_round", order=72, stage=VOTE.name, needs_stage=True)
def result_tab(request: HttpRequest, round: Round) -> HttpResponse:
    if "format" in request.POST:
        return _download(request, round, request.POST.get("format", ""))
    if "publish" in request.POST:
        if not request.user.has_perm("voting.change_vote"):
            raise PermissionDenied
        with asking(request, round):
            setting_up.publish_ballots(
                round, request.POST["publish"] == "yes", by=request.user.get_username()
            )
        return redirect(request.path)
    vote = Vote.objects.of(round)
    context: dict[str, Any] = {"vote": vote}
    if vote and vote.step == Step.SEALED:
        result = sealed_result(vote)
        rows = [(row, _wording.why(result, row)) for row in (*result.winners, *result.losers)]
        context |= {"result": result, "rows": rows, "rule": _wording.count_in_words(result)}
    elif vote:
        online = Ballot.objects.filter(vote=vote, batch=None).counted().count()
        on_paper = sum(batch.size for batch in vote.paper_batches.all())
        context |= {"online": online, "on_paper": on_paper, "has_worker": heartbeat.any_is_alive()}
    response = tool_page(request, round, "admin/voting/result.html", say("Count"), **context)
    if vote and vote.step == Step.COUNTING:
        response["Refresh"] = "5"
    return response


def _download(request: HttpRequest, round: Round, format: str) -> HttpResponse:
    if format not in _exporting.FORMATS:
        raise Refusal(say("There is no such format."))
    result = result_of(round)
    if _exporting.FORMATS[format].has_ballots:
        log.record(round, request.user.get_username(), f"Downloaded {_exporting.file_name(result, format)}.")
    return _exporting.download(result, format)


@round_tool(
    "winners", say_lazy("Funded projects"), "voting.change_vote", order=73, stage=VOTE.name, needs_stage=True
)
def winners_tab(request: HttpRequest, round: Round) -> HttpResponse:
    sent, by = request.POST, request.user.get_username()
    rows = zip_longest(*map(sent.getlist, ("project", "status", "note")), fillvalue="")
    typed = {_id(project): (status, note) for project, status, note in rows if status or note.strip()}
    if "remove" in sent:
        with asking(request, round):
            delivering.remove_note(round, _id(sent["remove"]), by=by)
        if not typed:
            return redirect(request.path)
    elif sent:
        try:
            delivering.report_all(round, typed, by=by)
        except Refusal as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, say("The news is public."))
            return redirect(request.path)
    vote = Vote.objects.of(round)
    winners = sealed_result(vote).winners if vote and vote.step == Step.SEALED else []
    context = {
        "rows": [(row.project, *typed.get(row.project.pk, ("", ""))) for row in winners],
        "statuses": Status.choices,
        "max_note": MAX_NOTE,
    }
    return tool_page(request, round, "admin/voting/winners.html", say("Funded projects"), **context)


def _id(typed: object) -> int:
    try:
        return int(ID.clean(typed))
    except forms.ValidationError:
        return 0
