"""From scores to an order: her wishes first and avoided proposals last, then by score, then by her own lot."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranking import Values, jury
from ranking.exposure import floor
from ranking.feeds import AnyRule, Pool, Score, Standing, Weights, draws_cards, reads_signals, rule_of, score
from ranking.lots import LOT_BITS as LOT_BITS
from ranking.lots import lot as lot
from ranking.lots import luck as luck
from ranking.registry import Rule, RuleError
from ranking.slots import reserved_under
from ranking.wishes import TURNS, Tier, Wishes, arranged, highest

SCORE_STEPS = 1e6  # scores that agree to six decimals are a tie, whatever floating point made of them
MAX_SCORE = 250_000  # what a sort key has room for
AVOIDED = 1 << 62


def sort_key(total: Values, avoided: Values, drawn: Values) -> Values:
    """The whole order in one integer. The highest key is shown first."""
    return (whole(total * SCORE_STEPS) << LOT_BITS) + drawn - avoided * AVOIDED


def whole(number: Values) -> Values:
    return np.int64(np.rint(number))


def slot_key(exposure: Values, drawn: Values) -> Values:
    """The order for reserved slots: the least seen, then by lot."""
    return drawn - (np.int64(exposure) << LOT_BITS)


class Candidates(NamedTuple):
    """One citizen's view of every eligible proposal, as arrays of equal length."""

    ids: NDArray[np.int64]
    wanted: NDArray[np.bool_ | np.float64]  # how well each fits her wants, from 0 to 1
    avoided: NDArray[np.bool_]
    rated: NDArray[np.bool_]


class Draw(NamedTuple):
    proposal_id: int
    used_up: bool  # it fell on a proposal that she had met already, so an ordinary card took its place


class Jury(NamedTuple):
    ends: NDArray[np.int64]  # the running sum of the candidates' tickets
    earlier: Sequence[Draw] = ()  # all her draws so far. None is ever made again


class Ranked(NamedTuple):
    """`places` index the candidates, best first; `scores` has the parts of those same cards.

    A card that is `reserved` owes its place to being the least seen, and not to its score. One with a number
    in `draws` owes it to the lot. `made` has the draws that these cards took, in addition to her earlier ones.
    The places in `leading` came up as one of a wish's best fits.
    """

    places: NDArray[np.intp]
    scores: Score
    pool: Pool
    reserved: NDArray[np.bool_]
    draws: tuple[int | None, ...] = ()
    made: tuple[Draw, ...] = ()
    leading: frozenset[int] = frozenset()


class Merit(NamedTuple):
    places: NDArray[np.intp]
    scores: Score  # of all candidates, as are the next two arrays
    pool: Pool
    lots: NDArray[np.int64]
    welcome: NDArray[np.bool_]  # she neither avoids it nor has dismissed it
    leading: set[int]


def by_merit(
    rule: AnyRule,
    candidates: Candidates,
    standing: Standing,
    weights: Weights,
    *,
    seed: int,
    count: int,
    wishes: Wishes | None = None,
) -> Merit:
    """Her chosen cards: the order before any is reserved or drawn. Without `wishes` the score alone decides."""
    pool = Pool(
        floor=floor(float(standing.exposure.sum()) / max(len(candidates.ids), 1)),
        max_rejects=float(standing.rejects.max(initial=0)),
    )
    avoided = candidates.avoided & reads_signals(rule)
    lots = lot(seed, candidates.ids)
    scores = _scores(rule, candidates.wanted * ~avoided, standing, pool, weights, luck(lots))
    keys = sort_key(scores.total, avoided, lots)
    if wishes is None or not reads_signals(rule) or weights.off_topic >= 1:  # at 1, wants count for nothing
        return Merit(highest(keys, ~candidates.rated, count), scores, pool, lots, ~avoided, set())
    wishes = wishes._replace(tiers=np.where(avoided, Tier.AVOIDED, wishes.tiers))
    places, leading = arranged(wishes, keys, ~candidates.rated, is_sunk(scores, weights), count)
    return Merit(places, scores, pool, lots, wishes.tiers >= Tier.OTHER, leading)


def is_sunk(scores: Score, weights: Weights) -> Values:
    """Rejects cost it more than a perfect match would give it."""
    return scores.penalty > 1 - weights.off_topic


def rank(
    rule: AnyRule,
    candidates: Candidates,
    standing: Standing,
    weights: Weights,
    *,
    seed: int,
    count: int,
    first_position: int = 0,
    lottery: Jury | None = None,
    wishes: Wishes | None = None,
) -> Ranked:
    """The next `count` cards among those that she has not rated, from `first_position` in her feed.

    A rule that draws cards uses even odds, unless it is given a `lottery`.
    """
    places, scores, pool, lots, welcome, leading = by_merit(
        rule, candidates, standing, weights, seed=seed, count=count, wishes=wishes
    )
    marks = [reserved_under(rule, first_position + card, pool.floor) for card in range(len(places))]
    in_need = (standing.exposure < max(marks, default=0)) & ~candidates.rated & welcome
    least_seen = highest(slot_key(standing.exposure, lots), in_need, count) if in_need.any() else places[:0]
    table = _Table(places, least_seen, standing.exposure)
    lottery = lottery or Jury(jury.even_tickets(len(lots)).cumsum())
    dealer = _Draws(candidates, lottery, seed) if draws_cards(rule) else None
    numbers = []
    for position, mark in enumerate(marks, first_position):
        number, place = dealer.due(position, table.cards.__contains__) if dealer else (None, 0)
        if number is None:
            # No slot is reserved until she has had her first few answers.
            is_owed = len(leading & table.cards.keys()) < min(TURNS, len(leading))
            table.deal(0.0 if is_owed else mark)
            place = next(reversed(table.cards))
            number = dealer.claim(place) if dealer else None
        table.cards[place] = table.cards.get(place, False) and number is None
        numbers.append(number)
    places, reserved = np.array(list(table.cards), np.intp), np.array(list(table.cards.values()), bool)
    made = tuple(dealer.all[len(lottery.earlier) :]) if dealer else ()
    parts = Score(*(part[places] for part in scores))
    return Ranked(places, parts, pool, reserved, tuple(numbers), made, frozenset(leading))


