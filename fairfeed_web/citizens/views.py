"""Signing in with a voter code, signing out, and a citizen's say over her data."""

import json

from django import forms
from django.contrib import messages
from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.debug import sensitive_post_parameters

from fairfeed_web.citizens import codes, privacy
from fairfeed_web.citizens.sign_in._signing_out import farewell
from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web.views import attachment
from fairfeed_web.rounds.models import RATING


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=codes.MAX_TYPED,
        error_messages={"required": gettext_lazy("Please enter your voter code first.")},
    )


@sensitive_post_parameters("code")
@round_page("GET", "POST")
def join(visit: Visit) -> HttpResponse:
    onward = visit.request.GET.get("next", "")
    form, status = CodeForm(visit.request.POST if visit.request.method == "POST" else None), 400
    if form.is_valid():
        try:
            visit.sign_in(form.cleaned_data["code"])
        except Refusal as refusal:
            form.add_error("code", str(refusal))
            status = refusal.status
        else:
            messages.success(
                visit.request, _("Your code is accepted. At a shared computer, sign out when you are done.")
            )
            return redirect(onward) if visit.inside(onward) else visit.redirect("round")
    return visit.render("citizens/join.html", {"form": form}, status if form.errors else 200)


@round_page("GET", "POST")
def sign_out(visit: Visit) -> HttpResponse:
    if visit.request.method != "POST":  # she has changed the language on the page that leads to the provider
        return visit.redirect("my_data")
    visit.sign_out()
    if not visit.round.timetable.ends_with_the_rating:  # she must not take this to mean an unsent ballot
        return farewell(
            visit, _("You are signed out. Your ratings are saved, and so is your vote if you have cast one.")
        )
    if visit.round.timetable.current.kind is not RATING:
        return farewell(visit, _("You are signed out."))
    return farewell(visit, _("You are signed out. Your ratings are saved and counted."))


@round_page("GET")
def my_data(visit: Visit) -> HttpResponse:
    return visit.render("citizens/my_data.html")


@round_page("GET")
def download(visit: Visit) -> HttpResponse:
    if visit.citizen is None:
        return visit.redirect("my_data")
    data = json.dumps(privacy.data_of(visit.citizen), cls=DjangoJSONEncoder, indent=2, ensure_ascii=False)
    return attachment(data.encode(), "my-data.json", "application/json")


@round_page("GET", "POST")
def erase(visit: Visit) -> HttpResponse:
    if visit.citizen is None:
        return visit.redirect("my_data")
    if visit.request.method != "POST":
        return visit.render("citizens/erase.html")
    privacy.erase(visit.citizen)
    visit.sign_out()
    if not visit.round.timetable.ends_with_the_rating:
        return farewell(
            visit, _("Your data is erased. Your ratings and any vote still count, with no link to you.")
        )
    return farewell(visit, _("Your data is erased. Your ratings still count, with no link to you."))


@round_page("GET")
def privacy_notice(visit: Visit) -> HttpResponse:
    return visit.render("citizens/privacy.html")


@round_page("GET")
def imprint(visit: Visit) -> HttpResponse:
    return visit.render("citizens/imprint.html")
