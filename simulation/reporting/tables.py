"""A summary as tables of formatted cells, for a page or a terminal."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from simulation.measuring.metrics import ALL_METRICS
from simulation.reporting import power, provenance

WIDTH = 100
HEADING = 40  # longer names of columns take several lines
GAP = "  "
MISSING = "n/a"


class Table(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def metric_table(summary: Mapping[str, Any]) -> Table:
    """A row for each metric and sweep point; a column for each swept parameter, then for each policy."""
    return _table(summary["policies"], signed=False)


def difference_table(summary: Mapping[str, Any]) -> Table:
    """The same for each policy minus the first. It has no rows when there is only one policy."""
    return _table(summary["differences"], signed=True)


def as_text(summary: Mapping[str, Any]) -> str:
    keys = 1 + len(summary["policies"][0]["sweep"])
    preface = [*summary.get("notes", []), summary["intervals"]]
    parts = ["\n".join(textwrap.fill(line, WIDTH) for line in preface), aligned(metric_table(summary), keys)]
    if summary["differences"]:
        parts += [
            "Paired differences, on the same pools and seeds.",
            aligned(difference_table(summary), keys),
        ]
    parts += (
        ["\n".join(textwrap.fill(line, WIDTH) for line in closing)]
        if (closing := closing_notes(summary))
        else []
    )
    return "\n\n".join(parts)


def closing_notes(summary: Mapping[str, Any]) -> list[str]:
    return [*power.in_words(summary), *provenance.in_words(summary)]


def aligned(table: Table, keys: int = 1) -> str:
    """Columns that do not fit the terminal go into a further block, which repeats the first `keys`."""
    header = list(zip_longest(*(textwrap.wrap(name, HEADING) for name in table.header), fillvalue=""))
    columns = list(zip(*header, *table.rows, strict=True))
    widths = [max(map(len, column)) for column in columns]
    blocks = [list(range(keys))]
    for index in range(keys, len(columns)):
        if len(blocks[-1]) > keys and sum(widths[i] + len(GAP) for i in blocks[-1]) + widths[index] > WIDTH:
            blocks.append(list(range(keys)))
        blocks[-1].append(index)
    lines = [*header, ["-" * width for width in widths], *table.rows]
    return "\n\n".join(
        "\n".join(GAP.join(line[i].ljust(widths[i]) for i in block).rstrip() for line in lines)
        for block in blocks
    )


def cell(estimate: Mapping[str, float | None], signed: bool = False) -> str:
    """The mean, then the interval in brackets, with fewer decimals for larger numbers."""
    mean, low, high = estimate["mean"], estimate["low"], estimate["high"]
    if mean is None:
        return MISSING
    decimals = 3 if abs(mean) < 1 else 2 if abs(mean) < 20 else 1
    form = f"{'+' if signed else ''}z.{decimals}f"
    return f"{mean:{form}}" if low is None else f"{mean:{form}} [{low:{form}}, {high:{form}}]"


def label(key: str) -> str:
    words = re.sub(r"[_.]", " ", key)
    return re.sub(r"\b(cross|on|off) (?=cutting|topic)", r"\1-", words).capitalize()


def _marked(metrics: Mapping[str, Any], name: str, signed: bool) -> str:
    capped = name == "identities_needed" and not signed and metrics["goal_reached"]["min"] == 0
    return ("≥ " if capped and metrics[name]["mean"] is not None else "") + cell(metrics[name], signed)


def _table(entries: Sequence[Mapping[str, Any]], signed: bool) -> Table:
    if not entries:
        return Table([], [])
    points = [(point, list(group)) for point, group in groupby(entries, lambda entry: entry["sweep"])]
    swept, columns = points[0]
    names = [f"{entry['name']} − {entry['baseline']}" if signed else entry["name"] for entry in columns]
    rows = [
        [
            ALL_METRICS[metric].label,
            *map(str, point.values()),
            *(_marked(entry["metrics"], metric, signed) for entry in group),
        ]
        for metric in ALL_METRICS
        if metric in entries[0]["metrics"]  # a stored summary may be older than a metric
        for point, group in points
    ]
    return Table(["Metric", *map(label, swept), *names], rows)
