"""What came of each proposal, as the pages of a closed round tell it."""

import json
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed.models import Value
from fairfeed_web.results.counting import Place
from fairfeed_web.results.result import Result


class Row(NamedTuple):
    place: Place
    proposal_id: int | None
    cost: Decimal | None
    district: str


@dataclass
class Outcome:
    result: Result
    citizen: Citizen | None

    @cached_property
    def places(self) -> dict[str, Place]:
        return {place.external_id: place for place in self.result.ranking.places}

    @cached_property
    def supported(self) -> list[str]:
        hers = self.citizen.ratings.filter(value=Value.SUPPORT) if self.citizen else None
        return [] if hers is None else list(hers.values_list("proposal__external_id", flat=True))

    @property
    def hits(self) -> int:
        return sum(number in self.places and self.places[number].shortlisted for number in self.supported)


def total_cost(rows: list[Row]) -> Decimal:
    return sum((row.cost or Decimal(0) for row in rows), Decimal(0))


def rows_of(result: Result, places: list[Place]) -> list[Row]:
    """With the cost and district that this version of the result knew."""
    listed = result.round.proposals.public()
    if len(places) <= 1000:
        listed = listed.filter(external_id__in=[place.external_id for place in places])
    now = {number: rest for number, *rest in listed.values_list("external_id", "pk", "cost", "district")}
    rows = [Row(place, *now.get(place.external_id, (None, None, ""))) for place in places]
    if not (result.is_superseded and result.seal):
        return rows
    costs, texts = json.loads(result.seal.document)["costs"], result.seal.texts
    return [
        row._replace(
            cost=Decimal(costs[number]) if number in costs else None,
            district=texts[number][1]["district"] if number in texts else "",
        )
        for row in rows
        for number in [row.place.external_id]
    ]
