import pytest
from django.core.management import call_command

from tests import factories
from tests.results.voting import vote


@pytest.fixture
def voted(db):
    """Proposals 0 to 5 end with a net support of 4, 2, 3, 1, 0 and 0."""
    round = factories.make_round(size=6, shortlist_size=2, lot_seed=7)
    vote(round, supports="012")
    vote(round, supports="0123", rejects="4")
    vote(round, supports="01", neutrals="5")
    vote(round, supports="02", rejects="1")
    return round


@pytest.fixture
def closed(voted):
    factories.close(voted)
    return voted


@pytest.fixture
def run(capsysbinary):
    """Run a command, and return its standard output as bytes and its standard error as text."""

    def run(*arguments):
        capsysbinary.readouterr()
        call_command(*map(str, arguments))
        out, err = capsysbinary.readouterr()
        return out, err.decode()

    return run
