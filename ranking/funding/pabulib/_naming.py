"""Which `rule` a file may declare.

Pabulib's checker counts a file again by its own reading of the rule. It drops the cents, lets a project without
votes win, and under Equal Shares knows no threshold and no lot, and raises the share from a whole number. Where that
would give other winners, the file declares its rule as unknown, and our comment names it.
"""

from fractions import Fraction
from math import floor

from ranking.funding._add1 import Add1
from ranking.funding._counting import compare
from ranking.funding._election import Election, Rule
from ranking.funding._outcome import Outcome, Reason
from ranking.funding._tally import Tally, cost_of
from ranking.funding.pabulib._terms import RULES


def name_of(outcome: Outcome) -> str:
    return next(name for name, meant in RULES.items() if meant == (outcome.rule, bool(outcome.comparison)))


def declared(election: Election, outcome: Outcome) -> tuple[str, int]:
    """The file's `rule`, and its threshold or 0."""
    name, threshold = name_of(outcome), election.threshold
    if outcome.rule is Rule.EQUAL_SHARES:
        return name if _checkers_winners(election, outcome) == set(outcome.funded) else "unknown", threshold

    left = floor(election.budget) - sum(floor(election.costs[id]) for id in outcome.funded)
    seem_to_fit = {verdict.reason for verdict in outcome.verdicts.values() if floor(verdict.cost) <= left}
    if Reason.NO_VOTES in seem_to_fit:
        threshold = max(threshold, 1)
    if Reason.DID_NOT_FIT in seem_to_fit:
        return "unknown", threshold
    return "greedy-threshold" if threshold and outcome.rule is Rule.GREEDY else name, threshold


def _checkers_winners(election: Election, outcome: Outcome) -> set[str] | None:
    """None where the checker might fail on a tie, or would raise the share for ever because everything fits."""
    costs = {id: floor(cost) for id, cost in election.costs.items()}
    ballots = [ballot for ballot in election.ballots if ballot]
    tally = Tally(Election(costs, ballots, floor(election.budget), election.seed))
    alike = len({(project.cost, project.votes) for project in tally.candidates}) < len(tally.candidates)
    if alike or cost_of(tally.candidates) <= tally.budget or not all(costs.values()):
        return None

    add1 = Add1(tally, Fraction(tally.budget // tally.voters))
    if step := add1.last_step():
        winners = add1.trial(step).winners
    else:
        winners = Add1(tally, tally.budget / tally.voters).trial(0).winners
    if outcome.comparison:
        by_votes, left = [], tally.budget
        for project in sorted(tally.projects, key=lambda project: list(outcome.verdicts).index(project.id)):
            if project.cost <= left:
                by_votes.append(project)
                left -= project.cost
        if compare(tally, winners, by_votes).taken is Rule.GREEDY:
            winners = frozenset(by_votes)
    return {project.id for project in winners}
