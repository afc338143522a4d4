"""Refusals of a scenario: one line that names the field."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

Model = TypeVar("Model", bound=BaseModel)
QUOTED_CHARACTERS = 40


class ScenarioError(ValueError):
    """The scenario cannot be run. The message is for the person who wrote it."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field, self.problem = field, problem

    def __str__(self) -> str:
        return " ".join(f"{self.field}: {self.problem}".split())


def quoted(value: object) -> str:
    text = repr(value)
    return text if len(text) <= QUOTED_CHARACTERS else f"{text[:QUOTED_CHARACTERS]}…"


def refuse_unknown(keys: Collection[Any], known: Collection[str], prefix: str = "") -> None:
    for key in keys:
        if key not in known:
            name = quoted(key).strip("'")
            guesses = get_close_matches(name, known, n=1)
            hint = (
                f"Did you mean {guesses[0]}?" if guesses else "docs/simulation-reference.md lists the keys."
            )
            raise ScenarioError(prefix + name, f"unknown key. {hint}")


def validated(model: type[Model], values: Mapping[str, Any]) -> Model:
    """The model built from those of the values that are its fields."""
    try:
        return model.model_validate({key: values[key] for key in values if key in model.model_fields})
    except ValidationError as invalid:
        error = invalid.errors()[0]
    path = list(error["loc"])
    if path[:1] == ["attack"]:
        del path[1:2]  # pydantic puts the attack's kind into the path
    field = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)[1:]
    problem = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if error["type"] == "extra_forbidden":
        raise ScenarioError(field, "unknown key for this kind of attack.")
    if error["type"] == "union_tag_not_found":
        raise ScenarioError(field, 'needs a kind, as in { kind = "comment_flood" }.')
    if error["type"] == "union_tag_invalid":
        kinds, kind = error["ctx"]["expected_tags"], quoted(error["ctx"]["tag"])
        raise ScenarioError(f"{field}.kind", f"must be one of {kinds} (got {kind}).")
    if not field:  # a rule across fields, whose message starts with the name of one
        field, _, problem = problem.partition(" ")
        raise ScenarioError(field, f"{problem}.")
    raise ScenarioError(field, f"{problem[0].lower()}{problem[1:]} (got {quoted(error['input'])}).")
