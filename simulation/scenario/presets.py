"""The scenarios that come with FairFeed."""

from pathlib import Path

from simulation.scenario import Scenario, parse_toml

FOLDER = Path(__file__).parents[1] / "scenarios"
FIRST, REPLAY = "quick", "replay"


def presets() -> dict[str, Scenario]:
    """By file name, with the quick comparison first."""
    paths = sorted(FOLDER.glob("*.toml"), key=lambda path: (path.stem != FIRST, path.stem))
    return {path.stem: parse_toml(path.read_bytes()) for path in paths}
