from copy import deepcopy
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.for_staff import say, say_lazy
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import setting_up
from fairfeed_web.voting.models import Project, Rule, Step, Vote
from fairfeed_web.voting.stage import VOTE

TRADE_OFFS = {
    Rule.EQUAL_SHARES: say_lazy(
        "Each voter decides on an equal share of the budget, so districts and minorities get their part. "
        "A project can lose to one with fewer votes, and the count needs a computer."
    ),
    Rule.GREEDY: say_lazy(
        "The most common rule, and anybody can check it by hand. The largest group of voters can take the "
        "whole budget."
    ),
    Rule.GREEDY_NO_SKIP: say_lazy(
        "No project ever wins over one with more votes. One dear project can end the count and leave much of "
        "the budget unspent."
    ),
}
HINTS = {
    "budget": say_lazy("Leave it empty to use the round's."),
    "most": say_lazy("Leave it empty for no limit."),
    "comparison": say_lazy(
        "For Equal Shares: take that rule's outcome if more voters have more winners in it."
    ),
    "announces_paper": say_lazy(
        "After the close you then have time to enter them, and the result waits until you seal it."
    ),
}


class BallotForm(forms.Form):
    def __init__(self, vote: Vote, data: Any) -> None:
        super().__init__(data, label_suffix="")
        self.projects = list(vote.projects.select_related("proposal"))
        is_draft = vote.step == Step.DRAFT
        for name, field in setting_up.SETTINGS.items():
            self._add(name, field, getattr(vote, name)).help_text = HINTS.get(name, "")
        self.fields["announces_paper"].disabled = not is_draft
        if is_draft and not vote.has_own_budget:
            self.initial["budget"] = None
        for project in self.projects:
            follows = is_draft and not project.has_own_cost
            self._add(f"cost-{project.pk}", setting_up.COST, None if follows else project.cost)
        for field in self.fields.values():
            field.disabled |= vote.is_frozen

    def _add(self, name: str, field: forms.Field, initial: object) -> forms.Field:
        self.fields[name], self.initial[name] = deepcopy(field), initial
        return self.fields[name]

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in setting_up.SETTINGS if name != "rule"]

    def costs(self) -> list[tuple[Project, forms.BoundField]]:
        return [(project, self[f"cost-{project.pk}"]) for project in self.projects]

    def save(self, round: Round, by: str) -> None:
        costs = {
            each.pk: self.cleaned_data[field.name] for each, field in self.costs() if field.name in self.data
        }
        setting_up.set_up(
            round, by=by, costs=costs, **{name: self.cleaned_data[name] for name in setting_up.SETTINGS}
        )


@round_tool("ballot", say_lazy("Ballot"), "voting.change_vote", order=70, stage=VOTE.name, needs_stage=True)
def ballot_tab(request: HttpRequest, round: Round) -> HttpResponse:
    by = request.user.get_username()
    if "add" in request.POST:
        setting_up.set_up(round, by=by)
        return redirect(request.path)
    if (vote := Vote.objects.of(round)) is None:
        return tool_page(request, round, "admin/voting/ballot.html", say("Ballot"))
    if request.method == "POST":
        setting_up.require_unfrozen(vote)
    form = BallotForm(vote, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            with asking(request, round):
                form.save(round, by)
            messages.success(request, say("The ballot is saved."))
            if "open" in request.POST:  # apart, so that declining to open loses nothing that she typed
                with asking(request, round):
                    setting_up.open_vote(round, by=by)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect(request.path)
    context = {
        "vote": vote,
        "form": form,
        "rules": TRADE_OFFS.items(),
        "missing": VOTE.waits_for(round) if vote.step == Step.DRAFT else [],
        "total": sum(project.price for project in form.projects if not project.is_withdrawn),
    }
    return tool_page(request, round, "admin/voting/ballot.html", say("Ballot"), **context)
