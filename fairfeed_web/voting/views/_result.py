from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.views.decorators.debug import sensitive_post_parameters

from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.access import throttles
from fairfeed_web.results.exporting import DOWNLOADS
from fairfeed_web.voting import _exporting, _pictures, _wording
from fairfeed_web.voting._result import NotPublished, Result, result_of
from fairfeed_web.voting.models import Ballot, Vote

MAX_TYPED = 50


class ReceiptForm(forms.Form):
    receipt = forms.CharField(max_length=MAX_TYPED)


@round_page("GET")
def result(visit: Visit) -> HttpResponse:
    if (found := _published(visit)) is None:
        return _not_yet(visit)
    hers = Ballot.objects.filter(citizen=visit.citizen).first() if visit.citizen else None
    context = {
        "result": found,
        "winners": [(row, _wording.why(found, row)) for row in found.winners],
        "losers": [(row, _wording.why(found, row)) for row in found.losers],
        "bar": _pictures.budget_bar(found),
        "districts": _pictures.by_district(found),
        "topics": _pictures.by_topic(found),
        "upset": _pictures.upset(found),
        "rule": _wording.count_in_words(found),
        "ballots_file": _exporting.file_name(found, "pb"),
        "hers": hers,
        **_choices(found, hers),
    }
    return visit.render("voting/result.html", context)


@sensitive_post_parameters("receipt")
@round_page("GET", "POST")
def receipt(visit: Visit) -> HttpResponse:
    """By POST, so that no log holds a receipt. It shows choices only where the public file does anyway."""
    if (found := _published(visit)) is None:
        return _not_yet(visit)
    form = ReceiptForm(visit.request.POST if visit.request.method == "POST" else None)
    ballot = found.ballot(form.cleaned_data["receipt"]) if form.is_valid() else None
    context = {"result": found, "form": form, "ballot": ballot}
    context |= _choices(found, ballot if found.vote.publishes_ballots else None)
    return visit.render("voting/receipt.html", context)


@round_page("GET")
def download(visit: Visit, format: str) -> HttpResponse:
    if (found := _published(visit)) is None:
        return _not_yet(visit)
    if not _exporting.is_public(found, format):
        raise Http404
    throttles.spend(DOWNLOADS, throttles.client_address(visit.request))
    return _exporting.download(found, format)


def _published(visit: Visit) -> Result | None:
    try:
        return result_of(visit.round)
    except NotPublished:
        return None


def _not_yet(visit: Visit) -> HttpResponse:
    return visit.render("voting/not_yet.html", {"vote": Vote.objects.of(visit.round)}, status=403)


def _choices(result: Result, ballot: Ballot | None) -> dict[str, Any]:
    ids = set(Ballot.unpack(ballot.chosen)) if ballot else set()
    chosen = [project for project in result.projects.values() if project.pk in ids]
    return {"chosen": chosen, "hits": sum(row.project.pk in ids for row in result.winners)}
