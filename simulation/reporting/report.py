"""What a researcher takes away: charts, every run, the summary and the scenario that makes them again."""

import csv
import io
import json
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from simulation.elections.replay_terms import CAVEAT
from simulation.reporting import provenance
from simulation.reporting.chart_style import ReportFile
from simulation.reporting.charts import charts
from simulation.scenario import Scenario

__all__ = ["ReportFile", "json_bytes", "report_files", "write_report"]

FORMULA_SIGNS = ("=", "+", "-", "@")


def report_files(
    scenario: Scenario, rows: Sequence[Mapping[str, Any]], summary: Mapping[str, Any]
) -> list[ReportFile]:
    columns = ["policy", *scenario.sweep, "pool", "replication", *scenario.metrics]
    if scenario.is_replay:
        columns, rows = [*columns, "note"], [{**row, "note": CAVEAT} for row in rows]
    columns, rows = [*columns, *provenance.COLUMNS], provenance.stamped(scenario, rows)
    return [
        *charts(scenario, summary),
        ReportFile("runs.csv", "A row for each run", _csv_bytes(columns, rows)),
        ReportFile("summary.json", "Means, intervals and paired differences", json_bytes(summary)),
        ReportFile("scenario.toml", "The scenario, to run again", scenario.to_toml().encode()),
    ]


def write_report(folder: Path | str, files: Iterable[ReportFile]) -> None:
    """All are written before any is moved into place, so a full disk leaves an earlier report whole."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as staging:
        for file in files:
            Path(staging, file.name).write_bytes(file.content)
        for path in list(Path(staging).iterdir()):
            path.replace(folder / path.name)


def json_bytes(data: object) -> bytes:
    return json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def _csv_bytes(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_inert(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the byte-order mark to read accents


def _inert(value: object) -> object:
    """A spreadsheet would run text that starts like a formula. Negative numbers stay numbers."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(FORMULA_SIGNS) else value
