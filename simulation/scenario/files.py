"""Scenarios on disk, for the command line. Nothing else in the package opens a path that a scenario names."""

from pathlib import Path

from simulation.elections.pabulib import MAX_FILE_BYTES
from simulation.scenario import MAX_BYTES, Scenario, ScenarioError, parse_toml
from simulation.scenario.presets import presets


def load(name: str, election: Path | None = None) -> Scenario:
    """A scenario file, or else a preset. `election` is a Pabulib file to replay in place of its pool."""
    path = Path(name)
    if not path.is_file() and name in presets():
        scenario = presets()[name]
        if scenario.is_replay and not election:
            raise ScenarioError("pool", "this preset needs a Pabulib file. Name one with --election.")
    else:
        scenario = parse_toml(_start(path, MAX_BYTES))
        if scenario.is_replay and not election:
            election = path.parent / scenario.pool
    return scenario.replaying(election.name, _start(election, MAX_FILE_BYTES)) if election else scenario


def _start(path: Path, limit: int) -> bytes:
    """One byte more than the limit, so that the reader can refuse it."""
    with path.open("rb") as file:
        return file.read(limit + 1)
