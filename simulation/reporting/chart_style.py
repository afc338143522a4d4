"""The look of every chart. It uses no pyplot and no global settings, so that any thread may draw."""

import io
import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from simulation.reporting.summary import Estimate
from simulation.reporting.tables import cell

# Okabe and Ito's colours, with grey for their faint yellow. Markers and labels say the same again.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
MARKERS = "osD^vPX*"
INK, MUTED, GRID = "#1b1f24", "#57606a", "#e3e6ea"
INCHES_WIDE = 5.0  # narrow, so that the text is still legible when a phone shrinks the image


class ReportFile(NamedTuple):
    name: str
    title: str  # for a chart, its alternative text
    content: bytes


def panels(count: int, height: float, footnote: str) -> tuple[Figure, list[Axes]]:
    footnote = textwrap.fill(footnote, 66)
    margin = 0.4 + 0.15 * max(footnote.count("\n") - 1, 0)
    figure = Figure(figsize=(INCHES_WIDE, count * height + margin), dpi=180, layout="constrained")
    figure.get_layout_engine().set(h_pad=0.1, w_pad=0.12)  # type: ignore[union-attr, call-arg]
    figure.supxlabel(footnote, x=0.025, ha="left", size=9, color=MUTED, parse_math=False)
    column = list(figure.subplots(count, squeeze=False)[:, 0])
    for axes in column:
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.spines["bottom"].set_color(MUTED)
        axes.tick_params(length=0, labelsize=10.5, labelcolor=INK, pad=5)
        axes.set_axisbelow(True)
    return figure, column


def heading(axes: Axes, text: str) -> None:
    axes.set_title(textwrap.fill(text, 42), loc="left", size=12, weight="bold", color=INK, parse_math=False)


def bars(axes: Axes, title: str, estimates: Mapping[str, Estimate], colours: Sequence[str] = COLOURS) -> None:
    """A bar for each name, with its interval. The name stands above the bar, where a long one has room."""
    heading(axes, title)
    across = axes.get_yaxis_transform()
    for place, (name, estimate) in enumerate(estimates.items()):
        style: dict[str, Any] = {"transform": across, "size": 10.5, "color": INK, "parse_math": False}
        axes.text(0, place - 0.24, textwrap.fill(name, 44, max_lines=1, placeholder="…"), **style)
        axes.text(1, place - 0.24, cell({**estimate, "low": None}), ha="right", weight="bold", **style)
        axes.barh(place, _plotted(estimate["mean"]), height=0.3, color=colours[place % len(colours)])
        if (low := estimate["low"]) is not None and (high := estimate["high"]) is not None:
            axes.plot([low, high], [place, place], "|-", color=INK, linewidth=1.3, markersize=7)
    axes.set(yticks=[], ylim=(len(estimates) - 0.6, -0.75))
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def bars_height(count: int) -> float:
    return 0.8 + 0.45 * count


def lines(axes: Axes, title: str, xs: Sequence[Any], series: Mapping[str, Sequence[Estimate]]) -> None:
    """A line for each name, in the band of its interval. Names on the x axis get marks but no line."""
    heading(axes, title)
    named = isinstance(xs[0], str)
    for index, estimates in enumerate(series.values()):
        mean, low, high = ([_plotted(each[part]) for each in estimates] for part in ("mean", "low", "high"))
        style: dict[str, Any] = {"color": COLOURS[index], "marker": MARKERS[index], "markersize": 5}
        if named or len(xs) == 1:
            places = [place + 0.08 * (index - (len(series) - 1) / 2) for place in range(len(xs))]
            axes.plot(places, mean, linestyle="none", **style)
            axes.vlines(places, low, high, color=COLOURS[index])
            axes.set_xticks(range(len(xs)), [str(x).replace("_", "\n") for x in xs], parse_math=False)
            axes.set_xlim(-0.5, len(xs) - 0.5)
        else:
            axes.plot(xs, mean, linewidth=1.8, **style)
            axes.fill_between(xs, low, high, color=COLOURS[index], alpha=0.18, linewidth=0)
            whole = all(isinstance(x, int) for x in xs)
            axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
    axes.grid(axis="y", color=GRID)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="y", useOffset=False)


def legend(figure: Figure, axes: Axes, names: Sequence[str]) -> None:
    columns = 2 if max(map(len, names)) <= 20 else 1
    wrapped = [textwrap.fill(name, 44) for name in names]
    handles = axes.get_lines()[: len(names)]
    key = figure.legend(
        handles, wrapped, loc="outside upper left", ncols=columns, frameon=False, fontsize=10.5
    )
    for text in key.get_texts():
        text.set_parse_math(False)
    figure.set_figheight(figure.get_figheight() + 0.25 * math.ceil(len(names) / columns))


def png(name: str, title: str, figure: Figure) -> ReportFile:
    content = io.BytesIO()
    figure.savefig(content, format="png", metadata={"Software": None})
    return ReportFile(f"{name}.png", title, content.getvalue())


def _plotted(value: float | None) -> float:
    return math.nan if value is None else value
