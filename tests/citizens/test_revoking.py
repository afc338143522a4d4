import pytest

from fairfeed_web.citizens import revoking
from fairfeed_web.citizens.models import Citizen, SignedOut, VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.feed import ratings, tallies
from tests.clients import Api
from tests.factories import reloaded


def set_revoked(round, revoked, **which):
    return revoking.set_revoked(round, VoterCode.objects.filter(**which), revoked, label="it", by="clerk")


@pytest.fixture
def voters(round, ids, codes):
    voters = [Api(round).join(code=code) for code in codes[:2]]
    for voter in voters:
        for proposal, value in zip(ids, [1, 1, -1, 0], strict=False):
            voter.rate(proposal, value)
    return voters


def test_revoking_takes_her_ratings_out_and_reinstating_brings_them_back(round, codes, voters):
    before = tallies.stored(round)
    assert set_revoked(round, True, serial=1) == (1, 1, 0)
    assert tallies.stored(round) == tallies.recount(round)
    assert sorted(tallies.stored(round).values()) == [(0, 0, 1), (0, 1, 0), (1, 0, 0), (1, 0, 0)]
    assert [voter.get("feed/").status_code for voter in voters] == [401, 200]
    assert "cancelled" in Api(round).post("join/", {"code": codes[0]}).json()["detail"]

    set_revoked(round, False, serial=1)
    assert tallies.stored(round) == before
    assert voters[0].get("feed/").status_code == 200


def test_nothing_is_taken_out_twice(round, voters):
    set_revoked(round, True, serial=1)
    with pytest.raises(Refusal, match="revoked already"):
        set_revoked(round, True, serial=1)
    assert set_revoked(round, True) == (4, 1, 0)
    assert tallies.stored(round) == tallies.recount(round) == {}


def test_a_rating_that_was_under_way_is_refused(round, ids, voters):
    citizen = reloaded(Citizen.objects.get(code__serial=1))
    set_revoked(round, True, serial=1)
    with pytest.raises(SignedOut):
        ratings.rate(citizen, ids[9], 1)


def test_staff_learn_that_an_erased_citizens_ratings_stay(round, voters):
    voters[0].client.delete(voters[0].root + "me/")
    assert set_revoked(round, True).erased == 1
    assert len(tallies.stored(round)) == 4
