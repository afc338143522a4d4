"""The round itself: citizens arrive one by one, and each sees what those before her left behind."""

import numpy as np

from ranking import feeds, gate, hints, jury
from ranking.estimated import COUNTED_CARDS
from ranking.exposure import floor
from ranking.feeds import Standing
from simulation.engine import voter as model
from simulation.engine._feed import Feed, find_leaders, next_card, open_feed, take
from simulation.engine._room import Room
from simulation.engine.compiler import compiled, inlined, unsigned
from simulation.engine.signals import choice_of, is_wanted, list_wanted, matches
from simulation.engine.state import (
    LATE,
    LEADERS,
    OTHER,
    WANTED,
    Arrivals,
    Gate,
    Lottery,
    Policy,
    Records,
    Topics,
)
from simulation.engine.voter import COMMENT, READ_ON, REJECT, SUPPORT, Voter, roll
from simulation.model.pools import Pool


@compiled
def play(
    pool: Pool,
    topics: Topics,
    arrivals: Arrivals,
    voter: Voter,
    policy: Policy,
    standing: Standing,
    records: Records,
    room: Room,
    start: int,
    stop: int,
) -> None:
    """The visits from `start` up to `stop`. Adds their ratings and comments to `standing` and `records`."""
    if not policy.kernel:  # calling address 0 would end the process
        raise ValueError("The policy has no compiled rule. Make it with policy_of.")
    proposals = len(pool.quality)
    exposure = most_rejects = 0
    for proposal in range(proposals):
        exposure += standing.exposure[proposal]
        most_rejects = max(most_rejects, standing.rejects[proposal])

    for citizen in range(start, stop):
        seed, entry = arrivals.seed[citizen], pool.entry[citizen]
        _enter(pool, voter, standing, seed, entry)
        exposure += 1

        listed = (
            list_wanted(topics, arrivals.declared, citizen, room.wanted)
            if policy.reads_signals
            else room.notes[LEADERS]
        )
        wanted = room.wanted[:listed]
        avoids = arrivals.declared.avoids[citizen]
        totals = feeds.Pool(floor(exposure / proposals, policy.floor_min), float(most_rejects))
        feed = Feed(policy, standing, totals, seed, entry, wanted, avoids, topics, room, citizen)
        most_rejects = max(most_rejects, _browse(pool, arrivals, voter, policy, feed, records, room.lottery))
        exposure += records.visits.cards[citizen]
        if policy.has_leaders:
            find_leaders(feed)


@inlined
def _enter(pool: Pool, voter: Voter, standing: Standing, seed: np.uint64, entry: int) -> None:
    standing.exposure[entry] += 1
    standing.supports[entry] += 1
    standing.comments[entry] += roll(seed, COMMENT, entry) < model.comment_chance(
        voter, pool.divisiveness[entry], 1.0
    )


@inlined
def _browse(
    pool: Pool,
    arrivals: Arrivals,
    voter: Voter,
    policy: Policy,
    feed: Feed,
    records: Records,
    lottery: Lottery,
) -> int:
    """She rates cards until she leaves. Returns the most rejects on any proposal that she rejected."""
    seed, standing, topics, visits = feed.seed, feed.standing, feed.topics, records.visits
    citizen, draws_cards, draws = feed.citizen, policy.draws_cards, 0
    threshold, engagement = pool.threshold[citizen], pool.quality[feed.entry]
    cards = on_topic_cards = supports = robust_supports = rejects = most_rejects = 0

    wants, avoids = arrivals.true.wants[citizen], arrivals.true.avoids[citizen]
    # She declares whole topics once, after one link, so only a narrow choice bounds her hints.
    hinting = COUNTED_CARDS
    if draws_cards and policy.bounds_hints:
        choice = choice_of(topics, arrivals.declared, citizen)
        hinting = COUNTED_CARDS if hints.is_wide(choice, len(pool.quality)) else 1
    wide = open_feed(feed)
    for rank in range(arrivals.most_cards[citizen]):
        place = way = -1
        if draws_cards and rank == jury.position_of(draws):
            place = jury.falls_on(seed, draws, lottery.ends)
            way = min(draws, LATE) if take(feed, place) else -1
            draws += 1
        if way < 0:
            place, wide = next_card(feed, wide, rank)
        proposal = unsigned(place)
        avoided = matches(topics, avoids, proposal)
        on_topic = matches(topics, wants, proposal) and not avoided
        relevance = pool.quality[proposal] * model.match(voter, on_topic, avoided)
        divisiveness, attention = pool.divisiveness[proposal], model.attention(voter, rank)

        # Counted as numbers, without an `if`: a processor cannot predict dice.
        supported = model.supports(
            voter, roll(seed, SUPPORT, proposal), relevance, threshold, divisiveness, attention
        )
        if arrivals.approved.size:
            supported = arrivals.approved[citizen, proposal]
        commented = roll(seed, COMMENT, proposal) < model.comment_chance(voter, divisiveness, attention)
        standing.exposure[proposal] += 1
        standing.supports[proposal] += supported
        standing.comments[proposal] += commented
        cards += 1
        on_topic_cards += on_topic
        supports += supported
        robust_supports += supported & model.is_convinced(voter, relevance, threshold)
        records.feed_views[proposal] += 1
        if records.views_at.size:
            _record(
                records, proposal, rank, is_wanted(topics, arrivals.declared, citizen, proposal), supported
            )
        if draws_cards:
            if way < 0 and rank >= hinting:
                way = LATE
            elif way < 0:
                way = WANTED if is_wanted(topics, arrivals.declared, citizen, proposal) else OTHER
            lottery.views[proposal, way] += 1
            lottery.supports[proposal, way] += supported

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
def _record(records: Records, proposal: int, rank: int, wanted: bool, supported: bool) -> None:
    cell = proposal, min(rank, records.views_at.shape[1] - 1), int(wanted)
    records.views_at[cell] += 1
    records.supports_at[cell] += supported


@inlined
def _may_reject(policy: Policy, supports: int, rejects: int) -> bool:
    if policy.gate == Gate.NONE:
        return True
    to_pay_for = rejects + 1 if policy.gate == Gate.D21 else 1
    return gate.holds(supports, to_pay_for, policy.supports_per_reject)
