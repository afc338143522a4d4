import pytest

from fairfeed_web.demo.sample import create_sample_round
from fairfeed_web.feed.allowance import Allowance
from tests.clients import Api


@pytest.mark.django_db(transaction=True, reset_sequences=True)  # with the ids that it has in the demo
def test_the_sample_is_labelled_and_shows_boosted_and_ordinary_cards(client):
    round = create_sample_round()
    assert round.proposals.count() >= 120
    assert round.topics.count() == 10
    assert "a fictional town with simulated citizens" in client.get(round.get_absolute_url()).text
    for citizen in round.citizens.all():
        counts = Allowance.of(citizen)
        assert citizen.simulated
        assert counts.supports >= 2 * counts.rejects

    api = Api(round).join()
    api.declare(want=["bike lanes", "trees"])
    assert {card["score"]["boost"] for card in api.cards()} == {0, 0.5}
