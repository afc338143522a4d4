"""A round's state, from the pool to its outcome."""

import sys

import numpy as np
from numpy.typing import NDArray

from ranking import jury
from ranking.adjusted import BANDS, FeedCounts, adjusted_support
from ranking.estimated import COUNTED_DRAWS, Evidence, estimate
from ranking.feeds import Standing
from ranking.order import lot, nonsense_from
from ranking.registry import find
from ranking.shortlist import net_support, shortlist
from simulation.engine._loop import play
from simulation.engine._room import Room
from simulation.engine.compiler import entry_point
from simulation.engine.state import (
    NONSENSE,
    OTHER,
    WANTED,
    Arrivals,
    Lottery,
    Records,
    Visits,
    policy_of,
    topics_of,
)
from simulation.engine.voter import Voter
from simulation.model.interests import Interests, draw_interests
from simulation.model.outcome import Outcome
from simulation.model.parameters import Behaviour, Rules
from simulation.model.pools import Pool

BUDGET_STREAM = 1


def _budgets(pool: Pool, behaviour: Behaviour, seed: int) -> NDArray[np.int64]:
    if behaviour.browsing == "adaptive":
        return np.full(pool.citizens, behaviour.adaptive_max_cards)
    if behaviour.mean_cards is None:
        return pool.budget
    return np.random.default_rng([seed, BUDGET_STREAM]).geometric(1 / behaviour.mean_cards, pool.citizens)


class Round:
    """A round that can be played in segments. Between them, `standing` and `records` may be changed in place.

    With `approved` (citizens × proposals), real ballots decide who supports what, in place of the voter model.
    """

    def __init__(
        self,
        pool: Pool,
        behaviour: Behaviour,
        rules: Rules,
        seed: int,
        interests: Interests | None = None,
        approved: NDArray[np.bool_] | None = None,
    ) -> None:
        pool.check()
        if approved is None:
            approved = np.empty((0, 0), dtype=bool)
        elif approved.shape != (pool.citizens, pool.proposals):
            raise ValueError("The ballots are not those of the pool's citizens and proposals.")
        self.pool, self.rules, self.seed, self.arrived = pool, rules, seed, 0
        if interests:
            interests.check(pool)
        self.interests = interests or draw_interests(pool, behaviour, seed)

        seeds = np.random.default_rng(seed).integers(2**63, size=pool.citizens + 1, dtype=np.uint64)
        adaptive = behaviour.browsing == "adaptive"
        most_cards = np.minimum(_budgets(pool, behaviour, seed), pool.proposals - 1)
        self.arrivals = Arrivals(
            seeds[1:], most_cards, adaptive, self.interests.true, self.interests.declared, approved
        )
        self.voter = Voter(*(getattr(behaviour, name) for name in Voter._fields))
        self.topics = topics_of(self.interests)
        self.lots = lot(seeds[0], np.arange(pool.proposals))

        exposure, rejects, supports, comments, feed_views = np.zeros((5, pool.proposals), dtype=np.int32)
        self.standing = Standing(exposure, rejects, supports, comments, pool.submitted.astype(np.int32))
        positions = BANDS[-1] + 1 if rules.shortlist == "adjusted" else 0
        views_at, supports_at = np.zeros((2, pool.proposals, positions, 2), dtype=np.int32)
        visits = Visits(*np.zeros((len(Visits._fields), pool.citizens), dtype=np.int32))
        self.records = Records(visits, feed_views, views_at, supports_at)

        rows = pool.proposals if find(rules.feed).draws_cards else 0
        self.lottery = Lottery.even(rows)
        self.identities = 0  # attackers so far, who count as citizens
        self.refresh_at = jury.next_refresh(0, rows) if rows else sys.maxsize

    def play_until(self, arrived: int) -> None:
        """Lets citizens come until that many have."""
        if not self.arrived <= arrived <= self.pool.citizens:
            raise ValueError(f"The next stop must be from {self.arrived} to {self.pool.citizens} citizens.")
        policy = policy_of(self.rules)
        policy = policy._replace(rule=int(policy.rule))  # one type, so that all rules share one compiled loop
        setting = self.pool, self.topics, self.arrivals, self.voter, policy
        room = Room.of(self.pool, self.lottery)
        given, compiled = (*setting, self.standing, self.records, room), None
        while self.arrived < arrived:
            self._refresh_odds()
            stop = min(arrived, self.refresh_at - self.identities)
            compiled = compiled or entry_point(play, *given, self.arrived, stop)
            compiled(*given, self.arrived, stop)
            self.arrived = stop
            if room.notes[NONSENSE]:
                raise nonsense_from(self.rules.feed)

    def admit_identity(self) -> None:
        self._refresh_odds()
        self.identities += 1

    def _refresh_odds(self) -> None:
        if (citizens := self.arrived + self.identities) >= self.refresh_at:
            self.lottery.ends[:] = jury.tickets(self.evidence(), self.rules.shortlist_size).cumsum()
            self.refresh_at = jury.next_refresh(citizens, self.pool.proposals)

    def evidence(self) -> Evidence:
        """Kept only under a feed that draws cards."""
        views, won = self.lottery.views.copy(), self.lottery.supports.copy()
        supports = self.standing.supports.astype(np.int64)
        return Evidence(
            citizens=self.arrived + self.identities,
            exposure=self.standing.exposure.astype(np.int64),
            supports=supports,
            link_supports=supports - won.sum(axis=1),
            wanted_views=views[:, WANTED],
            wanted_supports=won[:, WANTED],
            other_views=views[:, OTHER],
            other_supports=won[:, OTHER],
            drawn_views=views[:, :COUNTED_DRAWS],
            drawn_supports=won[:, :COUNTED_DRAWS],
        )

    def feed_counts(self) -> FeedCounts:
        """Kept only under the adjusted shortlist."""
        cells = np.nonzero(self.records.views_at)
        place, position, wanted = cells
        views, supports = (table[cells].astype(np.int64) for table in self.records[2:])
        return FeedCounts(place, position, wanted, views, supports)

    def outcome(self, size: int | None = None) -> Outcome:
        exposure, rejects, supports, comments, _ = (counts.astype(np.int64) for counts in self.standing)
        if self.rules.shortlist == "adjusted":
            scores = adjusted_support(self.feed_counts(), self.pool.proposals).score
        elif self.rules.shortlist == "estimated":
            scores = net_support(estimate(self.evidence()).supporters, rejects, self.rules.reject_cap)
        else:
            scores = net_support(supports, rejects, self.rules.reject_cap)
        chosen = shortlist(scores, supports, self.lots, size or self.rules.shortlist_size).chosen
        feed_views = self.records.feed_views.astype(np.int64)
        return Outcome(
            exposure, supports, rejects, comments, feed_views, self.lots, self.records.visits, chosen
        )
