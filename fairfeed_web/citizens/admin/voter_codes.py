"""The admin's pages for voter codes. They show how many were used, never which."""

import secrets
from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from fairfeed_web.citizens import codes, letters, revoking
from fairfeed_web.citizens.admin.forms import MAX_BATCH, DeliveryForm, IssueForm, RevokeForm
from fairfeed_web.citizens.models import VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.views import attachment
from fairfeed_web.core.wording.for_staff import english, grouped, say, say_lazy
from fairfeed_web.rounds import checklist
from fairfeed_web.rounds.admin.asking import asking
from fairfeed_web.rounds.admin.tools import round_tool, tool_page, tool_url
from fairfeed_web.rounds.models import Access, Round


@checklist.check
def has_codes(round: Round) -> checklist.Item | None:
    if round.access != Access.CODE:
        return None
    count = VoterCode.objects.filter(batch__round=round, revoked=False).count()
    text = (
        say("Valid voter codes: %(count)s.", count=grouped(count))
        if count
        else say("There are no voter codes, so nobody can take part.")
    )
    return checklist.Item(count > 0, text, "codes", required=True)


@round_tool("codes", say_lazy("Voter codes"), "citizens.add_votercode", order=40)
def issue(request: HttpRequest, round: Round) -> HttpResponse:
    form = IssueForm(request.POST)
    if request.method != "POST":
        return _overview(request, round)
    if not form.is_valid():
        return _overview(request, round, issue_form=form)
    issued = codes.issue(round, by=request.user.get_username(), **form.cleaned_data)
    return tool_page(request, round, "admin/citizens/issued.html", say("New voter codes"), issued=issued)


@round_tool("deliver_codes", "", "citizens.add_votercode")
def deliver(request: HttpRequest, round: Round) -> HttpResponse:
    if (issued := DeliveryForm(round, request.POST).issued()) is None:
        raise Refusal(say("Codes can be downloaded only from the page that appears when they are made."))
    join_url = request.build_absolute_uri(reverse("join", args=[round.slug]))
    with english():
        if "letters" in request.POST:
            return HttpResponse(letters.as_html(issued, join_url))
        name = f"{round.slug}-codes-{issued.batch.number}.csv"
        return attachment(letters.as_csv(issued, join_url), name, "text/csv; charset=utf-8")


@round_tool("revoke_codes", "", "citizens.change_votercode")
def revoke(request: HttpRequest, round: Round) -> HttpResponse:
    if request.method != "POST":
        return redirect(tool_url("codes", round))
    form, revoked = RevokeForm(round, request.POST), "reinstate" not in request.POST
    if not form.is_valid():
        return _overview(request, round, revoke_form=form)
    try:
        with asking(request, round):
            outcome = revoking.set_revoked(
                round, form.chosen, revoked, label=form.label, by=request.user.get_username()
            )
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        return _overview(request, round, revoke_form=form)
    messages.success(
        request,
        say(
            "Revoked %(label)s. Citizens whose ratings this affects: %(citizens)s.",
            label=form.label,
            citizens=grouped(outcome.citizens),
        )
        if revoked
        else say(
            "Reinstated %(label)s. Citizens whose ratings this affects: %(citizens)s.",
            label=form.label,
            citizens=grouped(outcome.citizens),
        ),
    )
    if outcome.erased:
        messages.warning(
            request,
            say(
                "Codes whose ratings cannot be found, and stay, because personal data was deleted: %(erased)s.",
                erased=grouped(outcome.erased),
            ),
        )
    return redirect(tool_url("codes", round))


def _overview(request: HttpRequest, round: Round, **filled_in: Any) -> HttpResponse:
    batches = round.code_batches.order_by("number").annotate(
        size=Count("codes"),
        used=Count("codes", filter=Q(codes__used=True)),
        revoked=Count("codes", filter=Q(codes__revoked=True)),
    )
    context = {
        "batches": batches,
        "most": MAX_BATCH,
        "issue_form": IssueForm(
            initial={"number": codes.next_number(round), "secret": secrets.token_hex(16)}
        ),
        "revoke_form": RevokeForm(round),
    }
    return tool_page(request, round, "admin/citizens/codes.html", say("Voter codes"), **context | filled_in)
