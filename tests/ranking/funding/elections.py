"""Seeded random elections, and the same count by pabutools."""

import random
from decimal import Decimal
from fractions import Fraction

from pabutools.election import ApprovalBallot, ApprovalProfile, Cost_Sat, Instance, Project
from pabutools.fractions import frac
from pabutools.rules import exhaustion_by_budget_increase, greedy_utilitarian_welfare, method_of_equal_shares
from pabutools.tiebreaking import TieBreakingRule

from fairfeed_web.results.counting import lot
from ranking.funding import Election, Rule


def election(budget, costs, ballots, **options):
    """Each ballot is a word of one-letter ids."""
    return Election(costs, [tuple(ballot) for ballot in ballots.split()], budget, **options)


def random_election(seed, voters=12, projects=7, dearest=30, cents=False):
    """Small numbers, so that ties and exact fits are common. The projects with votes never all fit."""
    chance = random.Random(seed)
    while True:
        ids = [f"p{number}" for number in range(chance.randint(3, projects))]
        costs = {id: chance.randint(1, dearest) + Decimal(chance.randrange(100) * cents) / 100 for id in ids}
        liked = {id: chance.uniform(0, 0.7) for id in ids}
        size = chance.randint(voters // 2, voters)
        ballots = [[id for id in ids if chance.random() < liked[id]] for _ in range(size)]
        wanted = sum(costs[id] for id in set().union(*ballots))
        if wanted > max(costs.values()):
            budget = max(*costs.values(), int(wanted) * chance.randint(30, 90) // 100)
            return Election(costs, ballots, budget, seed)


def by_pabutools(election, rule):
    votes = {id: sum(id in ballot for ballot in election.ballots) for id in election.costs}
    projects = {
        id: Project(id, frac(*Fraction(cost).as_integer_ratio()))
        for id, cost in election.costs.items()
        if votes[id] >= max(election.threshold, 1)
    }
    instance = Instance(projects.values(), budget_limit=frac(*Fraction(election.budget).as_integer_ratio()))
    profile = ApprovalProfile(
        ApprovalBallot(projects[id] for id in ballot if id in projects) for ballot in election.ballots
    )
    ties = TieBreakingRule(lambda _, __, p: (p.cost, -votes[p.name], -lot(election.seed, p.name)))
    options = {"sat_class": Cost_Sat, "tie_breaking": ties}
    if rule is Rule.GREEDY:
        return {project.name for project in greedy_utilitarian_welfare(instance, profile, **options)}
    winners = exhaustion_by_budget_increase(
        instance, profile, method_of_equal_shares, options, budget_step=len(profile), exhaustive_stop=False
    )
    return {project.name for project in winners}
