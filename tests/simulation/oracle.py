"""The model as a plain NumPy loop that scores and sorts every proposal for each citizen.

It shares `ranking/` and the random numbers with the engine, and no other code, so their outcomes must be equal.
"""

import math
from itertools import count, cycle, islice

import numpy as np

from ranking import feeds, gate, hints, jury, slots
from ranking.adjusted import FeedCounts, adjusted_support
from ranking.estimated import COUNTED_CARDS, Evidence, Group, estimate
from ranking.exposure import floor
from ranking.order import LOT_BITS, lot, sort_key
from ranking.shortlist import net_support, shortlist
from simulation.engine import Outcome
from simulation.engine.state import Visits
from simulation.engine.voter import COMMENT, READ_ON, REJECT, SUPPORT
from simulation.model.interests import NO_TOPIC, draw_interests

PURPOSES = np.array([[SUPPORT], [REJECT], [COMMENT], [READ_ON]])


def run(pool, behaviour, rules, seed, interests=None):
    interests = interests or draw_interests(pool, behaviour, seed)
    seeds = np.random.default_rng(seed).integers(2**63, size=pool.citizens + 1, dtype=np.uint64)
    rule = feeds.FeedRule.named(rules.feed)
    weights = feeds.Weights(rules.off_topic_match, rules.boost_weight, rules.reject_weight)
    ids = np.arange(pool.proposals)
    exposure, rejects, supports, comments, feed_views = np.zeros((5, pool.proposals), dtype=np.int64)
    standing = feeds.Standing(exposure, rejects, supports, comments, pool.submitted)
    attack_at = round(getattr(rules.attack, "after", 0) * pool.citizens)

    visits, ratings, groups = [], [], []
    ends, refreshed, attackers = jury.even_tickets(pool.proposals).cumsum(), 0, 0

    def evidence(citizens):
        """Whatever came by no card came by a link."""
        in_feed = Evidence.of(groups, pool.proposals, citizens)
        return in_feed._replace(
            exposure=exposure, supports=supports, link_supports=supports - in_feed.supports
        )

    def refresh(citizens):
        nonlocal ends, refreshed
        if feeds.draws_cards(rule) and citizens >= jury.next_refresh(refreshed, pool.proposals):
            ends, refreshed = jury.tickets(evidence(citizens), rules.shortlist_size).cumsum(), citizens

    def strike(citizens):
        nonlocal attackers
        for _ in attack(pool, rules, standing):
            refresh(citizens + attackers)
            attackers += 1

    for citizen, (entry, her_seed) in enumerate(zip(pool.entry, seeds[1:], strict=True)):
        if citizen == attack_at:
            strike(citizen)
        refresh(citizen + attackers)
        exposure[entry] += 1
        supports[entry] += 1

        totals = feeds.Pool(floor(exposure.sum() / pool.proposals, rules.floor_min), rejects.max())
        wanted, avoided = matched(interests, interests.declared, citizen)
        lots = lot(her_seed, ids)
        scores = feeds.score(rule, wanted, standing, totals, weights, lots / 2**LOT_BITS)
        keys = sort_key(scores.total, feeds.reads_signals(rule) and avoided, lots)
        most = behaviour.adaptive_max_cards if behaviour.browsing == "adaptive" else pool.budget[citizen]
        cards = best_first(keys, entry, most)
        if feeds.holds_floor(rule):
            needy = np.lexsort((-lots, exposure))
            needy = needy[((ids != entry) & np.logical_not(avoided))[needy]][: len(cards)]
            numbers = range((len(cards) + 1) // 3 if feeds.draws_cards(rule) else 0)
            draws = {1 + 3 * number: jury.draw(her_seed, number, ends) for number in numbers}
            cards = with_slots(cards.tolist(), needy.tolist(), exposure, totals.floor, draws, entry)

        before = supports[cards]
        truly = matched(interests, interests.true, citizen)
        visits.append(browse(pool, behaviour, rules, standing, citizen, her_seed, cards, *truly))
        seen = cards[: visits[-1].cards]
        feed_views[seen] += 1
        if feeds.draws_cards(rule):
            wants = [
                ids[interests.has_topic[t]].tolist()
                for t in interests.declared.wants[citizen]
                if t != NO_TOPIC
            ]
            choice = hints.choice_among(wants, set(np.flatnonzero(avoided).tolist()), pool.proposals)
            conduct = hints.Conduct(True, False, 1, hints.is_wide(choice, pool.proposals))
            for at, p in enumerate(seen):
                late = at >= COUNTED_CARDS or (
                    rules.hints == "bounded" and not hints.card_is_hint(at, conduct)
                )
                number = at // 3 if draws.get(at) == p else None
                groups.append(Group(p, True, wanted[p], number, 1, supports[p] - before[at], late))
        if rules.shortlist == "adjusted":
            ratings += [(p, at, wanted[p], 1, supports[p] - before[at]) for at, p in enumerate(seen)]
    if attack_at == pool.citizens:
        strike(pool.citizens)

    lots, scores = lot(seeds[0], ids), net_support(supports, rejects, rules.reject_cap)
    if rules.shortlist == "adjusted":
        scores = adjusted_support(FeedCounts.from_rows(ratings), pool.proposals).score
    if rules.shortlist == "estimated":
        scores = net_support(
            estimate(evidence(pool.citizens + attackers)).supporters, rejects, rules.reject_cap
        )
    result = shortlist(scores, supports, lots, rules.shortlist_size)
    return Outcome(
        exposure, supports, rejects, comments, feed_views, lots, Visits(*np.array(visits).T), result.chosen
    )


def matched(interests, signals, citizen):
    """The proposals that she wants, and those that she avoids (False for none)."""
    wanted, avoided = np.zeros(interests.has_topic.shape[1], dtype=bool), False
    for topic in signals.wants[citizen].tolist():
        if topic != NO_TOPIC:
            wanted |= interests.has_topic[topic]
    for topic in signals.avoids[citizen].tolist():
        if topic != NO_TOPIC:
            avoided = avoided | interests.has_topic[topic]
            wanted &= ~avoided
    return wanted, avoided


def with_slots(by_score, least_seen, exposure, floor, draws, entry):
    cards = []
    for position in range(len(by_score)):
        mark = slots.reserved_under(feeds.FeedRule.FAIRFEED_FLOOR, position, floor)
        pile = [proposal for proposal in least_seen if exposure[proposal] < mark] + by_score
        if draws.get(position, entry) != entry:
            pile.insert(0, draws[position])
        cards.append(next(proposal for proposal in pile if proposal not in cards))
    return np.array(cards, dtype=np.int64)


def best_first(keys, entry, count):
    order = np.argsort(-keys)
    top = keys[order[: count + 2]].tolist()
    if len(set(top)) < len(top):  # equal lots are rare, and a stable sort is too slow to use every time
        order = np.argsort(-keys, kind="stable")
    return order[order != entry][:count]


def attack(pool, rules, standing):
    """Yields before each identity."""
    attack = rules.attack
    if attack and attack.kind == "comment_flood":
        standing.comments[pool.weakest(attack.targets)] += attack.comments
    if attack and attack.kind == "early_rejects":
        by_quality = pool.best(pool.proposals).tolist()
        targets, others = by_quality[: attack.targets], by_quality[attack.targets :][::-1]
        rejects = sum(may_reject(rules, len(others), given) for given in range(len(targets)))
        due = next(n for n in count() if not rejects or may_reject(rules, n, rejects - 1))
        hopeless = cycle(others[: max(len(others) // 2, due)])
        for _ in range(attack.identities):
            yield
            paid = list(islice(hopeless, due))
            standing.supports[paid] += 1
            standing.rejects[targets[:rejects]] += 1
            standing.exposure[targets + paid] += 1


def browse(pool, b, rules, standing, citizen, seed, cards, wanted, avoided):
    entry, threshold = pool.entry[citizen], pool.threshold.item(citizen)
    subjects = np.empty((4, len(cards) + 1), dtype=np.int64)
    subjects[:3, 0], subjects[:3, 1:], subjects[3] = entry, cards, np.arange(-1, len(cards))
    entry_dice, *dice = (lot(seed, PURPOSES + subjects) / 2**LOT_BITS).T.tolist()
    if entry_dice[2] < b.comment_rate * (1 + b.comment_divisiveness * pool.divisiveness[entry]):
        standing.comments[entry] += 1

    seen = on_topic_cards = supports = robust = rejects = 0
    engagement = pool.quality.item(entry)
    for rank, proposal in enumerate(cards.tolist()):
        support_die, reject_die, comment_die, read_on_die = dice[rank]
        on_topic = wanted.item(proposal)
        off_topic = (
            b.avoided_relevance if avoided is not False and avoided[proposal] else b.off_topic_relevance
        )
        qm = pool.quality.item(proposal) * (1 if on_topic else off_topic)
        xi, phi = pool.divisiveness.item(proposal), 1 / (1 + b.position_decay * rank)
        fit = logistic(b.fit_slope * (qm - threshold))

        standing.exposure[proposal] += 1
        seen += 1
        on_topic_cards += on_topic
        if support_die < fit * (1 - b.divisiveness_discount * xi) * phi:
            standing.supports[proposal] += 1
            supports += 1
            robust += fit >= 0.5
        elif reject_die < rules.reject_rate * xi * (1 - qm) * phi and may_reject(
            rules, 1 + supports, rejects
        ):
            standing.rejects[proposal] += 1
            rejects += 1
        if comment_die < b.comment_rate * (1 + b.comment_divisiveness * xi) * phi:
            standing.comments[proposal] += 1

        if b.browsing == "adaptive":
            engagement = b.engagement_weight * qm + (1 - b.engagement_weight) * engagement
            log_odds = b.continue_base + b.continue_engagement * engagement - b.continue_fatigue * rank
            if read_on_die >= logistic(log_odds):
                break
    return Visits(seen, on_topic_cards, supports, robust, rejects)


def may_reject(rules, supports, rejects):
    if rules.gate == "d21":
        return gate.rejects_available(supports, rejects, rules.supports_per_reject) > 0
    return rules.gate == "none" or supports >= rules.supports_per_reject


def logistic(x):
    return 1 / (1 + math.exp(-x))
