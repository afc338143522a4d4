"""What made a result, so that somebody else can make it again."""

import hashlib
import inspect
import json
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import ranking
from ranking.registry import Rule, rules
from simulation.scenario import Scenario

COLUMNS = ("version", "scenario", "seed")


@cache
def version() -> str:
    """The release, and a hash of the model's code, which can differ within one."""
    folders = Path(ranking.__file__).parent, Path(__file__).parents[1]
    code = b"".join(path.read_bytes() for folder in folders for path in sorted(folder.rglob("*.py")))
    return f"{metadata.version('fairfeed')}+{_digest(code)}"


def of(scenario: Scenario) -> dict[str, Any]:
    """`scenario` is a hash of the `definition`, the ballots and the `own_rules`."""
    names = {case.rules.feed for cases in scenario.cases for case in cases}
    own = {name: _source(rule) for name, rule in rules().items() if name in names and not rule.is_built_in}
    definition = scenario.to_dict()
    content = json.dumps([definition, own], sort_keys=True).encode() + (scenario.ballots or b"")
    return {
        "version": version(),
        "scenario": _digest(content),
        "seed": scenario.seed,
        "definition": definition,
        "own_rules": own,
    }


def stamped(scenario: Scenario, rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    made_by = of(scenario)
    return [{**row, **{name: made_by[name] for name in COLUMNS}} for row in rows]


def in_words(summary: Mapping[str, Any]) -> list[str]:
    """Nothing for a summary of format version 1."""
    made_by = summary.get("made_by")
    return ["FairFeed {version}, scenario {scenario}, seed {seed}.".format_map(made_by)] if made_by else []


def _source(rule: Rule) -> str:
    try:
        return inspect.getsource(rule.function)
    except (OSError, TypeError):  # typed into an interpreter
        return rule.description


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:8]
