"""The round itself: citizens arrive one by one, and each sees what those before her left behind."""

import numpy as np
from numpy.typing import NDArray

from ranking import feeds, gate
from ranking.exposure import floor
from ranking.feeds import Standing
from simulation.engine import voter as model
from simulation.engine.compiler import compiled, inlined
from simulation.engine.feed import Feed, next_card, open_feed
from simulation.engine.state import Arrivals, Gate, Policy, Topics, Visits
from simulation.engine.voter import COMMENT, READ_ON, REJECT, SUPPORT, Voter, roll
from simulation.pools import Pool


@compiled
def play(
    pool: Pool,
    topics: Topics,
    arrivals: Arrivals,
    voter: Voter,
    policy: Policy,
    standing: Standing,
    visits: Visits,
    keys: tuple[NDArray[np.int64], NDArray[np.int64]],
) -> None:
    """Adds every rating and comment to `standing`, and fills in `visits`."""
    proposals = len(pool.quality)
    exposure = most_rejects = 0
    for proposal in range(proposals):
        exposure += standing.exposure[proposal]
        most_rejects = max(most_rejects, standing.rejects[proposal])

    for citizen in range(len(pool.entry)):
        seed, entry = arrivals.seed[citizen], pool.entry[citizen]
        _enter(pool, voter, standing, seed, entry)
        exposure += 1

        topic = pool.topic[entry]
        wanted = topics.proposals[topics.starts[topic] : topics.starts[topic + 1]]
        totals = feeds.Pool(floor(exposure / proposals, policy.floor_min), float(most_rejects))
        feed = Feed(policy.rule, policy.weights, standing, totals, seed, entry, wanted, keys[0], keys[1])
        most_rejects = max(most_rejects, _browse(pool, arrivals, voter, policy, feed, visits, citizen))
        exposure += visits.cards[citizen]


@inlined
def _enter(pool: Pool, voter: Voter, standing: Standing, seed: np.uint64, entry: int) -> None:
    standing.exposure[entry] += 1
    standing.supports[entry] += 1
    standing.comments[entry] += roll(seed, COMMENT, entry) < model.comment_chance(
        voter, pool.divisiveness[entry], 1.0
    )


@inlined
def _browse(
    pool: Pool, arrivals: Arrivals, voter: Voter, policy: Policy, feed: Feed, visits: Visits, citizen: int
) -> int:
    """She rates cards until she leaves. Returns the most rejects on any proposal that she rejected."""
    seed, standing = feed.seed, feed.standing
    topic, threshold, engagement = pool.topic[feed.entry], pool.threshold[citizen], pool.quality[feed.entry]
    cards = on_topic_cards = supports = robust_supports = rejects = most_rejects = 0

    wide = open_feed(feed)
    for rank in range(arrivals.most_cards[citizen]):
        proposal, wide = next_card(feed, wide)
        on_topic = pool.topic[proposal] == topic
        relevance = pool.quality[proposal] * (1.0 if on_topic else voter.off_topic_relevance)
        divisiveness, attention = pool.divisiveness[proposal], model.attention(voter, rank)
        fit = model.fit(voter, relevance, threshold)

        # Counted as numbers, without an `if`: a processor cannot predict dice.
        supported = roll(seed, SUPPORT, proposal) < model.support_chance(voter, fit, divisiveness, attention)
        commented = roll(seed, COMMENT, proposal) < model.comment_chance(voter, divisiveness, attention)
        standing.exposure[proposal] += 1
        standing.supports[proposal] += supported
        standing.comments[proposal] += commented
        cards += 1
        on_topic_cards += on_topic
        supports += supported
        robust_supports += supported & (fit >= 0.5)

        chance = model.reject_chance(policy.reject_rate, relevance, divisiveness, attention)
        opposed = chance > 0 and roll(seed, REJECT, proposal) < chance
        if opposed and not supported and _may_reject(policy, supports + 1, rejects):  # her entry counts
            rejects += 1
            standing.rejects[proposal] += 1
            most_rejects = max(most_rejects, standing.rejects[proposal])

        if arrivals.adaptive:
            engagement = model.engaged(voter, engagement, relevance)
            if roll(seed, READ_ON, rank) >= model.read_on_chance(voter, engagement, rank):
                break

    visits.cards[citizen], visits.on_topic_cards[citizen] = cards, on_topic_cards
    visits.supports[citizen], visits.robust_supports[citizen] = supports, robust_supports
    visits.rejects[citizen] = rejects
    return most_rejects


@inlined
def _may_reject(policy: Policy, supports: int, rejects: int) -> bool:
    if policy.gate == Gate.NONE:
        return True
    to_pay_for = rejects + 1 if policy.gate == Gate.D21 else 1
    return gate.holds(supports, to_pay_for, policy.supports_per_reject)
