"""Citizens' ratings, cut loose from the citizens."""

import hashlib
from itertools import groupby
from operator import itemgetter

from fairfeed_web.feed.models import Rating
from fairfeed_web.feed.tallies import COLUMNS
from fairfeed_web.rounds.models import Round

Ballot = dict[str, list[str]]  # proposals' external ids, under "supports", "neutrals" and "rejects"


def ballots_of(round: Round) -> list[Ballot]:
    """Shuffled by a hash of their content, so that the order tells nothing that the ballots themselves do not."""
    ratings = Rating.objects.counted().filter(citizen__round=round).order_by("citizen_id")
    rows = ratings.values_list("citizen", "proposal__external_id", "value").iterator()
    ballots = []
    for _, hers in groupby(rows, itemgetter(0)):
        ballot: Ballot = {name: [] for name in COLUMNS.values()}
        for _, external_id, value in sorted(hers):
            ballot[COLUMNS[value]].append(external_id)
        ballots.append(ballot)
    return sorted(ballots, key=lambda ballot: hashlib.sha256(repr(ballot).encode()).digest())
