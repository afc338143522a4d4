import pytest
from django.db import IntegrityError, transaction
from django.db.models import RestrictedError
from hypothesis import given, settings
from hypothesis import strategies as st

from fairfeed_web.feed import batches, ratings, tallies
from fairfeed_web.feed.allowance import RejectLocked
from fairfeed_web.feed.models import Rating
from tests.factories import make_citizen, reloaded

steps = st.lists(
    st.tuples(st.integers(0, 1), st.integers(0, 5), st.sampled_from([1, 1, 0, -1])), min_size=15, max_size=30
)


@settings(max_examples=25)
@given(steps)
def test_no_sequence_of_ratings_breaks_the_gate_or_the_tallies(round, ids, steps):
    with transaction.atomic():
        citizens = [make_citizen(round), make_citizen(round)]
        expected = [{}, {}]
        for who, which, value in steps:
            after = expected[who] | {ids[which]: value}
            if list(after.values()).count(1) >= 2 * list(after.values()).count(-1):
                ratings.rate(citizens[who], ids[which], value)
                expected[who] = after
            else:
                with pytest.raises(RejectLocked):
                    ratings.rate(citizens[who], ids[which], value)
        assert [dict(citizen.ratings.values_list("proposal", "value")) for citizen in citizens] == expected
        assert tallies.stored(round) == tallies.recount(round)
        transaction.set_rollback(True)


def test_the_gate_says_what_to_do(citizen, ids):
    ratings.rate(citizen, ids[0], 1)
    with pytest.raises(RejectLocked, match=r"first support 1 other proposal\."):
        ratings.rate(citizen, ids[2], -1)
    ratings.rate(citizen, ids[1], 1)
    ratings.rate(citizen, ids[2], -1)
    with pytest.raises(RejectLocked, match="take back a reject"):
        ratings.rate(citizen, ids[0], 0)


def test_passing_counts_only_her_own_unrated_cards(citizen, ids):
    shown = [card.proposal_id for card in batches.serve(citizen).cards]
    ratings.rate(citizen, shown[0], 1)
    assert ratings.pass_over(citizen, ids) == sorted(shown[1:])
    assert citizen.ratings.get(proposal=shown[0]).value == 1
    assert citizen.ratings.filter(implicit=True, value=0).count() == 9


def test_an_implicit_neutral_can_be_changed(round, citizen):
    first = batches.serve(citizen).cards[0].proposal_id
    ratings.pass_over(citizen, [first])
    ratings.rate(citizen, first, 1)
    assert not citizen.ratings.get().implicit
    assert tallies.stored(round) == {(citizen.cohort_id, first): (1, 0, 0)}


def test_supports_of_a_withdrawn_proposal_stand(round, citizen, ids):
    ratings.rate(citizen, ids[0], 1)
    ratings.rate(citizen, ids[1], 1)
    proposal = round.proposals.get(pk=ids[0])
    proposal.eligible = False
    proposal.save()
    assert ratings.rate(reloaded(citizen), ids[2], -1).rejects == 1
    with pytest.raises(ratings.NotEligible):
        ratings.rate(reloaded(citizen), ids[0], 0)
    with pytest.raises(RestrictedError):
        proposal.delete()


def test_the_database_itself_refuses_a_second_rating(citizen, ids):
    ratings.rate(citizen, ids[0], 1)
    with pytest.raises(IntegrityError):
        Rating.objects.create(citizen=citizen, proposal_id=ids[0], value=1)
