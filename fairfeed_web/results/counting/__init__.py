"""Where the shortlist is decided: `tallying` reads the ratings, and `_deciding` ranks them."""

from fairfeed_web.results.counting._deciding import Entry, FeedRow, Interval, Jury, Place, Ranking, rank
from ranking.lots import public_lot as lot

__all__ = ["Entry", "FeedRow", "Interval", "Jury", "Place", "Ranking", "lot", "rank"]
