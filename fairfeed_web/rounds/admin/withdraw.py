from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.forms import TextAreaField
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds import record, sizes, withdrawal
from fairfeed_web.rounds.admin.asking import remind_of_the_seal
from fairfeed_web.rounds.admin.tools import round_tool, tool_page, tool_url
from fairfeed_web.rounds.models import Phase, Proposal, Round
from fairfeed_web.rounds.models.proposal import MAX_REASON
from fairfeed_web.rounds.record import consequences


class WithdrawalForm(forms.Form):
    reason = TextAreaField(
        label=say_lazy("Public reason"),
        max_length=MAX_REASON,
        required=False,
        widget=forms.Textarea({"rows": 3}),
    )
    duplicate_of = forms.CharField(
        label=say_lazy("Number of the proposal that it repeats, if any"),
        max_length=sizes.MAX_ID,
        required=False,
    )


@round_tool("withdraw", "", "rounds.change_proposal")
def withdraw(request: HttpRequest, round: Round) -> HttpResponse:
    if (proposal := _named(request, round, "proposal")) is None:
        raise Http404("This round has no such proposal.")
    other = _named(request, round, "duplicate_of")
    initial = {"duplicate_of": other.external_id if other else ""}
    form = WithdrawalForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            messages.success(request, _decide(request, proposal, **form.cleaned_data))
            if round.phase == Phase.CLOSED:
                remind_of_the_seal(request, round)
            if request.GET.get("from") == "results":
                return redirect(tool_url("results", round))
            if request.GET.get("from") == "vetting":
                return redirect(
                    tool_url(
                        "vetting",
                        round,
                        query={k: request.GET[k] for k in ("show", "page") if k in request.GET},
                    )
                )
            return redirect("admin:rounds_proposal_change", proposal.pk)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    title = say("Withdraw a proposal") if proposal.eligible else say("Restore a proposal")
    return tool_page(
        request,
        round,
        "admin/rounds/withdraw.html",
        title,
        form=form,
        proposal=proposal,
        ratings=proposal.ratings.count(),
        consequences=_foreseen(round, proposal),
    )


def _foreseen(round: Round, proposal: Proposal) -> list[str]:
    if round.phase != Phase.CLOSED:
        return []
    record.sealing.send(Round, round=round)
    return consequences.of_withdrawing_or_restoring(proposal)


def _named(request: HttpRequest, round: Round, parameter: str) -> Proposal | None:
    pk = request.GET.get(parameter, "")
    return round.proposals.filter(pk=pk).first() if pk.isdecimal() and len(pk) < 19 else None


def _decide(request: HttpRequest, proposal: Proposal, reason: str, duplicate_of: str) -> str:
    by = request.user.get_username()
    if "restore" in request.POST:
        withdrawal.restore(proposal, by=by, reason=reason)
        return say("“%(proposal)s” is back in the vote.", proposal=proposal)
    other = proposal.round.proposals.filter(external_id=duplicate_of).first() if duplicate_of else None
    if duplicate_of and not other:
        raise Refusal(
            say("No proposal of this round has the number “%(duplicate_of)s”.", duplicate_of=duplicate_of)
        )
    withdrawal.withdraw(proposal, reason, duplicate_of=other, by=by)
    return say("“%(proposal)s” is withdrawn.", proposal=proposal)
