"""The four panels of the paper's Figure 2 and its reject-rate sweep, drawn from our runs."""

import numpy as np

from simulation.paper.experiments import Results, over_runs
from simulation.paper.figures import BASELINES, COMMENTED, D21, FAIRFEED, NO_GATE
from simulation.reporting import chart_style
from simulation.reporting.chart_style import COLOURS, ReportFile

BLUE, ORANGE, GREEN, PINK = COLOURS[:4]
FEED_COLOURS = dict(zip((*BASELINES, FAIRFEED), (BLUE, PINK, ORANGE, GREEN), strict=True))


def charts(results: Results) -> list[ReportFile]:
    runs = len(results["discovery", FAIRFEED].rows)
    footnote = f"Means with 95% intervals over {runs} runs on the paper's pool."
    browsing = {"cards_browsed": "Cards browsed per citizen", "on_topic_cards": "On-topic cards per citizen"}
    votes = {
        "cross_cutting_votes": "Cross-cutting votes per citizen",
        "any_cross_cutting": "Share of citizens who cast any",
    }
    return [
        _by_feed("figure-2a", results, "discovery", browsing, footnote),
        _exposure(results, footnote),
        _by_feed("figure-2c", results, "cross_cutting", votes, footnote),
        _shortlist(results, footnote),
        _sweep(results, footnote),
    ]


def _by_feed(
    name: str, results: Results, experiment: str, titles: dict[str, str], footnote: str
) -> ReportFile:
    figure, column = chart_style.panels(len(titles), chart_style.bars_height(len(FEED_COLOURS)), footnote)
    for axes, (metric, title) in zip(column, titles.items(), strict=True):
        estimates = {feed: over_runs(results[experiment, feed].metric(metric)) for feed in FEED_COLOURS}
        chart_style.bars(axes, title, estimates, list(FEED_COLOURS.values()))
    return chart_style.png(name, f"{'. '.join(titles.values())}. A bar for each feed.", figure)


def _exposure(results: Results, footnote: str) -> ReportFile:
    title = "Views of each proposal, most seen first"
    figure, (axes,) = chart_style.panels(1, 4.4, footnote)
    chart_style.heading(axes, title)
    for (feed, colour), dashes in zip(FEED_COLOURS.items(), ("--", "-.", ":", "-"), strict=True):
        ranked = -np.sort(-results["discovery", feed].exposure, axis=1)
        estimates = [over_runs(views) for views in ranked.T]
        mean, low, high = (
            np.array([each[part] for each in estimates], float) for part in ("mean", "low", "high")
        )
        ranks = np.arange(1, len(mean) + 1)
        axes.plot(ranks, mean, color=colour, linestyle=dashes, linewidth=2)
        axes.fill_between(ranks, low, high, color=colour, alpha=0.18, linewidth=0)
    chart_style.legend(figure, axes, list(FEED_COLOURS))
    floor = float(results["discovery", FAIRFEED].metric("mean_exposure").mean()) / 2
    axes.axhline(floor, color=chart_style.INK, linewidth=0.8)
    axes.text(
        len(ranks) / 2, floor * 0.92, f"FairFeed's floor: {floor:.0f} views", ha="center", va="top", size=10.5
    )
    axes.set_yscale("log")
    axes.minorticks_off()
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.grid(axis="y", color=chart_style.GRID)
    axes.set_xlabel("Rank of the proposal", size=10.5, color=chart_style.MUTED)
    return chart_style.png("figure-2b", f"{title}, with a line for each feed.", figure)


def _shortlist(results: Results, footnote: str) -> ReportFile:
    title = "Quality of the top 20"
    policies = {
        name: results["comment_flood", name] for name in (f"{COMMENTED}, flooded", COMMENTED, FAIRFEED)
    }
    for rate in (0.1, 0.3):
        policies[f"FairFeed, reject rate {rate}, D21"] = results["reject_rate", D21, rate]
        policies[f"FairFeed, reject rate {rate}, no gate"] = results["reject_rate", NO_GATE, rate]
    figure, (axes,) = chart_style.panels(1, chart_style.bars_height(len(policies)), footnote)
    estimates = {name: over_runs(runs.metric("shortlist_quality")) for name, runs in policies.items()}
    chart_style.bars(axes, title, estimates, [ORANGE] * 2 + [GREEN] * 5)
    return chart_style.png("figure-2d", f"{title}, with a bar for each policy.", figure)


def _sweep(results: Results, footnote: str) -> ReportFile:
    rates = [key[2] for key in results if key[:2] == ("reject_rate", D21)]
    titles = {
        "shortlist_quality": "Quality of the top 20",
        "shortlist_divisiveness": "Divisiveness of the top 20",
    }
    figure, column = chart_style.panels(len(titles), 2.7, footnote)
    for axes, (metric, title) in zip(column, titles.items(), strict=True):
        series = {
            gate: [over_runs(results["reject_rate", gate, rate].metric(metric)) for rate in rates]
            for gate in (NO_GATE, D21)
        }
        chart_style.lines(axes, title, rates, series)
        axes.set_xlabel("Reject rate", size=10.5, color=chart_style.MUTED)
    chart_style.legend(figure, column[0], [NO_GATE, D21])
    return chart_style.png(
        "reject-rate", "Quality and divisiveness of the top 20 by reject rate and gate.", figure
    )
