"""Every simulated figure of the paper (Hausladen 2026, doi:10.1145/3794786.3830735), in its order."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from simulation.model.parameters import Population
from simulation.model.pools import paper_pool
from simulation.paper import attacks
from simulation.paper.comparison import Comparison, Published, compare, near, percent, within_double
from simulation.paper.experiments import Results, Runs

FAIRFEED, RANDOM, NEWEST, COMMENTED = "FairFeed", "Random", "Newest", "Most commented"
BASELINES = (RANDOM, NEWEST, COMMENTED)
NO_GATE, D21 = "No gate", "D21"

GATE_NOTE = (
    "The paper's figures come from a reject that is always open. Under D21 a citizen who has supported "
    "only her entry proposal cannot reject, so fewer rejects are cast and they do less."
)
VERY_DIVISIVE = 0.6
DIVISIVE_NOTE = (
    f"Shortlisted proposals with divisiveness above {VERY_DIVISIVE}. The paper calls both calibrated, "
    "but the one that drops off is an ordinary drawn proposal."
)
GRID_NOTE = "The paper searched a coarse grid of identities. Here every number is tried."
CORRELATION_NOTE = (
    "The paper names neither the feed, nor how it paired quality with reach, nor the base of its +22%. "
    "Ours: FairFeed, a Gaussian copula, and both likely bases."
)


def figures(results: Results) -> dict[str, list[Comparison]]:
    return {
        "Discovery and exposure (Figure 2a, 2b)": [*_discovery(results), *_exposure(results)],
        "Cross-cutting votes (Figure 2c)": list(_votes(results)),
        "Shortlist without rejects (Figure 2d)": list(_shortlist(results)),
        "Rejects with no gate, as published": list(_rejects(results, NO_GATE)),
        "Rejects with the live D21 gate": list(_rejects(results, D21)),
        "Quality–reach correlation": list(_correlation(results)),
    }


def _discovery(results: Results) -> Iterator[Comparison]:
    cards = {feed: results["discovery", feed].metric("cards_browsed") for feed in (FAIRFEED, *BASELINES)}
    yield compare("Cards browsed, FairFeed", near(5.2, 0.25), cards[FAIRFEED])
    best = max(BASELINES, key=lambda feed: cards[feed].mean())
    yield compare("Cards browsed, best baseline", near(3.8, 0.25), cards[best])
    for feed in BASELINES:
        on_topic = results["discovery", feed].metric("on_topic_cards")
        yield compare(f"On-topic cards, {feed}", near(0.3, 0.1), on_topic)


def _exposure(results: Results) -> Iterator[Comparison]:
    fair_share = results["discovery", FAIRFEED].metric("mean_exposure")

    def reaching(feed: str, part: float) -> NDArray[np.float64]:
        """Every feed is held to FairFeed's mean, unlike in the metric `coverage`."""
        return np.asarray(np.mean(results["discovery", feed].exposure >= part * fair_share[:, None], axis=1))

    yield compare("Mean views, FairFeed", near(97, 3), fair_share)
    for feed in (NEWEST, COMMENTED):
        yield compare(
            f"Median views, {feed}", near(9, 1), results["discovery", feed].metric("median_exposure")
        )
    few = Published("7–8%", ".1%", (0.04, 0.11))
    for feed, paper in {
        FAIRFEED: percent(100, 3),
        RANDOM: percent(98, 3),
        NEWEST: few,
        COMMENTED: few,
    }.items():
        yield compare(f"Half of FairFeed's mean, {feed}", paper, reaching(feed, 0.5))
    for feed, paper in {FAIRFEED: percent(39, 4), RANDOM: percent(5, 4)}.items():
        yield compare(f"FairFeed's mean or more, {feed}", paper, reaching(feed, 1))


