"""The simulation from Python. docs/simulation.md has an example."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simulation.reporting import provenance
from simulation.reporting.summary import summarise
from simulation.reporting.tables import as_text
from simulation.scenario import Scenario, files, parse

if TYPE_CHECKING:
    from simulation.reporting.chart_style import ReportFile

__all__ = ["Results", "build", "load", "run"]


@dataclass(frozen=True, repr=False)
class Results:
    scenario: Scenario
    rows: list[dict[str, Any]]  # one for each run, as `pandas.DataFrame` takes them

    def __repr__(self) -> str:
        return as_text(self.summary)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """As `fairfeed simulate --json` prints it."""
        return summarise(self.scenario, self.rows)

    def charts(self) -> "list[ReportFile]":
        """Each has a `name`, a `title` that describes it, and its PNG as `content`."""
        from simulation.reporting.charts import charts

        return charts(self.scenario, self.summary)

    def save(self, folder: Path | str) -> None:
        """The charts, the rows, the summary and the scenario."""
        from simulation.reporting.report import report_files, write_report

        write_report(folder, report_files(self.scenario, self.rows, self.summary))


def build(*policies: str | dict[str, Any], **keys: Any) -> Scenario:
    """A policy is a feed rule's name, or a table as in a scenario file. `keys` are that file's other keys."""
    return parse({"policies": [{"feed": one} if isinstance(one, str) else one for one in policies], **keys})


def load(name: Path | str, election: Path | str | None = None) -> Scenario:
    """A scenario file or a preset. `election` is a Pabulib file to replay."""
    return files.load(str(name), Path(election) if election else None)


def run(scenario: Scenario, workers: int = 1) -> Results:
    from simulation.playing.runner import run_locally

    return Results(scenario, provenance.stamped(scenario, run_locally(scenario, workers)))
