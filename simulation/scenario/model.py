"""A scenario, and the cases that it unfolds into."""

import itertools
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import tomli_w

from simulation.elections.pabulib import Election, read_election
from simulation.elections.replay_terms import check_replayable
from simulation.measuring.metrics import ATTACK_METRICS, METRICS, REPLAYED
from simulation.model.parameters import (
    RATE_STEPS,
    Behaviour,
    Campaign,
    Population,
    Rules,
)
from simulation.model.validation import ScenarioError, validated
from simulation.scenario.keys import (
    DRAWN_POOLS,
    IDENTITY_WORK,
    MAX_FILE_NAME,
    MAX_RUNS,
    MAX_WORK,
    REPLAY_KEYS,
    Plan,
)


class Case(NamedTuple):
    """One policy at one point of the sweep, with every parameter settled."""

    policy: str
    point: dict[str, Any]
    population: Population
    behaviour: Behaviour
    rules: Rules

    @property
    def campaign(self) -> Campaign | None:
        return self.rules.attack if isinstance(self.rules.attack, Campaign) else None

    @property
    def work(self) -> int:
        """Citizens × proposals, over all the rounds that one run may play in its searches."""
        rounds, people = (
            1 if self.rules.target_reject_share is None else 1 + RATE_STEPS,
            self.population.citizens,
        )
        if attack := self.campaign:
            rounds *= 2 + 2 * (attack.search_up_to or 0).bit_length()
            people += IDENTITY_WORK * (attack.search_up_to or attack.identities)
        return rounds * people * self.population.proposals


@dataclass(frozen=True)
class Scenario:
    """Made by `parse` or `parse_toml`, which check it."""

    title: str
    description: str
    pool: str
    pools: int
    replications: int
    seed: int
    settings: dict[str, Any]
    policies: dict[str, dict[str, Any]]  # each policy's own settings, by its name
    sweep: dict[str, list[Any]]
    ballots: bytes | None = field(default=None, repr=False)  # the Pabulib file that `pool` names
    entry: str | None = None
    voters_per_proposal: float | None = None

    @cached_property
    def cases(self) -> list[list[Case]]:
        """For each point of the sweep, a case for each policy. Without a sweep there is one point."""
        grid = itertools.product(*self.sweep.values())
        points = [dict(zip(self.sweep, values, strict=True)) for values in grid]
        return [[self._case(name, point) for name in self.policies] for point in points]

    @property
    def run_count(self) -> int:
        points = math.prod(len(values) for values in self.sweep.values())
        return self.pools * self.replications * len(self.policies) * points

    @property
    def work(self) -> int:
        if self.ballots is not None:
            return self.run_count * self.election.approved.size
        return self.pools * self.replications * sum(case.work for at in self.cases for case in at)

    @property
    def is_replay(self) -> bool:
        return self.pool not in DRAWN_POOLS

    @property
    def election(self) -> Election:
        if self.ballots is None:
            raise ScenarioError("pool", "a replay needs its Pabulib file. Upload it in the lab's form.")
        return read_election(self.ballots)

    def replaying(self, name: str, ballots: bytes) -> "Scenario":
        """The same with a Pabulib file's content as its pool. `name` only labels the results."""
        label = "".join(filter(str.isprintable, name))[-MAX_FILE_NAME:]
        pool = label if label.lower().endswith(".pb") else f"{label}.pb"
        return checked(replace(self, pool=pool, ballots=ballots))

    @property
    def metrics(self) -> tuple[str, ...]:
        if self.is_replay:
            return REPLAYED
        attacks = [case.campaign for at in self.cases for case in at if case.campaign]
        if any(attack.search_up_to for attack in attacks):
            return (*ATTACK_METRICS, *METRICS)
        return ("goal_reached", *METRICS) if attacks else tuple(METRICS)

    def to_dict(self) -> dict[str, Any]:
        data = {key: getattr(self, key) for key in Plan.model_fields if getattr(self, key) not in ("", None)}
        data |= self.settings | ({"sweep": self.sweep} if self.sweep else {})
        data["policies"] = [{"name": name, **settings} for name, settings in self.policies.items()]
        return dict(json.loads(json.dumps(data)))  # a deep copy, with lists for tuples

    def to_toml(self) -> str:
        data = self.to_dict()
        policies = data.pop("policies")
        # tomli-w would squeeze short policies into inline tables, which are hard to edit.
        tables = (
            "\n[[policies]]\n" + tomli_w.dumps(policy).replace("\n[attack]\n", "\n[policies.attack]\n")
            for policy in policies
        )
        return tomli_w.dumps(data) + "".join(tables)

    def _case(self, name: str, point: dict[str, Any]) -> Case:
        values = self.settings | self.policies[name]
        for key, value in point.items():
            if not key.startswith("attack."):
                values[key] = value
            elif isinstance(values.get("attack"), Mapping):  # a policy without one stays as the control
                values["attack"] = {**values["attack"], key.removeprefix("attack."): value}
        try:
            parts = validated(Population, values), validated(Behaviour, values), validated(Rules, values)
            if self.is_replay:
                check_replayable(*parts[1:])
        except ScenarioError as error:
            raise ScenarioError(self._origin(error.field, name) + error.field, error.problem) from None
        return Case(name, point, *parts)

    def _origin(self, key: str, policy: str) -> str:
        if key in self.sweep:
            return "sweep."
        if key.partition(".")[0] in self.policies[policy]:
            return f"policies[{list(self.policies).index(policy) + 1}]."
        return ""


