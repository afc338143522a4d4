"""One figure of the paper beside ours, and the table of them all."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from simulation.paper.experiments import over_runs
from simulation.reporting.summary import Estimate
from simulation.reporting.tables import MISSING, WIDTH, Table, aligned

VERDICTS = {True: "yes", False: "no", None: "no range"}


class Published(NamedTuple):
    """A figure as the paper prints it, and the range in which ours agrees. Some have no range."""

    text: str
    form: str  # how to print ours
    accepted: tuple[float, float] | None = None


def near(value: float, margin: float) -> Published:
    return Published(
        f"{value:g}", ".3f" if value < 1 else ".2f" if value < 9 else ".1f", (value - margin, value + margin)
    )


def percent(value: float, points: float) -> Published:
    return Published(f"{value:g}%", ".1%", ((value - points) / 100, (value + points) / 100))


def within_double(value: float) -> Published:
    return Published(f"{value:g}", ".1f", (value / 2, value * 2))


class Comparison(NamedTuple):
    name: str
    paper: Published
    ours: Estimate
    note: str

    @property
    def agrees(self) -> bool | None:
        if self.paper.accepted is None or (mean := self.ours["mean"]) is None:
            return None
        return self.paper.accepted[0] <= mean <= self.paper.accepted[1]


def compare(name: str, paper: Published, values: Iterable[float], note: str = "") -> Comparison:
    return Comparison(name, paper, over_runs(values), note)


def as_data(sections: dict[str, list[Comparison]]) -> list[dict[str, Any]]:
    return [
        {
            "section": section,
            "name": figure.name,
            "paper": figure.paper.text,
            "accepted": figure.paper.accepted and [round(bound, 6) for bound in figure.paper.accepted],
            "ours": figure.ours,
            "agrees": figure.agrees,
            "note": figure.note,
        }
        for section, figures in sections.items()
        for figure in figures
    ]


def as_text(sections: dict[str, list[Comparison]]) -> str:
    everything = [figure for figures in sections.values() for figure in figures]
    notes = list(dict.fromkeys(figure.note for figure in everything if figure.note))
    rows, totals = [], []
    for section, figures in sections.items():
        rows += [["", "", "", ""], [section, "", "", ""], *(_row(figure, notes) for figure in figures)]
        if judged := [figure.agrees for figure in figures if figure.agrees is not None]:
            totals.append(f"{section}: {sum(judged)} of {len(judged)} agree.")
    table = aligned(Table(["Figure", "Paper", "Ours [95% interval]", "Agrees"], rows[1:]))
    footnotes = (
        textwrap.fill(f"({n}) {note}", WIDTH, subsequent_indent="    ") for n, note in enumerate(notes, 1)
    )
    return "\n\n".join([table, "\n".join(footnotes), "\n".join(totals)])


def _row(figure: Comparison, notes: Sequence[str]) -> list[str]:
    mean, low, high = (
        MISSING if (value := figure.ours[part]) is None else format(value, figure.paper.form)
        for part in ("mean", "low", "high")
    )
    mark = f" ({notes.index(figure.note) + 1})" if figure.note else ""
    return [f"  {figure.name}", figure.paper.text, f"{mean} [{low}, {high}]", VERDICTS[figure.agrees] + mark]
