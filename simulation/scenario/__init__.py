"""A scenario: which policies to compare, on which pools, how often, and over which values.

A parameter takes its value from the sweep, else the policy, else the top level, else the paper.
"""

from simulation.model.validation import ScenarioError
from simulation.scenario.keys import (
    ATTACK_KEYS,
    DRAWN_POOLS,
    IDENTITY_WORK,
    MAX_BYTES,
    MAX_FILE_NAME,
    MAX_NAME,
    MAX_POINTS,
    MAX_POLICIES,
    MAX_RUNS,
    MAX_WORK,
    NO_NUL,
    PARAMETERS,
    POLICY_KEYS,
    SWEEPABLE,
    Plan,
)
from simulation.scenario.model import Case, Scenario
from simulation.scenario.parsing import parse, parse_toml

__all__ = [
    "ATTACK_KEYS",
    "DRAWN_POOLS",
    "IDENTITY_WORK",
    "MAX_BYTES",
    "MAX_FILE_NAME",
    "MAX_NAME",
    "MAX_POINTS",
    "MAX_POLICIES",
    "MAX_RUNS",
    "MAX_WORK",
    "NO_NUL",
    "PARAMETERS",
    "POLICY_KEYS",
    "SWEEPABLE",
    "Case",
    "Plan",
    "Scenario",
    "ScenarioError",
    "parse",
    "parse_toml",
]
