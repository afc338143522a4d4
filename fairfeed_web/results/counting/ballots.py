"""Citizens' ratings, cut loose from the citizens."""

import hashlib
from itertools import groupby
from operator import itemgetter
from typing import Any

from fairfeed_web.feed.jury import draws
from fairfeed_web.feed.models import Rating
from fairfeed_web.feed.tallies import COLUMNS
from fairfeed_web.rounds.models import Round, ShortlistRule

Ballot = dict[str, Any]  # proposals' external ids, under "supports", "neutrals" and "rejects"


def published_ballots(round: Round) -> list[Ballot]:
    """Matches hint at her interests, so they are published only where the recount needs them."""
    rule = round.shortlist_rule
    return ballots_of(round, with_feed=rule != ShortlistRule.NET, with_draws=rule == ShortlistRule.ESTIMATED)


def ballots_of(round: Round, *, with_feed: bool = False, with_draws: bool = False) -> list[Ballot]:
    """Shuffled by a hash of their content, so that the order tells nothing that the ballots themselves do not."""
    ratings = Rating.objects.counted().filter(citizen__round=round).order_by("citizen_id")
    rows = ratings.values_list(
        "citizen", "proposal__external_id", "value", "position", "wanted", "proposal", "no_hint"
    ).iterator()
    ballots, drawn = [], draws.numbers(round.citizens.all()) if with_draws else {}
    for citizen, hers in groupby(rows, itemgetter(0)):
        ballot: Ballot = {name: [] for name in COLUMNS.values()}
        for _, external_id, value, position, wanted, proposal, no_hint in sorted(hers, key=itemgetter(1)):
            ballot[COLUMNS[value]].append(external_id)
            if with_feed and position is not None:
                ballot.setdefault("feed", {})[external_id] = position, wanted
            if (citizen, proposal) in drawn:
                ballot.setdefault("drawn", {})[external_id] = drawn[citizen, proposal]
            elif with_draws and no_hint:
                ballot.setdefault("no_hint", []).append(external_id)
        ballots.append(ballot)
    return sorted(ballots, key=lambda ballot: hashlib.sha256(repr(ballot).encode()).digest())
