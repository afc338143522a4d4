import pytest

from tests.factories import close, make_round
from tests.results.voting import vote


@pytest.fixture
def rated(db):
    round = make_round(size=6, shortlist_size=2, publish_ratings=True)
    vote(round, supports="012")
    vote(round, supports="01")
    round.refresh_from_db()
    return round


@pytest.fixture
def closed(rated):
    close(rated)
    return rated
