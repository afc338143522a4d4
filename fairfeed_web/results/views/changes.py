"""The public record, as a page and in the API."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from fairfeed_web.citizens.visits import Visit, round_page
from fairfeed_web.core.web.api import errors
from fairfeed_web.rounds.models import RATING, Change, Kind, Round, Stage
from fairfeed_web.rounds.phases import find_round
from fairfeed_web.rounds.record import states
from fairfeed_web.rounds.templatetags.rounds import moment, money

Detail = tuple[Any, str, str | None]

PAGE_SIZE = 50
HEADINGS = {
    Kind.OPENED: _("The round was opened"),
    Kind.CLOSED: _("The round was closed"),
    Kind.REOPENED: _("The round was reopened"),
    Kind.TIMES: _("The times were moved"),
    Kind.RULES: _("The rules were changed"),
    Kind.SETTINGS: _("The round’s details were changed"),
    Kind.ADDED: _("A proposal was added"),
    Kind.REWRITTEN: _("A proposal was rewritten"),
    Kind.DETAILS: _("A proposal’s details were changed"),
    Kind.WITHDRAWN: _("A proposal was withdrawn"),
    Kind.RESTORED: _("A proposal was put back"),
    Kind.DELETED: _("A proposal was deleted"),
    Kind.TOPIC: _("A topic was renamed"),
    Kind.CODES_ISSUED: _("Voter codes were issued"),
    Kind.CODES_REVOKED: _("Voter codes were revoked"),
    Kind.CODES_REINSTATED: _("Voter codes were reinstated"),
    Kind.STUDY: _("A study that compares feeds was set up or changed"),
    Kind.BLACKED_OUT: _("Old text with personal data was blacked out"),
    Kind.PURGED: _("Personal data was deleted"),
}
# Where a round has several stages, these say which.
OF_A_STAGE: dict[str, Any] = {
    Kind.OPENED: _("%(stage)s: opened"),
    Kind.CLOSED: _("%(stage)s: closed"),
    Kind.REOPENED: _("%(stage)s: reopened"),
    Kind.TIMES: _("%(stage)s: the times were changed"),
}
LABELS = {
    "opens_at": _("Opening"),
    "closes_at": _("Closing"),
    "external_id": _("Number"),
    "title": _("Title"),
    "description": _("Description"),
    "cost": _("Cost"),
    "district": _("District"),
    "link": _("Link"),
    "picture": _("Picture"),
    "picture_description": _("Description of the picture"),
    "topics": _("Topics"),
    "budget": _("Budget"),
    "next_steps": _("What happens next"),
}


@round_page("GET")
def changes(visit: Visit) -> HttpResponse:
    round, number = visit.round, visit.request.GET.get("proposal", "")
    listed = round.changes.select_related("proposal")
    if only := number.isdecimal() and len(number) < 19:
        listed = listed.filter(proposal=int(number))
    page = Paginator(listed, PAGE_SIZE).get_page(visit.request.GET.get("page"))
    context = {
        "page": page,
        "rows": rows_of(page, round),
        "seals": round.seals.defer("document", "texts"),
        "only": only,
    }
    return visit.render("results/changes.html", context)


def rows_of(listed: Iterable[Change], round: Round) -> list[tuple[Change, Any, list[Detail]]]:
    """Each change with its heading and details."""
    listed = list(listed)
    new_texts = _new_texts(listed, round)
    currencies = list(round.changes.filter(kind=Kind.SETTINGS, before__has_key="currency").order_by("pk"))
    has_several = round.timetable.has_several

    def row(change: Change) -> tuple[Change, Any, list[Detail]]:
        then = next((later.before["currency"] for later in currencies if later.pk > change.pk), None)
        return change, _heading(change, has_several), details(change, round, new_texts.get(change.pk), then)

    return list(map(row, listed))


def _heading(change: Change, has_several: bool) -> Any:
    stage = Stage.named(change.stage or RATING.name)
    if change.kind in OF_A_STAGE and (has_several or change.stage):
        return OF_A_STAGE[change.kind] % {"stage": stage.label}
    return stage.words.get(change.kind) or HEADINGS[Kind(change.kind)]


def _new_texts(listed: list[Change], round: Round) -> dict[int, dict[str, Any]]:
    """What a rewrite made is what the next one replaced, or else what stands now.

    So the record needs no second copy of a text, and a blackout has none to miss.
    """
    rewrites = [change for change in listed if change.kind == Kind.REWRITTEN and change.proposal_id]
    if not rewrites:
        return {}
    proposals = round.proposals.public().filter(pk__in={change.proposal_id for change in rewrites})
    texts = {row["pk"]: row for row in proposals.values("pk", *states.TEXT)}
    since = round.changes.filter(
        kind=Kind.REWRITTEN, proposal__in=list(texts), pk__gte=min(change.pk for change in rewrites)
    )
    found = {}
    for pk, proposal, before in since.order_by("-pk").values_list("pk", "proposal", "before"):
        found[pk] = {
            name: texts[proposal][name] for name in before if name in states.TEXT and name != "picture"
        }
        texts[proposal] |= before
    return found


def details(
    change: Change, round: Round, new_text: dict[str, Any] | None = None, currency: str | None = None
) -> list[Detail]:
    """For each thing that changed: its label, what it was, and what it became, if that is known.

    `currency` is the round's just after the change, if it has had another since.
    """
    after = change.after | (new_text or {})
    words = Stage.named(change.stage or RATING.name).words

    def shown(name: str, values: dict[str, Any]) -> str:
        if (value := values.get(name)) in (None, ""):
            return "–"
        if name in ("opens_at", "closes_at", "submitted"):
            return moment(datetime.fromisoformat(value), round)
        if name in ("cost", "budget"):
            then = values.get("currency", round.currency if currency is None else currency)
            return money(Decimal(value), Round(currency=then))
        if isinstance(value, bool):
            return str(_("Yes") if value else _("No"))
        return "…" if name == "picture" else str(words.get(f"{name}={value}", value))

    return [
        (
            words.get(name) or LABELS.get(name, name.replace("_", " ")),
            shown(name, change.before),
            shown(name, after) if name in after else None,
        )
        for name in sorted(change.before | after, key=lambda name: [*LABELS, name].index(name))
    ]


class ChangeSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(help_text=", ".join([*Kind.values, "or one of its stage’s own"]))
    before = serializers.DictField()
    after = serializers.DictField()

    class Meta:
        model = Change
        fields = [
            "id",
            "at",
            "kind",
            "stage",
            "proposal",
            "external_id",
            "before",
            "after",
            "count",
            "reason",
            "blacked_out",
        ]


class ChangesView(GenericAPIView):
    authentication_classes = ()

    @extend_schema(operation_id="changes", responses={200: ChangeSerializer(many=True), **errors(404)})
    def get(self, request: Request, slug: str) -> Response:
        """Everything since the opening that could move the result or alter what a rating meant, newest first."""
        page = self.paginate_queryset(find_round(slug).changes.all())
        return self.get_paginated_response(ChangeSerializer(page, many=True).data)
