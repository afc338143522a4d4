"""Consequences before actions: an action runs once to be described and undone, and again when staff confirm."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.rounds import record
from fairfeed_web.rounds.models import Round

OURS = ("csrfmiddlewaretoken", "confirmed", "public_reason")


@contextmanager
def asking(
    request: HttpRequest, round: Round, proposals: Iterable[int] = (), *, remind: bool = True
) -> Iterator[record.Changes]:
    """Around a service's call. The views of this admin answer its `Unconfirmed` with `question`."""
    confirmed = (
        "confirmed" in request.POST or request.POST.get("post") == "yes"
    )  # as Django's own pages say it
    ask = record.Ask.IF_IT_LACKS_A_REASON if confirmed else record.Ask.IF_IT_HAS_CONSEQUENCES
    with record.changing(round, proposals, reason=request.POST.get("public_reason", ""), ask=ask) as changes:
        yield changes
    if remind and changes.made_a_version:
        remind_of_the_seal(request, round)


def remind_of_the_seal(request: HttpRequest, round: Round) -> None:
    seal = round.seals.defer("document", "texts").latest("version")
    messages.warning(
        request,
        say(
            "The result is now version %(version)s. Publish its SHA-256 wherever you published the old one: %(sha256)s",
            version=seal.version,
            sha256=seal.sha256,
        ),
    )


def question(request: HttpRequest, unconfirmed: record.Unconfirmed, way_back: str) -> HttpResponse:
    """Sends the same form again, confirmed."""
    context = {
        "title": say("Are you sure?"),
        "consequences": unconfirmed.consequences,
        "needs_reason": unconfirmed.needs_reason,
        "max_reason": record.MAX_REASON,
        "sent": [
            (name, value) for name, values in request.POST.lists() if name not in OURS for value in values
        ],
        "files": list(request.FILES),
        "way_back": way_back,
    }
    return render(request, "admin/rounds/question.html", admin.site.each_context(request) | context)
