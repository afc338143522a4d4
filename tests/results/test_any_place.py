"""Whatever the round, what a place says of itself agrees with its rank."""

import random
from collections import Counter

from fairfeed_web.results import counting
from fairfeed_web.results._explaining import wording
from fairfeed_web.results._explaining.comparing import Cause, compare
from fairfeed_web.results._explaining.dots import picture_of
from fairfeed_web.results._explaining.shares import Share


def random_round(chance):
    scale, rule = chance.choice([1, 2, 6, 60]), chance.choice(["net", "adjusted", "estimated", "estimated"])
    entries, feed, groups, drawn = [], [], [], {}
    for number in map(str, range(chance.randint(1, 12))):
        appeal, supports, seen = chance.choice([0, 0.1, 0.3, 0.6]), 0, 0
        for way in ("link", "wanted", "other", "drawn"):
            views = chance.randint(0, chance.choice([1, scale]))
            won = sum(chance.random() < appeal * (1 + (way == "link")) for _ in range(views))
            draw = chance.randrange(5) if way == "drawn" else None
            groups.append((number, way != "link", way == "wanted", draw, views, won))
            if way != "link":
                feed.append((number, chance.randrange(12), way == "wanted", views, won))
            supports, seen = supports + won, seen + views
        drawn[number] = Share(won, views)
        rejects = chance.choice([0, chance.randint(0, seen - supports)])
        entries.append(counting.Entry(number, number, supports, seen - supports - rejects, rejects))
    citizens = max(sum(entry[2:]) for entry in entries) * chance.choice([1, 2, 10])
    known = {"citizens": citizens, "needs_support": chance.random() < 0.7}
    ranking = counting.rank(
        entries,
        size=chance.randint(1, 6),
        cap=chance.choice([0, 0.5, 1]),
        seed=7,
        rule=rule,
        feed=feed,
        jury=counting.Jury(citizens, groups) if rule == "estimated" else None,
        needs_support=known["needs_support"],
    )
    return ranking, known | {"drawn": drawn if chance.random() < 0.9 else None}


def holds(cause, ahead, behind):
    """Whether what the page says of this cause is true, and favours the one ahead."""
    a, b, leads = ahead.place, behind.place, ahead.points > behind.points
    larger_share = ahead.share.supports * behind.share.views > behind.share.supports * ahead.share.views
    return {
        Cause.UNSUPPORTED: a.supports > b.supports == 0,
        Cause.SHARE: leads and larger_share,
        Cause.THIN: leads and ahead.rate > behind.rate and min(ahead.share.views, behind.share.views) < 10,
        Cause.SEEN_BY_ALL: leads and ahead.unasked > behind.unasked == 0 and a.supports <= b.supports,
        Cause.SUPPORTS: leads and a.supports > b.supports,
        Cause.REFUSALS: leads and a.neutrals + a.rejects < b.neutrals + b.rejects,
        Cause.REJECTS: leads and ahead.lost < behind.lost <= b.rejects + 0.1,
        Cause.FEW_DRAWN: leads and ahead.rate > behind.rate and behind.share.views < ahead.share.views,
        Cause.HINTS: leads and not larger_share and ahead.rate > behind.rate,
        Cause.POSITIONS: leads and not larger_share,
        Cause.ESTIMATE: leads and a.estimate.supporters > b.estimate.supporters if a.estimate else False,
        Cause.HAIR: ahead.points == behind.points,
        Cause.TIE_SUPPORTS: ahead.points == behind.points and a.supports > b.supports,
        Cause.TIE_LOT: (ahead.points, a.supports) == (behind.points, b.supports)
        and counting.lot(7, a.external_id) > counting.lot(7, b.external_id),
    }[cause]


def test_no_sentence_and_no_picture_contradicts_the_rank():
    met = Counter()
    for seed in range(1500):
        ranking, known = random_round(random.Random(seed))
        for place in ranking.places:
            found = compare(place, ranking, **known)
            met[found.cause] += 1
            said, picture = wording.counts(found), picture_of(found)
            assert "%" not in wording.cause(found) + wording.what_else(found) + wording.despite_supports(
                found
            )
            for supports, views in (side.share for side in found.sides):
                assert not views or {str(supports), str(views)} <= set(said.replace(".", " ").split()), seed
            if found.rival is None:
                assert all(each.shortlisted for each in ranking.places if each.supports), seed
                continue
            order = 1 if place.shortlisted else -1
            assert found.rival.place.shortlisted != place.shortlisted
            assert holds(found.cause, *found.sides[::order]), (seed, found)
            ahead, behind = found.sides[::order]
            if found.cause is Cause.SHARE and found.among == "drawn":
                assert ahead.rate > behind.rate, seed
                assert min(ahead.share.views, behind.share.views) >= 10, seed
                assert min(ahead.unasked, behind.unasked) > 0, seed
            if "support for it from people who never saw it" in wording.cause(found):
                assert min(ahead.unasked, behind.unasked) > 0, seed
                assert picture.shows == "expected", seed
                assert ("It is ahead" in wording.cause(found)) == place.shortlisted, seed
            if "who never saw it" in wording.despite_supports(found):
                assert found.own.unasked > 0, seed
            heaps = picture.heaps[::order]
            dots = [sum(dot.kind in ("full", "guessed") for dot in heap.dots) for heap in heaps]
            numbers = [float(heap.number.replace(",", "")) for heap in heaps]
            assert 100 >= dots[0] >= dots[1], seed
            is_level = found.cause in (Cause.HAIR, Cause.TIE_LOT)
            assert numbers[0] == numbers[1] if is_level else numbers[0] > numbers[1], seed
    assert set(met) == set(Cause)
