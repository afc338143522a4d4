import pytest

from tests.results.conftest import run
from tests.voting import votes

__all__ = ["run"]


@pytest.fixture
def round(db):
    """Its final vote is open, to guests."""
    return votes.open_vote()


@pytest.fixture
def coded(db):
    """Its final vote is open, to holders of a voter code."""
    return votes.open_vote("code")
