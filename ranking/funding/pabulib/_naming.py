"""Which `rule` a file may declare.

Pabulib's checker counts a file again by its own reading of the rule. It rounds money, lets a project without
votes win, and under Equal Shares knows no threshold and no lot, and raises the share from a whole number. Where that
would give other winners, the file declares its rule as unknown, and our comment names it.
"""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from math import floor

from ranking.funding._add1 import Add1, Progress
from ranking.funding._counting import compare
from ranking.funding._election import Election, Rule
from ranking.funding._outcome import Outcome
from ranking.funding._tally import Tally, cost_of
from ranking.funding.pabulib._terms import RULES


def name_of(outcome: Outcome) -> str:
    return next(name for name, meant in RULES.items() if meant == (outcome.rule, bool(outcome.comparison)))


def declared(election: Election, outcome: Outcome, progress: Progress | None = None) -> tuple[str, int]:
    """The file's `rule`, and its threshold or 0."""
    name, threshold, funded = name_of(outcome), election.threshold, set(outcome.funded)
    if outcome.rule is Rule.EQUAL_SHARES:
        return name if _by_shares(election, outcome, progress) == funded else "unknown", threshold

    # Saying that it takes a vote to win changes nothing for us.
    for least in (threshold, max(threshold, 1)):
        if outcome.rule is Rule.GREEDY_NO_SKIP:
            if _by_votes(outcome, least, float, skip=False) == funded:
                return name, least
        elif _by_votes(outcome, least, float) == funded == _by_votes(outcome, least, floor):
            return "greedy-threshold" if least else name, least
    return "unknown", threshold


def _by_votes(
    outcome: Outcome, least: int, rounded: Callable[[Decimal], float], *, skip: bool = True
) -> set[str]:
    funded, left = set(), rounded(outcome.budget)
    for verdict in outcome.verdicts.values():
        if verdict.votes >= least and rounded(verdict.cost) <= left:
            funded.add(verdict.id)
            left -= rounded(verdict.cost)
        elif not skip:
            break
    return funded


def _by_shares(election: Election, outcome: Outcome, progress: Progress | None) -> set[str] | None:
    """None where the checker might fail on a tie, or would raise the share for ever because everything fits."""
    costs = {id: floor(cost) for id, cost in election.costs.items()}
    ballots = [ballot for ballot in election.ballots if ballot]
    tally = Tally(Election(costs, ballots, floor(election.budget), election.seed))
    alike = len({(project.cost, project.votes) for project in tally.candidates}) < len(tally.candidates)
    if alike or cost_of(tally.candidates) <= tally.budget or not all(costs.values()):
        return None

    add1 = Add1(tally, Fraction(tally.budget // tally.voters), progress)
    if step := add1.last_step():
        winners = add1.trial(step).winners
    else:
        winners = Add1(tally, tally.budget / tally.voters).trial(0).winners
    if outcome.comparison:
        greedy = _by_votes(outcome, 0, floor)
        if (
            compare(tally, winners, [project for project in tally.projects if project.id in greedy]).taken
            is Rule.GREEDY
        ):
            return greedy
    return {project.id for project in winners}
