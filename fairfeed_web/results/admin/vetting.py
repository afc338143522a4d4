from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.results import vetting
from fairfeed_web.rounds.admin.tools import round_tool, tool_page, tool_url
from fairfeed_web.rounds.models import Round

PAGE_SIZE = 25


@round_tool("vetting", say_lazy("Vetting"), "rounds.change_proposal", order=50, stage="rating")
def queue(request: HttpRequest, round: Round) -> HttpResponse:
    if request.method == "POST":
        return _keep(request, round)
    cases = vetting.queue(round)
    duplicates = [case for case in cases if case.twin_id or case.called_duplicate]
    only_duplicates = request.GET.get("show") == "duplicates"
    page = Paginator(duplicates if only_duplicates else cases, PAGE_SIZE).get_page(request.GET.get("page"))
    shown = vetting.with_originals(round, list(page))
    ids = [case.proposal_id for case in shown]
    proposals = round.proposals.in_bulk(ids + [case.twin_id for case in shown if case.twin_id])
    reasons = vetting.reasons(ids)
    context = {
        "page": page,
        "rows": [
            (case, proposals[case.proposal_id], proposals.get(case.twin_id), reasons.get(case.proposal_id))
            for case in shown
        ],
        "cases": len(cases),
        "duplicates": len(duplicates),
        "only_duplicates": only_duplicates,
        "more_rejects": vetting.MORE_REJECTS,
        "withdraw_url": tool_url("withdraw", round),
    }
    return tool_page(request, round, "admin/results/vetting.html", say("Vetting"), **context)


def _keep(request: HttpRequest, round: Round) -> HttpResponse:
    try:
        proposal = forms.ModelChoiceField(round.proposals.eligible()).clean(request.POST.get("keep"))
    except forms.ValidationError:
        raise Refusal(say("That proposal is not in this round's vote.")) from None
    vetting.keep(proposal, by=request.user.get_username())
    messages.success(request, say("“%(proposal)s” stays in the vote.", proposal=proposal))
    return redirect(request.get_full_path())
