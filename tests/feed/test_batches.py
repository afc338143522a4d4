import pytest

from fairfeed_web.feed import batches, ratings, tallies
from fairfeed_web.feed.models import Rating
from fairfeed_web.interests import services
from fairfeed_web.rounds.models import Rule
from onboarding.signals import Signal, Stance
from tests.factories import import_csv, make_citizen, make_round, proposal_ids, reloaded


def next_cards(citizen):
    return batches.serve(reloaded(citizen)).unrated


def next_ids(citizen):
    return [card.proposal_id for card in next_cards(citizen)]


def walk(citizen, between_batches=lambda: None):
    seen = []
    while shown := next_ids(citizen):
        seen += shown
        ratings.pass_over(reloaded(citizen), shown)
        between_batches()
    return seen


@pytest.mark.parametrize("rule", Rule.values)
def test_whoever_goes_on_sees_each_proposal_exactly_once_while_others_rate(db, rule):
    round = make_round(size=35, feed_rule=rule)

    def somebody_else_rates():
        other = make_citizen(round)
        for proposal_id, value in zip(next_ids(other), [1, 1, -1, 1, 0], strict=False):
            ratings.rate(other, proposal_id, value)

    seen = walk(make_citizen(round, want=["Green"], avoid=["Culture"]), somebody_else_rates)
    assert sorted(seen) == proposal_ids(round)


def test_a_proposal_added_mid_round_is_seen_once_too(round, citizen):
    seen = walk(citizen, lambda: import_csv(round, "id,title\nlate,A late idea"))
    assert sorted(seen) == proposal_ids(round)
    assert len(seen) == 25


def test_wants_come_first_and_avoids_last(round):
    seen = walk(make_citizen(round, want=["trees"], avoid=["mural"]))
    assert sorted(seen[:8]) == proposal_ids(round, topics__name="Green")
    assert sorted(seen[-8:]) == proposal_ids(round, topics__name="Culture")


def test_a_reload_shows_the_same_cards_and_scores_whatever_others_did(round, citizen):
    before = next_cards(citizen)
    other = make_citizen(round)
    for card, value in zip(before, [1, 1, -1], strict=False):
        ratings.rate(other, card.proposal_id, value)
    assert next_cards(citizen) == before


def test_serving_adds_no_exposure(round, citizen):
    assert len(next_cards(citizen)) == 10
    assert tallies.stored(round) == {}


def test_two_citizens_get_different_orders(round):
    assert next_ids(make_citizen(round)) != next_ids(make_citizen(round))


def test_new_signals_discard_the_rest_of_the_batch_but_the_same_ones_do_not(round):
    citizen = make_citizen(round, want=["Green"])
    first = batches.serve(citizen).batch.number
    services.confirm(citizen, [Signal("Green", Stance.WANT)])
    assert batches.serve(citizen).batch.number == first
    services.confirm(citizen, [Signal("Culture", Stance.WANT)])
    assert sorted(next_ids(citizen)[:8]) == proposal_ids(round, topics__name="Culture")


def test_a_withdrawn_proposal_leaves_the_batch(round, citizen):
    first, *rest = next_ids(citizen)
    proposal = round.proposals.get(pk=first)
    proposal.eligible = False
    proposal.save()
    assert next_ids(citizen) == rest


def test_live_scores_follow_the_tallies_and_ignore_supports_and_comments(round, ids):
    raters = [make_citizen(round) for _ in range(3)]
    for rater in raters:
        for proposal_id in ids[:20]:
            ratings.rate(rater, proposal_id, 1)
    ratings.rate(raters[0], ids[0], -1)

    def scores():
        reader = make_citizen(round, want=["Green"])
        reader.ratings.bulk_create(Rating(citizen=reader, proposal_id=pk, value=0) for pk in ids[4:20])
        return {card.proposal_id: (card.match, card.boost, card.penalty) for card in next_cards(reader)}

    before = scores()
    assert (before[ids[0]], before[ids[1]], before[ids[21]]) == ((1, 0, 0.75), (0.3, 0, 0), (1, 0.5, 0))

    for rater in raters:
        ratings.rate(rater, ids[1], 0)
    import_csv(round, "id,title,comments\n2,Paint a mural 2,500")
    assert scores() == before


def test_a_rating_records_where_in_the_feed_it_was_given(round, citizen):
    ratings.pass_over(citizen, next_ids(citizen))
    shown = next_ids(citizen)
    ratings.rate(citizen, shown[2], 1)
    direct = round.proposals.filter(ratings=None).exclude(pk__in=shown).first()
    ratings.rate(citizen, direct.pk, 1)
    assert citizen.ratings.get(proposal=shown[2]).position == 12
    assert citizen.ratings.get(proposal=direct).position is None
