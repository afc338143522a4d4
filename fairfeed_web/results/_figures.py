"""A place as people read it, the same on every page, sheet and command. It needs no database."""

from decimal import ROUND_HALF_UP, Decimal

from fairfeed_web.results.counting import Place, Ranking

# As `floatformat` takes them: a negative number leaves the decimals off a whole number.
DECIMALS = {"estimated": 1, "adjusted": 2, "net": -2}


def points(place: Place, rule: str) -> Decimal:
    """It has exactly the decimals that are to be shown."""
    exact, decimals = Decimal(str(getattr(place, rule))), DECIMALS[rule]
    if decimals < 0 and exact == int(exact):
        return Decimal(int(exact))
    return exact.quantize(Decimal(10) ** -abs(decimals), ROUND_HALF_UP)


def decimals_of(number: Decimal) -> int:
    return len(str(number).partition(".")[2])


def deciding_ties(ranking: Ranking) -> dict[str, str]:
    """For each proposal in a tie across the edge of the shortlist, what settled its side: "supports" or "lot"."""
    if ranking.decided_by == "score" or not (shortlist := ranking.shortlist):
        return {}
    last = shortlist[-1]
    return {
        place.external_id: ranking.decided_by if place.supports == last.supports else "supports"
        for place in ranking.places
        if place.tie and getattr(place, ranking.rule) == getattr(last, ranking.rule)
    }
