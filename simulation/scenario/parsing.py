"""From TOML, or from a table of keys, to a scenario."""

import codecs
import math
import tomllib
from collections.abc import Mapping
from typing import Any

from simulation.model.parameters import (
    Population,
    Rules,
)
from simulation.model.validation import ScenarioError, quoted, refuse_unknown, validated
from simulation.scenario.keys import (
    MAX_BYTES,
    MAX_NAME,
    MAX_POINTS,
    MAX_POLICIES,
    PARAMETERS,
    POLICY_KEYS,
    SWEEPABLE,
    Plan,
)
from simulation.scenario.model import Scenario, checked


def parse_toml(text: str | bytes) -> Scenario:
    if len(text) > MAX_BYTES:
        raise ScenarioError("scenario", f"larger than the limit of {MAX_BYTES:,} bytes.")
    try:
        if isinstance(text, bytes):
            wide = text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            text = text.decode("utf-16" if wide else "utf-8")
        data = tomllib.loads(text.removeprefix("\ufeff"))
        repr(data)  # fails on a number too long, or a table too deep, to quote in a message
    except UnicodeDecodeError:
        raise ScenarioError("scenario", "not readable as text. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise ScenarioError("scenario", f"not valid TOML: {error}.") from None
    return parse(data)


def parse(data: Mapping[str, Any], ballots: bytes | None = None) -> Scenario:
    """It opens no file: a replay can run only when its caller supplies the `ballots`."""
    if not isinstance(data, Mapping):
        raise ScenarioError("scenario", "must be a table of keys and values.")
    refuse_unknown(data, (*Plan.model_fields, *PARAMETERS, "policies", "sweep"))
    scenario = Scenario(
        **validated(Plan, data).model_dump(),
        settings={key: data[key] for key in data if key in PARAMETERS and data[key] is not None},
        policies=_policies(data.get("policies"), data.get("feed", Rules().feed)),
        sweep=_sweep(data.get("sweep", {})),
        ballots=ballots,
    )
    return checked(scenario)


def _policies(tables: object, default_feed: object) -> dict[str, dict[str, Any]]:
    if not isinstance(tables, list) or not 1 <= len(tables) <= MAX_POLICIES:
        raise ScenarioError("policies", f"needs from 1 to {MAX_POLICIES} [[policies]] tables.")
    policies = {}
    for place, table in enumerate(tables, 1):
        where = f"policies[{place}]"
        if not isinstance(table, Mapping):
            raise ScenarioError(where, 'must be a table, with keys such as feed = "random".')
        if misplaced := [key for key in table if key in Population.model_fields | Plan.model_fields]:
            raise ScenarioError(f"{where}.{misplaced[0]}", "is shared by all policies. Move it to the top.")
        refuse_unknown(table, ("name", *POLICY_KEYS), f"{where}.")
        name = table.get("name", str(table.get("feed", default_feed))[:MAX_NAME] or "unnamed")
        if not (isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= MAX_NAME):
            raise ScenarioError(f"{where}.name", f"must be one line of 1 to {MAX_NAME} characters.")
        if name in policies:
            raise ScenarioError(f"{where}.name", f"{quoted(name)} is taken. Give each policy its own name.")
        policies[name] = {key: value for key, value in table.items() if key != "name" and value is not None}
    return policies


def _sweep(table: object) -> dict[str, list[Any]]:
    if not isinstance(table, Mapping):
        raise ScenarioError("sweep", "must be a table, with keys such as reject_rate = [0.1, 0.3].")
    sweep = dict(table)
    if isinstance(sweep.get("attack"), Mapping):  # how TOML reads an unquoted attack.identities
        sweep |= {f"attack.{key}": values for key, values in sweep.pop("attack").items()}
    if fixed := [key for key in sweep if key in Plan.model_fields]:
        raise ScenarioError(f"sweep.{fixed[0]}", "cannot be swept. Set it once, at the top.")
    refuse_unknown(sweep, SWEEPABLE, "sweep.")
    for key, values in sweep.items():
        if not (
            isinstance(values, list) and values and all(isinstance(v, str | int | float) for v in values)
        ):
            raise ScenarioError(f"sweep.{key}", "must be a list of numbers or names, such as [0.1, 0.3].")
        if len(set(values)) < len(values):
            raise ScenarioError(f"sweep.{key}", "lists a value twice.")
    if (points := math.prod(len(values) for values in sweep.values())) > MAX_POINTS:
        raise ScenarioError("sweep", f"has {points:,} points, and the limit is {MAX_POINTS}.")
    return dict(sorted(sweep.items()))  # PostgreSQL reorders JSON keys, which must not reorder the runs
