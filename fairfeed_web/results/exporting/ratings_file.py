"""The anonymous ratings file: its format, and reading one that came from anywhere."""

import json
from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.text import one_line

MAX_BYTES = 200_000_000


class Part(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")


class Rules(Part):
    shortlist_rule: Literal["net", "adjusted", "estimated"] = "net"
    shortlist_size: int = Field(ge=1)
    reject_cap: float = Field(ge=0, le=1)
    supports_per_reject: int = Field(ge=1)
    lot_seed: int
    needs_support: bool = False  # a proposal that nobody supported is not shortlisted
    bounds_hints: bool = False  # ballots say which ratings are no hints


class Listed(Part):
    external_id: str
    title: str
    eligible: bool


class Ballot(Part):
    number: int
    supports: list[str] = Field(fail_fast=True)
    neutrals: list[str] = Field(fail_fast=True)
    rejects: list[str] = Field(fail_fast=True)
    # Not under the net rule: for each rating given in her feed, its position and whether it matched a want.
    feed: dict[str, tuple[Annotated[int, Field(ge=0, le=10**9)], bool]] = {}
    # Only under the estimated rule: for each rated proposal that was drawn for her, which draw it was, from 0.
    drawn: dict[str, Annotated[int, Field(ge=0, le=10**9)]] = {}
    # Only where hints are bounded: the ratings that speak for her alone.
    no_hint: list[str] = Field([], fail_fast=True)


class Sealed(Part):
    version: int
    sha256: str
    document: str
    texts: dict[str, tuple[str, dict[str, Any]]]


class RatingsFile(Part):
    format: Literal["fairfeed-ratings-1"]
    round: str
    verified: bool
    simulated: bool
    closed: bool
    notices: list[str] = Field(fail_fast=True)
    rules: Rules
    seal: Sealed | None = None  # files of open rounds and of format version 1 have none
    shortlist: list[str] = Field(fail_fast=True)  # as the site counted it, best first
    proposals: list[Listed] = Field(fail_fast=True)
    ballots: list[Ballot] = Field(fail_fast=True)

    @model_validator(mode="after")
    def require_consistency(self) -> Self:
        known = _distinct([proposal.external_id for proposal in self.proposals], "the file lists proposal")
        _distinct([ballot.number for ballot in self.ballots], "the file lists ballot")
        for ballot in self.ballots:
            subject = f"ballot {ballot.number} rates proposal"
            if unknown := _distinct(ballot.supports + ballot.neutrals + ballot.rejects, subject) - known:
                raise ValueError(f"{subject} {min(unknown)!r}, which is not listed")
            if unrated := {*ballot.feed, *ballot.drawn, *ballot.no_hint} - {
                *ballot.supports,
                *ballot.neutrals,
                *ballot.rejects,
            }:
                raise ValueError(
                    f"ballot {ballot.number} has a position for {min(unrated)!r}, which it does not rate"
                )
            _distinct(list(ballot.drawn.values()), f"ballot {ballot.number} has draw")
        return self


def read(content: bytes) -> RatingsFile:
    if len(content) > MAX_BYTES:
        raise Refusal(f"The file is larger than {MAX_BYTES:,} bytes.")
    try:
        return RatingsFile.model_validate_json(content.decode(json.detect_encoding(content)))
    except UnicodeDecodeError:
        cause = "it is not Unicode text"
    except ValidationError as error:
        problems = error.errors(include_input=False)
        first = min(problems, key=lambda problem: problem["loc"] != ("format",))
        where = ".".join(map(str, first["loc"]))
        cause = f"{where}: {first['msg']}" if where else first["msg"].removeprefix("Value error, ")
    raise Refusal(f"This is not a FairFeed ratings file, or it is damaged ({one_line(cause[:300])}).")


def _distinct(items: list, subject: str) -> set:
    found = set(items)
    if len(found) < len(items):
        raise ValueError(f"{subject} {Counter(items).most_common(1)[0][0]!r} more than once")
    return found