def checked(scenario: Scenario) -> Scenario:
    """What must hold of a scenario as a whole."""
    _check_size(scenario)
    _check_written_values(scenario)
    _check_cases(scenario)
    return scenario


def _check_size(scenario: Scenario) -> None:
    factors = "pools × replications × policies" + (" × sweep" if scenario.sweep else "")
    if scenario.run_count > MAX_RUNS:
        raise ScenarioError(factors, f"{scenario.run_count:,} runs, and the limit is {MAX_RUNS:,}.")
    if scenario.work > MAX_WORK:
        raise ScenarioError(
            f"citizens × proposals × {factors}", f"{scenario.work:,}, and the limit is {MAX_WORK:,}."
        )


def _check_written_values(scenario: Scenario) -> None:
    """A value that a policy or the sweep overrides reaches no case, but is stored and must be sound."""
    tables = {f"policies[{n}].": table for n, table in enumerate(scenario.policies.values(), 1)}
    first_point = {key: values[0] for key, values in scenario.sweep.items()}
    for prefix, table in ({"": scenario.settings} | tables).items():
        try:
            for model in (Population, Behaviour, Rules):
                # Whether the shortlist has the feed that it needs is a question for each case.
                validated(model, {"feed": "fairfeed_jury"} | first_point | table)
        except ScenarioError as error:
            raise ScenarioError(prefix + error.field, error.problem) from None


def _check_cases(scenario: Scenario) -> None:
    cases = [case for at in scenario.cases for case in at]
    for key in scenario.sweep:
        if key.startswith("attack.") and not any(case.rules.attack for case in cases):
            raise ScenarioError(f"sweep.{key}", "no policy has an attack.")
    if scenario.is_replay and scenario.pools > 1:
        raise ScenarioError("pools", "an election is one pool. Raise replications instead.")
    for key in REPLAY_KEYS:
        if getattr(scenario, key) and not scenario.is_replay:
            raise ScenarioError(key, "is for replays. Set pool to a Pabulib file, or leave it out.")
    if scenario.pool != "paper":
        return
    hint = 'Set pool = "synthetic" for another number.'
    if scenario.pools > 1:
        raise ScenarioError("pools", f"the paper has one pool. {hint}")
    for key in ("proposals", "citizens", "topics"):
        size = Population.model_fields[key].default
        if any(getattr(case.population, key) != size for case in cases):
            where = f"sweep.{key}" if key in scenario.sweep else key
            raise ScenarioError(where, f"the paper's pool has {size:,} {key}. {hint}")
