import pytest

from fairfeed_web.studies import designing


@pytest.fixture
def study(round):
    return designing.create(round, ["fairfeed", "random:single:unexplained"], by="researcher")
