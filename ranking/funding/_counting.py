"""The count, from an election to its outcome."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ranking.funding._add1 import Add1, Progress
from ranking.funding._election import Election, Rule
from ranking.funding._explaining import equal_shares
from ranking.funding._greedy import greedy
from ranking.funding._money import cents, decimal
from ranking.funding._outcome import Comparison, Outcome, Reason
from ranking.funding._tally import Project, Tally, cost_of


def count(
    election: Election, rule: Rule | str, *, comparison: bool = False, progress: Progress | None = None
) -> Outcome:
    """The same for any order of ballots and projects, on any computer.

    `comparison` bears on Equal Shares only. `progress` is called often with how much is done, from 0 to 1.
    """
    rule, tally = Rule(rule), Tally(election)
    facts: dict[str, Any] = {}
    winners, verdicts = greedy(tally, skip=rule is not Rule.GREEDY_NO_SKIP)
    if rule is Rule.EQUAL_SHARES:
        first_share = tally.budget / max(tally.voters, 1)
        add1 = Add1(tally, first_share, progress)
        step = add1.last_step()
        facts["stride"] = add1.stride
        if comparison:
            facts["comparison"] = compare(tally, add1.trial(step).winners, winners)
        if not comparison or facts["comparison"].taken is Rule.EQUAL_SHARES:
            winners, verdicts = equal_shares(tally, first_share + step)
            facts |= {"first_share": cents(first_share), "share": cents(first_share + step)}
    if progress:
        progress(1.0)
    return Outcome(
        rule=rule,
        budget=decimal(tally.budget),
        spent=decimal(cost_of(winners)),
        voters=tally.voters,
        threshold=election.threshold,
        funded=tuple(project.id for project in winners),
        verdicts={
            project.id: verdicts.get(project.id)
            or project.verdict(Reason.BELOW_THRESHOLD if project.votes else Reason.NO_VOTES)
            for project in tally.projects
        },
        **facts,
    )


def compare(tally: Tally, by_shares: Collection[Project], by_votes: Collection[Project]) -> Comparison:
    """The greedy outcome is taken if more voters have more approved winners in it than the reverse."""
    gain, sizes = np.zeros(len(tally.sizes), dtype=np.int64), np.array(tally.sizes, dtype=np.int64)
    for project in by_shares:
        gain[project.blocs] += 1
    for project in by_votes:
        gain[project.blocs] -= 1
    better, worse = int(sizes[gain > 0].sum()), int(sizes[gain < 0].sum())
    return Comparison(better, worse, Rule.GREEDY if worse > better else Rule.EQUAL_SHARES)
