"""How many supported a proposal, of how many. The seal holds these counts, except those of the drawn cards."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fairfeed_web.feed.jury import draws
from fairfeed_web.results.models import Seal
from fairfeed_web.results.result import Result
from ranking.estimated import Evidence, Group


class Share(NamedTuple):
    supports: int
    views: int

    @property
    def fraction(self) -> Fraction:
        return Fraction(self.supports, self.views or 1)

    def beats(self, other: "Share") -> bool:
        return bool(other.views) and self.fraction > other.fraction


def drawn_shares(result: Result) -> Mapping[str, Share] | None:
    """By external id. None unless today's ratings are those that this version was counted from."""
    if result.ranking.rule != "estimated" or result.seal is None or result.is_superseded:
        return None
    counted = _count(result.seal, result.seal.sha256)
    none = Share(0, 0), Share(0, 0)
    shares = {}
    for place in result.ranking.places:
        overall, shares[place.external_id] = counted.get(place.external_id, none)
        if overall != (place.supports, place.exposure):
            return None
    return shares


@lru_cache(maxsize=16)
def _count(seal: Seal, sha256: str) -> dict[str, tuple[Share, Share]]:
    """Each proposal's share of all its ratings, and of the drawn cards that count."""
    numbers = dict(seal.round.proposals.values_list("pk", "external_id"))
    indices = {pk: index for index, pk in enumerate(numbers)}
    rated = draws.groups(seal.round.citizens.all())
    groups = (Group(indices[group.proposal_id], *group[1:]) for group in rated)
    found = Evidence.of(groups, len(numbers), citizens=0)
    overall = map(Share, found.supports.tolist(), found.exposure.tolist())
    drawn = map(Share, found.drawn_supports.sum(axis=1).tolist(), found.drawn_views.sum(axis=1).tolist())
    return dict(zip(numbers.values(), zip(overall, drawn, strict=True), strict=True))
