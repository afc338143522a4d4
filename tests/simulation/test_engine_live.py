"""The compiled loop and the live feed, given the same state and seed, show the same cards in the same order."""

import numpy as np
import pytest

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed import batches, ratings, tallies
from fairfeed_web.feed.models import Tally
from fairfeed_web.rounds.catalogue import catalogue_of
from ranking import jury
from ranking.estimated import COUNTED_DRAWS
from ranking.feeds import FeedRule, Standing, Weights
from ranking.order import Candidates, Jury, rank
from simulation.engine import Round
from simulation.model.parameters import FEEDS, Behaviour, Population, Rules
from simulation.model.pools import synthetic_pool
from tests.factories import import_csv, make_citizen, make_round, reloaded

SIZE = 24
TOPICS = ["Green", "Transport", "Culture"]
LOT_STEP = 0x9E3779B97F4A7C15  # what `lot` adds to the seed for each proposal id


def busy_round(feed, rng):
    round = make_round(size=0, feed_rule=feed)
    lines = [
        f"{n},Idea {n},{TOPICS[n % 3]},{rng.integers(4)},2025-03-0{rng.integers(1, 5)}" for n in range(SIZE)
    ]
    import_csv(round, "\n".join(["id,title,topics,comments,submitted", *lines]))
    citizen = make_citizen(round, want=["Green"])
    for proposal in round.proposals.order_by("id"):
        counts = {"supports": rng.integers(4), "neutrals": rng.choice([0, 20]), "rejects": rng.integers(4)}
        Tally.objects.create(cohort=citizen.cohort, proposal=proposal, **counts)
    return citizen


def simulated_order(feed, standing, seed):
    """The engine records no order, so let one citizen read 1, 2, 3… cards and see which card each adds."""
    pool = synthetic_pool(Population(proposals=SIZE, citizens=1), 1)
    pool = pool._replace(topic=np.arange(SIZE) % 3, entry=np.array([0]))
    order = [0]
    for cards in range(1, batches.BATCH_SIZE + 1):
        round = Round(pool._replace(budget=np.array([cards])), Behaviour(), Rules(feed=feed, floor_min=0), 1)
        after = round.standing = Standing(*(counts.astype(np.int32) for counts in standing))
        round.arrivals.seed[0] = seed
        round.play_until(1)
        (added,) = set(np.flatnonzero(after.exposure > standing.exposure)) - set(order)
        order.append(added)
    return order[1:]


@pytest.mark.parametrize("seed", [1, 2, 2**62 + 3])
@pytest.mark.parametrize("feed", FEEDS)
def test_the_engine_deals_the_cards_of_the_live_feed(db, feed, seed, monkeypatch):
    citizen = busy_round(feed, np.random.default_rng(seed))
    Citizen.objects.filter(pk=citizen.pk).update(seed=seed)
    catalogue = catalogue_of(reloaded(citizen).round)
    first_id = int(catalogue.ids[0])
    before = tallies.standing(citizen.cohort_id, catalogue)
    assert np.ptp(before.comments) > 0 < np.ptp(before.submitted)

    ratings.rate(reloaded(citizen), first_id, 1)  # her entry
    with monkeypatch.context() as patched:
        patched.setattr(jury, "DRAW", jury.DRAW + first_id)  # the other seed, below, shifts her draws too
        live = [card.proposal_id - first_id for card in batches.serve(reloaded(citizen)).cards]

    # The engine numbers its proposals from 0, which is the same as starting from another seed.
    assert simulated_order(feed, before, (seed + first_id * LOT_STEP) % 2**64) == live


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("feed", ["fairfeed_floor", "fairfeed_jury"])
def test_the_engine_fills_reserved_slots_and_draws_as_the_live_batches_do(feed, seed):
    rng = np.random.default_rng(seed)
    pool = synthetic_pool(Population(proposals=SIZE, citizens=1, topics=4), seed)
    behaviour, rules = Behaviour(avoids=1), Rules(feed=feed, floor_min=0, shortlist="adjusted")
    round = Round(pool._replace(budget=np.array([SIZE])), behaviour, rules, seed)
    round.standing.exposure[:], round.standing.rejects[:] = rng.integers([[60], [5]], size=(2, SIZE))
    round.lottery.ends[:] = rng.integers(200, 8000, len(round.lottery.ends)).cumsum()
    draws = []

    ids, (has_topic, _, declared) = np.arange(SIZE), round.interests
    rated, live, reserved = ids == pool.entry[0], [], []
    standing = Standing(*np.array(round.standing))._replace(exposure=round.standing.exposure + rated)
    candidates = Candidates(ids, *(has_topic[topics[0, 0]] for topics in declared), rated)
    while not rated.all():
        batch = {"seed": round.arrivals.seed[0], "count": batches.BATCH_SIZE, "first_position": len(live)}
        ranked = rank(
            FeedRule.named(feed),
            candidates,
            standing,
            Weights(),
            **batch,
            lottery=Jury(round.lottery.ends, draws),
        )
        draws = [*draws, *ranked.made]
        rated[ranked.places] = True
        live, reserved = [*live, *ranked.places], [*reserved, *ranked.reserved]

    round.play_until(1)
    dealt = round.feed_counts()
    assert any(reserved)
    assert round.lottery.views[:, :COUNTED_DRAWS].sum() == sum(
        not draw.used_up for draw in draws[:COUNTED_DRAWS]
    )
    assert dealt.place[np.argsort(dealt.position)].tolist() == live
