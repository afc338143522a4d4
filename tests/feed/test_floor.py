import pytest
from pytest_django.asserts import assertContains

from fairfeed_web.citizens import joining
from fairfeed_web.feed.models import Tally
from tests.clients import Api
from tests.factories import make_round, proposal_ids


@pytest.fixture
def round(db):
    """Everything is well seen but one proposal on transport and one on culture."""
    round = make_round(size=60, feed_rule="fairfeed_floor")
    cohort = joining.main_cohort(round)
    Tally.objects.bulk_create(
        Tally(cohort=cohort, proposal_id=pk, neutrals=40)
        for pk in proposal_ids(round)
        if pk not in proposal_ids(round)[1:3]
    )
    return round


def test_a_card_outside_her_interests_says_why_and_an_avoid_is_never_pushed(round):
    api = Api(round).join()
    api.declare(want=["Green"], avoid=["Culture"])
    cards = api.cards()
    [lifted] = [card for card in cards if card["boosted"]]
    assert (lifted["external_id"], lifted["position"]) == ("1", 1)
    assert lifted["reasons"] == ["Few people have seen this yet, so it is shown whatever your interests."]
    assert [card["reasons"] for card in cards if card is not lifted] == [["Matches “Green”."]] * 9


def test_only_the_little_seen_get_the_blue_frame(client, round):
    page = client.post("/r/town/describe/", {"skip": ""}, follow=True)
    assertContains(page, " boosted", count=2)
    assertContains(page, "the score did not decide it")
