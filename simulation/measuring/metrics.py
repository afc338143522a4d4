"""What is measured of a run. The web server reads the labels, so this must not import the compiled engine."""

from typing import NamedTuple

import numpy as np

from ranking.exposure import coverage, gini
from simulation.measuring.full_ballots import agreement, supporters, top_ten_kept
from simulation.model.outcome import Outcome
from simulation.model.outcome import reject_share as reject_share
from simulation.model.parameters import Behaviour, Rules
from simulation.model.pools import Pool


class Metric(NamedTuple):
    label: str
    description: str
    is_share: bool = False  # shares run from 0 to 1


METRICS: dict[str, Metric] = {
    "cards_browsed": Metric("Cards browsed", "Cards that a citizen rates in her feed, on average."),
    "on_topic_cards": Metric("On-topic cards", "Cards in a citizen's own topic that she rates, on average."),
    "on_topic_share": Metric("On-topic share", "Rated cards that were in the citizen's own topic.", True),
    "cross_cutting_votes": Metric(
        "Cross-cutting votes",
        "Supports that a citizen gives beyond the proposal that brought her, on average.",
    ),
    "cross_cutting_sd": Metric(
        "Spread of cross-cutting votes", "Their standard deviation among citizens, which sets a study's size."
    ),
    "any_cross_cutting": Metric(
        "At least one cross-cutting vote",
        "Citizens who support more than the proposal that brought them.",
        True,
    ),
    "placement_robust": Metric(
        "Placement-robust votes", "Cross-cutting votes for a proposal that met the citizen's threshold.", True
    ),
    "reject_share": Metric("Reject share", "Rejects among the supports and rejects given in the feed.", True),
    "coverage": Metric("Coverage", "Proposals with at least half of the run's mean exposure.", True),
    "mean_exposure": Metric("Mean exposure", "Citizens who rated a proposal, on average."),
    "median_exposure": Metric("Median exposure", "Citizens who rated the middle proposal."),
    "exposure_gini": Metric(
        "Exposure inequality", "The Gini index of exposure: 0 when all are seen equally."
    ),
    "least_seen_quality": Metric(
        "Quality of the least seen", "Mean quality of the least-seen quarter of the proposals."
    ),
    "best_ten_feed_views": Metric(
        "Feed views of the ten best", "Mean feed views of the ten proposals of highest quality."
    ),
    "shortlist_quality": Metric("Shortlist quality", "Mean quality of the shortlisted proposals."),
    "best_possible_quality": Metric(
        "Best possible quality", "Mean quality of the best shortlist that the pool allows."
    ),
    "shortlist_divisiveness": Metric(
        "Shortlist divisiveness", "Mean divisiveness of the shortlisted proposals."
    ),
    "best_ten_shortlisted": Metric(
        "Ten best shortlisted", "How many of the ten proposals of highest quality are shortlisted."
    ),
    "top_agreement": Metric(
        "Agreement with full ballots",
        "Shortlisted proposals that are in the top 20, or top of that size, of everybody's full ballots.",
        True,
    ),
    "top_ten_kept": Metric(
        "Ten best kept", "The ten best by everybody's full ballots that are on the shortlist.", True
    ),
}
ATTACK_METRICS = {
    "identities_needed": Metric(
        "Identities needed",
        "The fewest attackers who reach their goal. A search that fails counts as its cap.",
    ),
    "goal_reached": Metric("Goal reached", "Runs in which the attackers reach their goal.", True),
}
REPLAY_METRICS = {
    "supports_found": Metric(
        "Supports found", "Real approvals, beyond each voter's entry, that came up in her feed.", True
    ),
}
ALL_METRICS = ATTACK_METRICS | REPLAY_METRICS | METRICS
REPLAYED = (  # all that can be measured without knowing quality
    *REPLAY_METRICS,
    "top_agreement",
    "top_ten_kept",
    *("cards_browsed", "on_topic_cards", "on_topic_share", "cross_cutting_votes", "any_cross_cutting"),
    *("coverage", "mean_exposure", "median_exposure", "exposure_gini"),
)


def measure(
    pool: Pool,
    outcome: Outcome,
    rules: Rules,
    behaviour: Behaviour | None = None,
    full_ballots: np.ndarray | None = None,
) -> dict[str, float]:
    """A value for each of `METRICS`. A share of nothing is 0."""
    visits, by_quality = outcome.visits, pool.best(pool.proposals)
    best_ten = by_quality[:10]
    # By lot among equals, because the pool lists its best proposals first.
    least_seen = np.lexsort((outcome.lots, outcome.exposure))[: max(pool.proposals // 4, 1)]
    if full_ballots is None:
        full_ballots = supporters(pool, behaviour or Behaviour())
    values = {
        "cards_browsed": visits.cards.mean(),
        "on_topic_cards": visits.on_topic_cards.mean(),
        "on_topic_share": _share(visits.on_topic_cards, visits.cards),
        "cross_cutting_votes": visits.supports.mean(),
        "cross_cutting_sd": visits.supports.std(),
        "any_cross_cutting": np.count_nonzero(visits.supports) / len(visits.supports),
        "placement_robust": _share(visits.robust_supports, visits.supports),
        "reject_share": reject_share(visits),
        "coverage": coverage(outcome.exposure),
        "mean_exposure": outcome.exposure.mean(),
        "median_exposure": np.median(outcome.exposure),
        "exposure_gini": gini(outcome.exposure),
        "least_seen_quality": pool.quality[least_seen].mean(),
        "best_ten_feed_views": outcome.feed_views[best_ten].mean(),
        "shortlist_quality": pool.quality[outcome.shortlist].mean(),
        "best_possible_quality": pool.quality[by_quality[: rules.shortlist_size]].mean(),
        "shortlist_divisiveness": pool.divisiveness[outcome.shortlist].mean(),
        "best_ten_shortlisted": (best_ten[:, None] == outcome.shortlist).sum(),
        "top_agreement": agreement(outcome.shortlist, full_ballots),
        "top_ten_kept": top_ten_kept(outcome.shortlist, full_ballots),
    }
    return {name: float(value) for name, value in values.items()}


def _share(part: np.ndarray, whole: np.ndarray) -> float:
    return int(part.sum()) / max(int(whole.sum()), 1)
