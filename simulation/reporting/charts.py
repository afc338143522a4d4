"""A scenario's charts: bars for policies, or lines along a sweep."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from simulation.reporting import chart_style, provenance
from simulation.reporting.chart_style import ReportFile
from simulation.reporting.tables import cell, label
from simulation.scenario import Scenario

# Each chart has two panels, which is what fits a phone's screen.
CHARTS = {
    "support": {
        "cross_cutting_votes": "Cross-cutting votes per citizen",
        "any_cross_cutting": "Share of citizens who cast any",
    },
    "exposure": {
        "coverage": "Share of proposals above the floor",
        "median_exposure": "Exposure of the median proposal",
    },
    "shortlist": {
        "shortlist_quality": "Quality of the shortlist",
        "shortlist_divisiveness": "Divisiveness of the shortlist",
    },
    "kept": {
        "top_ten_kept": "Ten best kept, by full ballots",
        "top_agreement": "Agreement with full ballots",
    },
    "discovery": {
        "on_topic_cards": "On-topic cards per citizen",
        "best_ten_feed_views": "Feed views of each of the ten best",
    },
}
ATTACK_CHART = {
    "identities_needed": "Identities needed, up to the cap",
    "goal_reached": "Share of runs that reach the goal",
}
REPLAY_CHART = {
    "supports_found": "Share of real supports found",
    "top_agreement": "Agreement with full ballots",
}


def charts(scenario: Scenario, summary: Mapping[str, Any]) -> list[ReportFile]:
    """Those whose metrics the scenario measures."""
    footnote = " ".join([summary["intervals"], *summary["notes"], *provenance.in_words(summary)])
    return [
        _along_sweep(name, titles, footnote, scenario, summary)
        if scenario.sweep
        else _by_policy(name, titles, footnote, summary)
        for name, titles in {"attack": ATTACK_CHART, "replay": REPLAY_CHART, **CHARTS}.items()
        if titles.keys() <= set(scenario.metrics)
    ]


def _by_policy(name: str, titles: Mapping[str, str], footnote: str, summary: Mapping[str, Any]) -> ReportFile:
    policies = summary["policies"]
    figure, column = chart_style.panels(len(titles), chart_style.bars_height(len(policies)), footnote)
    sentences = []
    for axes, (metric, title) in zip(column, titles.items(), strict=True):
        estimates = {policy["name"]: policy["metrics"][metric] for policy in policies}
        chart_style.bars(axes, title, estimates)
        means = ", ".join(f"{policy} {cell(each | {'low': None})}" for policy, each in estimates.items())
        sentences.append(f"{title}: {means}.")
    return chart_style.png(name, " ".join(sentences), figure)


def _along_sweep(
    name: str, titles: Mapping[str, str], footnote: str, scenario: Scenario, summary: Mapping[str, Any]
) -> ReportFile:
    sweep = scenario.sweep
    along = max(
        sweep, key=lambda key: (len(sweep[key]) > 1, not isinstance(sweep[key][0], str), len(sweep[key]))
    )
    series = defaultdict(list)
    for entry in sorted(summary["policies"], key=lambda entry: entry["sweep"][along]):
        others = [f"{label(key).lower()} {value}" for key, value in entry["sweep"].items() if key != along]
        series[", ".join([entry["name"], *others])].append(entry["metrics"])

    room = len(chart_style.COLOURS)
    shown = list(series)[:room]
    left_out = f" The first {room} of {len(series)} lines; the table has all." if len(series) > room else ""
    figure, column = chart_style.panels(len(titles), 2.7, footnote + left_out)
    for axes, (metric, title) in zip(column, titles.items(), strict=True):
        estimates = {line: [metrics[metric] for metrics in series[line]] for line in shown}
        chart_style.lines(axes, title, sorted(sweep[along]), estimates)
        axes.set_xlabel(label(along), size=10.5, color=chart_style.MUTED)
    chart_style.legend(figure, column[0], shown)
    first, second = titles.values()
    return chart_style.png(
        name, f"{first}, and {second.lower()}, by {label(along).lower()} for each policy.", figure
    )
