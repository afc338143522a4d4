"""How many participants an arm of a study needs, to find the effect that the simulation predicts."""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import Any

POWER, LEVEL = 0.8, 0.05  # two-sided
MOST = 1_000_000
# Each measure, and the metric that holds its standard deviation among citizens
MEASURES = {"cross_cutting_votes": "cross_cutting_sd"}


def participants_needed(
    difference: float, first_sd: float, second_sd: float, comparisons: int = 1
) -> int | None:
    """For each of two arms, by the normal approximation and Bonferroni's correction. None: more than `MOST`."""
    normal = NormalDist()
    level = normal.inv_cdf(1 - LEVEL / 2 / comparisons)
    spread = (level + normal.inv_cdf(POWER)) ** 2 * (first_sd**2 + second_sd**2)
    if spread >= MOST * difference**2:
        return None
    return max(math.ceil(spread / difference**2 + level**2 / 4), 2)  # Guenther's term, for a t test


def sample_sizes(policies: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """From a summary's entries at one point of a sweep: each policy against the first."""
    first, *others = (
        {name: metric["mean"] for name, metric in entry["metrics"].items()} for entry in policies
    )
    return [
        {
            "name": entry["name"],
            "baseline": policies[0]["name"],
            "metric": measure,
            "participants": participants_needed(
                own[measure] - first[measure], first[sd], own[sd], len(others)
            ),
            "if_half": participants_needed(
                (own[measure] - first[measure]) / 2, first[sd], own[sd], len(others)
            ),
        }
        for entry, own in zip(policies[1:], others, strict=True)
        for measure, sd in MEASURES.items()
        if own.get(sd) is not None and first.get(sd) is not None
    ]


def in_words(summary: Mapping[str, Any]) -> list[str]:
    def people(count: int | None) -> str:
        return f"{count:,}" if count else f"over {MOST:,}"

    return [
        f"To tell {size['name']} from {size['baseline']} by cross-cutting votes, a study needs "
        f"{people(size['participants'])} participants in each arm, or {people(size['if_half'])} if the real effect is "
        f"half as large ({POWER:.0%} power, at the {LEVEL:.0%} level)."
        for size in summary.get("sample_sizes", [])
    ]
