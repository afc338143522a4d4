"""Whom a correction moves: before staff confirm it, and afterwards on every page that shows the result."""

import json
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from fairfeed_web.core.wording.text import isolated
from fairfeed_web.results.models import Seal
from fairfeed_web.results.sealing import seals
from fairfeed_web.rounds.models import Proposal, Round
from fairfeed_web.rounds.templatetags.rounds import money


class Standing(NamedTuple):
    """As much of one version as a comparison with another needs."""

    shortlist: list[str]  # external ids, best first
    ranks: dict[str, int]
    costs: dict[str, Decimal]
    budget: Decimal | None
    currency: str

    def money(self, amount: Decimal | None) -> str:
        return "–" if amount is None else money(amount, Round(currency=self.currency))

    @property
    def total(self) -> Decimal:
        return sum((self.costs.get(number, Decimal(0)) for number in self.shortlist), Decimal(0))


class Correction(NamedTuple):
    seal: Seal  # the version that it made
    moves: list[str]


def corrections_of(round: Round, up_to: int | None = None) -> list[Correction]:
    """Oldest first, as far as version `up_to`."""
    versions = [seal for seal in round.seals.defer("document", "texts") if not up_to or seal.version <= up_to]
    keys = [(seal.pk, seal.sha256) for seal in versions]
    pairs = list(map(_sealed_pair, keys, keys[1:]))
    titles = _titles(round, (standing for pair in pairs for standing in pair))
    return [Correction(seal, _moves(*pair, titles)) for seal, pair in zip(versions[1:], pairs, strict=True)]


def foresee(round: Round, flipped: Proposal | None = None, **details: Any) -> list[str]:
    """For a closed round that has been changed, and not yet sealed again. `flipped` is as in `tallying.count`."""
    if (seal := round.seals.last()) is None:
        return []
    before, after = _pair(json.loads(seal.document), seals.numbers_of(round, flipped))
    titles = _titles(round, (before, after)) | (
        {flipped.external_id: isolated(flipped.title)} if flipped else {}
    )
    moves = _moves(before, after, titles)
    return [*moves, *filter(None, [overrun(after.total, round)])]


def overrun(total: Decimal, round: Round) -> str:
    if not round.budget or total <= round.budget:
        return ""
    return _("The shortlist costs %(total)s. That is %(excess)s more than the budget of %(budget)s.") % {
        "total": money(total, round),
        "excess": money(total - round.budget, round),
        "budget": money(round.budget, round),
    }


@lru_cache(maxsize=256)
def _sealed_pair(before: tuple[int, str], after: tuple[int, str]) -> tuple[Standing, Standing]:
    """Each is a seal's id and SHA-256. No text is kept here, since it may be blacked out later."""
    documents = Seal.objects.values_list("document", flat=True)
    return _pair(json.loads(documents.get(pk=before[0])), json.loads(documents.get(pk=after[0])))


def _pair(before: Mapping[str, Any], after: Mapping[str, Any]) -> tuple[Standing, Standing]:
    chosen = {*_shortlist(before), *_shortlist(after)}

    def standing(document: Mapping[str, Any]) -> Standing:
        places, amounts = document["places"]["places"], document["amounts"]
        return Standing(
            _shortlist(document),
            {place["external_id"]: place["rank"] for place in places if place["external_id"] in chosen},
            {number: Decimal(cost) for number, cost in document["costs"].items() if number in chosen},
            Decimal(amounts["budget"]) if amounts["budget"] else None,
            amounts["currency"],
        )

    return standing(before), standing(after)


def _shortlist(document: Mapping[str, Any]) -> list[str]:
    return [place["external_id"] for place in document["places"]["places"] if place["shortlisted"]]


def _titles(round: Round, standings: Iterable[Standing]) -> dict[str, str]:
    """Today's, so that a blacked-out one does not return. A proposal that is gone goes by its number."""
    titles = {number: number for standing in standings for number in standing.shortlist}
    rows = round.proposals.public().values_list("external_id", "title")
    if len(titles) <= 1000:
        rows = rows.filter(external_id__in=list(titles))
    return titles | {number: isolated(title) for number, title in rows}


def _moves(before: Standing, after: Standing, titles: Mapping[str, str]) -> list[str]:
    return [*_of_places(before, after, titles), *_of_amounts(before, after, titles)]


def _of_places(before: Standing, after: Standing, titles: Mapping[str, str]) -> Iterator[str]:
    was_in, is_in = set(before.shortlist), set(after.shortlist)
    if was_in == is_in:
        yield _("The same proposals stay on the shortlist.")
    for number in dict.fromkeys(before.shortlist + after.shortlist):
        then, now = before.ranks.get(number), after.ranks.get(number)
        if number not in is_in and then == 1:
            text = _("“%(title)s” was the winner, in place 1. It leaves the shortlist.")
        elif number not in is_in:
            text = _("“%(title)s” was in place %(before)s. It leaves the shortlist.")
        elif number not in was_in and then is None:
            text = _("“%(title)s” joins the shortlist, in place %(after)s.")
        elif number not in was_in:
            text = _("“%(title)s” joins the shortlist: place %(before)s before, place %(after)s now.")
        elif now == 1 != then:
            text = _("“%(title)s” moves up from place %(before)s to place 1.")
        else:
            continue
        yield text % {"title": titles[number], "before": then, "after": now}


def _of_amounts(before: Standing, after: Standing, titles: Mapping[str, str]) -> Iterator[str]:
    of_one = _("Cost of “%(title)s”: %(before)s before, %(after)s now.")
    amounts = [
        (of_one, titles[number], before.costs.get(number), after.costs.get(number))
        for number in after.shortlist
        if before.costs.get(number) != after.costs.get(number)
    ]
    amounts += [
        (_("Cost of the whole shortlist: %(before)s before, %(after)s now."), "", before.total, after.total),
        (_("Budget: %(before)s before, %(after)s now."), "", before.budget, after.budget),
    ]
    for text, title, then, now in amounts:
        if before.money(then) != after.money(now):
            yield text % {"title": title, "before": before.money(then), "after": after.money(now)}
