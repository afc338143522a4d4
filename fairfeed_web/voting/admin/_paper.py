from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.views import attachment
from fairfeed_web.core.wording.for_staff import grouped, say, say_lazy
from fairfeed_web.rounds import record, uploads
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page, tool_url
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import _exporting
from fairfeed_web.voting._paper import blanks, entering, reading
from fairfeed_web.voting.models import Step, Vote
from fairfeed_web.voting.setting_up import vote_of
from fairfeed_web.voting.stage import VOTE

ROWS_SHOWN, PROBLEMS_SHOWN = 10, 50


@round_tool(
    "paper", say_lazy("Paper ballots"), "voting.change_vote", order=71, stage=VOTE.name, needs_stage=True
)
def paper_tab(request: HttpRequest, round: Round) -> HttpResponse:
    sent, by = request.POST, request.user.get_username()
    if "blank" in sent:
        content_type = _exporting.FORMATS["xlsx"].content_type
        return attachment(blanks.sheet(vote_of(round)), f"{round.slug}-paper.xlsx", content_type)
    if upload := request.FILES.get("file"):
        sheet = entering.preview(round, upload.read(reading.MAX_BYTES + 1))
        return _preview(request, round, sheet, "" if sheet.problems else uploads.keep(round, upload))
    if "token" in sent:
        return _enter(request, round, sent.get("token", ""))
    if "undo" in sent:
        number = sent.get("undo", "")
        with asking(request, round):
            entering.undo(round, int(number[:18]) if number.isdecimal() else 0, by=by)
        messages.success(request, say("The paper ballots are taken out."))
        return redirect(request.path)
    if "finish" in sent:
        with asking(request, round):
            entering.finish(round, by=by)
        return redirect(tool_url("vote", round))
    vote = Vote.objects.of(round)
    can_print = vote and (vote.step == Step.OPEN or (vote.step == Step.DRAFT and not VOTE.waits_for(round)))
    if vote and can_print and "print" in request.GET:
        return HttpResponse(blanks.ballot(vote))
    context = {
        "vote": vote,
        "can_print": can_print,
        "takes_paper": vote and entering.takes_paper(vote),
        "megabytes": reading.MAX_BYTES >> 20,
        "most": grouped(reading.MAX_BALLOTS),
    }
    return tool_page(request, round, "admin/voting/paper.html", say("Paper ballots"), **context)


def _enter(request: HttpRequest, round: Round, token: str) -> HttpResponse:
    if "cancel" not in request.POST:
        data, by = uploads.read(round, token), request.user.get_username()
        try:
            batch = entering.enter(
                round, data, request.POST.get("safeguard", ""), by=by, are_new="are_new" in request.POST
            )
        except Refusal as refusal:
            return _preview(request, round, entering.preview(round, data), token, str(refusal))
        messages.success(request, say("Paper ballots entered: %(count)s.", count=grouped(batch.size)))
    uploads.discard(round, token)
    return redirect(request.path)


def _preview(
    request: HttpRequest, round: Round, sheet: reading.Sheet, token: str, error: str = ""
) -> HttpResponse:
    vote = vote_of(round)
    names = blanks.headers(vote)
    context = {
        "sheet": sheet,
        "entered": sum(batch.size for batch in vote.paper_batches.all()),
        "repeated": entering.repeated(vote, sheet),
        "rows": [(row, [names[pk] for pk in sorted(row.chosen)]) for row in sheet.rows[:ROWS_SHOWN]],
        "problems": list(sheet.problems.items())[:PROBLEMS_SHOWN],
        "token": token,
        "error": error,
        "max_reason": record.MAX_REASON,
    }
    return tool_page(request, round, "admin/voting/paper_preview.html", say("Paper ballots"), **context)
