"""The keys that a scenario may have, and its limits."""

from typing import Literal, get_args

from pydantic import Field, field_validator

from simulation.model.parameters import (
    MAX_CITIZENS,
    Attack,
    Behaviour,
    Parameters,
    Population,
    Rules,
    number,
    whole,
)

MAX_BYTES = 64_000
MAX_POLICIES = 24
MAX_NAME = 60
NO_NUL = r"^[^\x00]*$"  # PostgreSQL cannot store it
MAX_POINTS = 200
MAX_RUNS = 20_000
MAX_WORK = 10**12  # citizens × proposals, summed over the runs
IDENTITY_WORK = 30  # an attacker is not compiled, and takes the time of about so many citizens
MAX_FILE_NAME = 200
DRAWN_POOLS = ("paper", "synthetic")
REPLAY_KEYS = ("entry", "voters_per_proposal")

POLICY_KEYS = (*Rules.model_fields, *Behaviour.model_fields)
PARAMETERS = (*Population.model_fields, *POLICY_KEYS)
ATTACK_KEYS = {key for kind in get_args(get_args(Attack)[0]) for key in kind.model_fields} - {"kind"}
SWEEPABLE = (*PARAMETERS, *(f"attack.{key}" for key in sorted(ATTACK_KEYS)))


class Plan(Parameters):
    """The keys of a scenario that are not parameters of the model."""

    title: str = Field("", max_length=120, pattern=NO_NUL, strict=True)
    description: str = Field("", max_length=2000, pattern=NO_NUL, strict=True)
    pool: str = Field("paper", max_length=1000, pattern=NO_NUL, strict=True)
    pools: int = whole(1, 1, MAX_RUNS, "Synthetic pools to draw.")
    replications: int = whole(12, 1, MAX_RUNS, "Runs on each pool.")
    seed: int = whole(1, 0, 2**63 - 1, "The same seed gives the same numbers.")
    entry: Literal["uniform", "by_reach"] | None = Field(
        None,
        description="Replays: she enters by any proposal that she approved (uniform), or by their reach.",
    )
    voters_per_proposal: float | None = number(
        None, 0.01, MAX_CITIZENS, "Replays: only so many take part. Agreement is still with all the ballots."
    )

    @field_validator("pool")
    @classmethod
    def _pool_is_known(cls, pool: str) -> str:
        if pool not in DRAWN_POOLS and not pool.lower().endswith(".pb"):
            raise ValueError("should be 'paper', 'synthetic' or a Pabulib file's name, ending in .pb")
        return pool