def _votes(results: Results) -> Iterator[Comparison]:
    published = {
        ("On-topic share", "on_topic_share"): {FAIRFEED: Published("99.5%", ".1%")},
        ("Votes per citizen", "cross_cutting_votes"): {FAIRFEED: near(1.4, 0.08)}
        | dict.fromkeys(BASELINES, near(0.7, 0.08)),
        ("At least one", "any_cross_cutting"): {FAIRFEED: percent(67, 3)}
        | dict.fromkeys(BASELINES, percent(44, 3)),
        ("Placement-robust", "placement_robust"): {FAIRFEED: percent(35, 4), COMMENTED: percent(12, 4)},
    }
    for (name, metric), by_feed in published.items():
        for feed, paper in by_feed.items():
            yield compare(f"{name}, {feed}", paper, results["cross_cutting", feed].metric(metric))


def _shortlist(results: Results) -> Iterator[Comparison]:
    for policy, value in {COMMENTED: 0.35, f"{COMMENTED}, flooded": 0.27, FAIRFEED: 0.41}.items():
        quality = results["comment_flood", policy].metric("shortlist_quality")
        yield compare(f"Quality, {policy}", near(value, 0.025), quality)


def _rejects(results: Results, gate: str) -> Iterator[Comparison]:
    note = GATE_NOTE if gate == D21 else ""
    without = results["reject_rate", gate, 0.0]
    for rate, quality, gain, divisiveness in ((0.1, 0.48, "+18%", -21), (0.3, 0.54, "+32%", -35)):
        runs = results["reject_rate", gate, rate]
        yield compare(f"Quality at rate {rate}", near(quality, 0.025), runs.metric("shortlist_quality"), note)
        yield compare("  its gain", Published(gain, "+.1%"), _change(runs, without, "shortlist_quality"))
        fall = _change(runs, without, "shortlist_divisiveness")
        yield compare("  change in divisiveness", percent(divisiveness, 6), fall, note)

    runs, pool = results["reject_rate", gate, 0.1], paper_pool(Population())
    for rate, paper, each in ((0, "2", without), (0.1, "1", runs)):
        count = (pool.divisiveness[each.shortlist] > VERY_DIVISIVE).sum(axis=1)
        yield compare(f"Very divisive places at rate {rate}", Published(paper, ".1f"), count, DIVISIVE_NOTE)

    tallies = list(attacks.tallies(runs))
    for name, value, with_rejects in (
        ("to seat a weak proposal", 36, False),
        ("to seat it, with rejects", 25, True),
    ):
        costs = (
            attacks.identities_to_seat(tally, pool.quality, with_rejects=with_rejects) for tally in tallies
        )
        yield compare(f"Identities {name}", within_double(value), costs)
    halves = map(attacks.identities_to_displace_half, tallies)
    yield compare("Identities to displace half", within_double(75), halves, GRID_NOTE)
    moved = (attacks.displaced(tally, 20) for tally in tallies)
    yield compare("Places that 20 identities move", Published("a few", ".1f"), moved)


def _correlation(results: Results) -> Iterator[Comparison]:
    for correlation, paper in ((0.0, "0.31"), (0.3, "not given"), (0.6, "0.28")):
        quality = results["correlation", FAIRFEED, correlation].metric("least_seen_quality")
        yield compare(
            f"Quality of the least seen at {correlation}", Published(paper, ".3f"), quality, CORRELATION_NOTE
        )
    independent, correlated = (results["correlation", FAIRFEED, value] for value in (0.0, 0.3))
    rejecting = results["correlation", "Rejects, no gate", 0.3]
    for name, runs, base in (
        ("over correlation 0", correlated, independent),
        ("from rejects", rejecting, correlated),
    ):
        gain = _change(runs, base, "shortlist_quality")
        yield compare(f"Shortlist gain at 0.3, {name}", Published("+22%", "+.1%"), gain, CORRELATION_NOTE)


def _change(runs: Runs, base: Runs, metric: str) -> NDArray[np.float64]:
    """Relative, and paired: each run against the one with its seed."""
    return runs.metric(metric) / base.metric(metric) - 1
