"""The demo's closed round: the sample's proposals under the jury rule, played in memory by simulated citizens."""

import random
from collections import Counter
from datetime import timedelta

import numpy as np
from django.db import transaction
from django.utils import timezone

from fairfeed_web.citizens.joining import main_cohort
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.demo import sample
from fairfeed_web.feed.jury import odds
from fairfeed_web.feed.models import Batch, Rating, Value
from fairfeed_web.rounds.catalogue import catalogue_of
from fairfeed_web.rounds.models import Round, Rule, ShortlistRule
from ranking import jury
from ranking.estimated import Evidence, Group
from ranking.feeds import FeedRule, Standing
from ranking.order import Candidates, Jury, rank

SLUG = "alderwick-last-year"
CITIZENS = 1500
OFF_TOPIC = 0.45  # how much less often she supports a proposal outside her topic


@transaction.atomic
def create_closed_round() -> Round:
    closed = timezone.now() - timedelta(days=365)
    round, characters = sample.add_round(
        slug=SLUG,
        title="Alderwick’s citizens’ budget, last year",
        description="The same ideas under the jury rule, rated by simulated citizens.",
        opens_at=closed - timedelta(days=sample.DAYS),
        feed_rule=Rule.FAIRFEED_JURY,
        shortlist_rule=ShortlistRule.ESTIMATED,
        shortlist_size=10,
        publish_ratings=True,
    )
    _play(round, characters, random.Random(2))
    sample.count(round)
    round.closes_at = closed
    round.save(update_fields=["closes_at"])
    return round


def _play(round: Round, characters: dict[int, str], chance: random.Random) -> None:
    ids, cohort, when = catalogue_of(round).ids, main_cohort(round), round.opens_at or timezone.now()
    topics = np.array(
        [proposal.topics.all()[0].pk for proposal in round.proposals.all().in_order(ids.tolist())]
    )
    appeal, reach = [chance.uniform(0.4, 1.1) for _ in ids], [chance.paretovariate(1.5) for _ in ids]
    citizens = Citizen.objects.bulk_create(
        Citizen(round=round, cohort=cohort, simulated=True, seed=chance.getrandbits(53), joined_at=when)
        for _ in range(CITIZENS)
    )
    standing = Standing(*np.zeros((len(Standing._fields), len(ids)), np.int64))
    present = odds.adopt(cohort, 0, ids.tolist(), jury.even_tickets(len(ids)).tolist())
    ratings, batches, seen = [], [], Counter[Group]()

    for count, citizen in enumerate(citizens):
        if count >= jury.next_refresh(present.citizens, len(ids)):
            groups = (group._replace(ratings=n, supports=n * group.supports) for group, n in seen.items())
            tickets = jury.tickets(Evidence.of(groups, len(ids), count), round.shortlist_size)
            present = odds.adopt(cohort, count, ids.tolist(), tickets.tolist())
        [entry] = chance.choices(range(len(ids)), reach)
        candidates = Candidates(ids, topics == topics[entry], ids < 0, ids == ids[entry])
        lottery, cards = Jury(np.cumsum(present.tickets)), chance.randint(2, 14)
        dealt = rank(
            FeedRule.FAIRFEED_JURY,
            candidates,
            standing,
            round.weights,
            seed=citizen.seed,
            count=cards,
            lottery=lottery,
        )
        batches.append(Batch(citizen=citizen, number=1, draws=[[*draw, present.pk] for draw in dealt.made]))

        values: list[int] = []
        for position, (place, draw) in enumerate(
            zip([entry, *dealt.places], [None, *dealt.draws], strict=True), -1
        ):
            in_feed, pk = position >= 0, int(ids[place])
            wanted = in_feed and bool(candidates.wanted[place])
            liking = appeal[place] * (1 if wanted else OFF_TOPIC)
            value, reason = (
                sample.opinion(characters[pk], values, chance, liking) if in_feed else (Value.SUPPORT, "")
            )
            values.append(value)
            where = {"position": position if in_feed else None, "wanted": wanted, "created_at": when}
            ratings.append(Rating(citizen_id=citizen.pk, proposal_id=pk, value=value, reason=reason, **where))
            standing.exposure[place] += 1
            standing.rejects[place] += value == Value.REJECT
            seen[Group(place, in_feed, wanted, draw, 1, value == Value.SUPPORT)] += 1
    Rating.objects.bulk_create(ratings, 2000)
    Batch.objects.bulk_create(batches, 2000)
