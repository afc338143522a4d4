import pytest

from fairfeed_web.citizens import codes as voter_codes
from tests.factories import make_round


@pytest.fixture
def round(db):
    return make_round(access="code")


@pytest.fixture
def codes(round):
    return voter_codes.issue(round, 5, by="clerk").codes
