"""On SQLite one lock orders everything. On PostgreSQL these meet in earnest."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection, transaction

from fairfeed_web.citizens import joining, privacy
from fairfeed_web.citizens.models import SignedOut
from fairfeed_web.rounds import record
from fairfeed_web.voting import casting, sealing, setting_up
from fairfeed_web.voting._result import result_of
from fairfeed_web.voting.models import Ballot, SpentCode, VoteSeal
from tests.factories import reloaded
from tests.rounds.record.test_lock_order import let_the_other_reach_our_lock
from tests.voting import votes
from tests.voting.votes import revoke

pytestmark = pytest.mark.django_db(transaction=True)


def apart(function, *arguments):
    try:
        return function(*arguments)
    finally:
        connection.close()


def test_devices_that_race_leave_one_whole_ballot_and_counts_that_race_one_seal(coded):
    citizen, start = votes.voter(coded), Barrier(4)
    choices = [votes.ids(coded, numbers) for numbers in ("AB", "CD", "ACE", "B")]

    def cast(chosen):
        her = reloaded(citizen)
        start.wait()
        return casting.cast(her, chosen).receipt

    with ThreadPoolExecutor(4) as pool:
        receipts = set(pool.map(apart, [cast] * 4, choices))
        votes.close(coded)
        seals = {seal.sha256 for seal in pool.map(apart, [sealing.seal] * 3, [coded] * 3)}
    assert receipts == {Ballot.objects.get().receipt}
    assert Ballot.unpack(Ballot.objects.get().chosen) in choices
    assert seals == {VoteSeal.objects.get().sha256}


def test_a_double_tap_makes_one_guest(round):
    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        first = joining.join(round, token="expected")
        second = pool.submit(apart, lambda: joining.join(round, token="expected"))
        let_the_other_reach_our_lock()
    assert second.result() == first
    assert round.citizens.count() == 2  # with the one who rated


def test_a_ballot_that_is_being_saved_at_the_close_is_counted(round):
    votes.voter(round, "A")
    late, chosen = votes.voter(round), votes.ids(round, "B")
    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        casting.cast(late, chosen)
        sealed = pool.submit(apart, votes.seal, round)
        let_the_other_reach_our_lock()
    sealed.result()
    assert votes.votes(result_of(round)) == {"A": 1, "B": 1}


def test_a_ballot_that_waited_for_her_lock_past_the_close_is_refused(round):
    votes.voter(round, "A")
    late, chosen = votes.voter(round), votes.ids(round, "B")
    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        late.lock()
        cast = pool.submit(apart, casting.cast, late, chosen)
        let_the_other_reach_our_lock()
        votes.close(round)
    assert isinstance(cast.exception(), casting.VoteClosed)


@pytest.mark.parametrize(
    ("act", "refusal"),
    [
        (revoke, SignedOut),
        (lambda round: setting_up.set_up(round, by="clerk", most=1), casting.InvalidBallot),
    ],
)
def test_the_first_ballot_waits_for_staff_and_meets_their_change(coded, act, refusal):
    citizen, chosen = votes.voter(coded), votes.ids(coded, "AB")
    with ThreadPoolExecutor(1) as pool, record.changing(coded):
        cast = pool.submit(apart, casting.cast, citizen, chosen)
        let_the_other_reach_our_lock()
        act(coded)
    assert isinstance(cast.exception(), refusal)
    assert not Ballot.objects.exists()


def test_an_erasure_that_races_her_ballot_unlinks_it_and_marks_her_code(coded):
    citizen, chosen = votes.voter(coded), votes.ids(coded, "A")
    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        casting.cast(citizen, chosen)
        erased = pool.submit(apart, privacy.erase, citizen)
        let_the_other_reach_our_lock()
    erased.result()
    assert (Ballot.objects.get().citizen, SpentCode.objects.count()) == (None, 1)