def require_sound(rule: Rule) -> None:
    """Try a rule on a round that has just opened, and on one under way. Raises RuleError."""
    wanted, luck = np.array([0.0, 1.0, 0.0, 1.0]), np.array([0.1, 0.3, 0.5, 0.9])
    counts = np.array([0, 0, 9, 40])
    _scores(rule, wanted, Standing(*[0 * counts] * 5), Pool(3.0, 0.0), Weights(), luck)
    table = np.array([counts, counts // 9, counts // 3, counts, counts])

    def scores(chosen: slice) -> Score:
        return _scores(
            rule, wanted[chosen], Standing(*table[:, chosen]), Pool(6.0, 4.0), Weights(), luck[chosen]
        )

    # A live round asks about all proposals at once, and the simulation about each in turn.
    if not np.allclose(scores(slice(None)), np.hstack([scores(slice(n, n + 1)) for n in range(len(counts))])):
        raise RuleError(
            f"The feed rule {rule.name} gives one proposal different scores. It must not look at the others, "
            "except through `pool`, nor draw random numbers: `luck` is one."
        )


def _scores(
    rule: AnyRule, wanted: Values, standing: Standing, pool: Pool, weights: Weights, luck: Values
) -> Score:
    if (known := rule_of(rule)).is_built_in:
        return score(rule, wanted, standing, pool, weights, luck)

    def parts(wanted: Values, luck: Values, *counts: Values) -> NDArray[np.float64]:
        found = known.function(1.0 * wanted, Standing(*(1 * count for count in counts)), pool, weights, luck)
        if not isinstance(found, Score):
            raise TypeError(f"it returns {type(found).__name__}, and not a ranking.feeds.Score")
        return np.array(np.broadcast_arrays(*found, wanted)[:-1], np.float64)

    try:
        with np.errstate(all="ignore"):
            try:
                table = parts(wanted, luck, *standing)
            except (TypeError, ValueError):  # it has an `if`, or `math`, and so takes one proposal at a time
                table = np.array([parts(*one) for one in zip(wanted, luck, *standing, strict=True)]).T
    except Exception as error:  # it is somebody's own code
        raise RuleError(f"The feed rule {known.name} failed: {type(error).__name__}: {error}") from error
    if table.shape != (len(Score._fields), len(wanted)) or not np.all(np.abs(table) <= MAX_SCORE):
        raise nonsense_from(known.name)
    return Score(*table)


def nonsense_from(name: str) -> RuleError:
    return RuleError(
        f"The feed rule {name} gave a score that is not a number from −{MAX_SCORE:,} to {MAX_SCORE:,}."
    )


class _Table:
    """Each card comes from the top of one of two piles. `cards` says whether that was the pile of the least seen."""

    def __init__(self, by_score: NDArray[np.intp], least_seen: NDArray[np.intp], exposure: Values) -> None:
        self.usual, self.needy, self.exposure = deque(by_score.tolist()), deque(least_seen.tolist()), exposure
        self.cards: dict[int, bool] = {}

    def deal(self, mark: float) -> None:
        for pile in (self.usual, self.needy):
            while pile and pile[0] in self.cards:
                pile.popleft()
        reserved = bool(self.needy and self.exposure[self.needy[0]] < mark)
        self.cards[self.needy[0] if reserved else self.usual[0]] = reserved


class _Draws:
    """Her draws. One that she has left unrated comes again, so that skipping it never brings another."""

    def __init__(self, candidates: Candidates, lottery: Jury, seed: int) -> None:
        self.candidates, self.ends, self.seed, self.all = (
            candidates,
            lottery.ends,
            seed,
            list(lottery.earlier),
        )
        live = {draw.proposal_id: number for number, draw in enumerate(self.all) if not draw.used_up}
        places = np.flatnonzero(np.isin(candidates.ids, list(live)) & ~candidates.rated) if live else ()
        self.waiting = sorted((live[int(candidates.ids[place])], int(place)) for place in places)

    def due(self, position: int, is_dealt: Callable[[int], bool]) -> tuple[int | None, int]:
        """The number and the place of the draw that takes this position, if one does."""
        while jury.position_of(number := len(self.all)) <= position:
            place = jury.draw(self.seed, number, self.ends)
            is_met = self.candidates.rated[place] or is_dealt(place) or place in dict(self.waiting).values()
            self.all.append(Draw(int(self.candidates.ids[place]), bool(is_met)))
            self.waiting += [] if is_met else [(number, place)]
        if self.waiting and jury.position_of(self.waiting[0][0]) <= position:
            return self.waiting.pop(0)
        return None, 0

    def claim(self, place: int) -> int | None:
        """The number of a waiting draw whose proposal has come up early, as an ordinary card."""
        number = next((number for number, waiting in self.waiting if waiting == place), None)
        self.waiting = [draw for draw in self.waiting if draw[1] != place]
        return number
