import csv
import io
import json

import pytest
from PIL import Image

from simulation.playing.runner import run_locally
from simulation.reporting.report import ReportFile, report_files, write_report
from simulation.reporting.summary import summarise
from simulation.scenario import parse, parse_toml

SMALL = {
    "pool": "synthetic",
    "citizens": 60,
    "proposals": 30,
    "replications": 2,
    "policies": [{"name": "=1+1"}, {"name": r"_Größe $\broken{$", "feed": "random"}],
}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"sweep": {"quality_reach_correlation": [0.5, -0.5, 0], "gate": ["d21", "none"]}},
        {"replications": 1, "sweep": {"gate": ["d21", "none"]}},
    ],
    ids=["bars", "lines", "single runs by name"],
)
def test_a_report_has_charts_and_data_in_which_names_stay_text(changes):
    scenario = parse(SMALL | changes)
    rows = run_locally(scenario)
    summary = summarise(scenario, rows)
    files = {file.name: file.content for file in report_files(scenario, rows, summary)}

    assert parse_toml(files.pop("scenario.toml")) == scenario
    assert json.loads(files.pop("summary.json")) == summary
    text = files.pop("runs.csv").decode()
    assert text.startswith("\ufeffpolicy,")
    written = list(csv.DictReader(io.StringIO(text[1:])))
    assert [row["policy"] for row in written[:2]] == ["'=1+1", r"_Größe $\broken{$"]
    assert [float(row["exposure_gini"]) for row in written] == [row["exposure_gini"] for row in rows]
    assert "'-0.5" not in text
    assert [Image.open(io.BytesIO(content)).format for content in files.values()] == ["PNG"] * 5


def test_a_failed_write_leaves_the_earlier_report_whole(tmp_path):
    def failing():
        yield ReportFile("runs.csv", "", b"new")
        raise OSError("disk full")

    folder = tmp_path / "new" / "report"
    write_report(folder, [ReportFile("runs.csv", "", b"old")])
    with pytest.raises(OSError, match="disk full"):
        write_report(folder, failing())
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {"runs.csv": b"old"}
