"""Staff lock a round and then its citizens, so a round's first rating must do the same."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from fairfeed_web.citizens import codes, joining, revoking
from fairfeed_web.citizens.models import SignedOut, VoterCode
from fairfeed_web.feed import batches, ratings
from fairfeed_web.feed.models import Rating
from fairfeed_web.rounds import record
from tests.factories import make_round, proposal_ids, reloaded

FIRST_RATINGS = {
    "rate": lambda citizen, ids: ratings.rate(citizen, ids[0], 1),
    "hold": lambda citizen, ids: ratings.rate_or_hold(citizen, ids[0], -1),
    "pass_over": ratings.pass_over,
}


def let_the_other_reach_our_lock():
    """SQLite does not say who waits. It has one lock for everything, so there the order cannot matter."""
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        for _ in range(500):
            cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
            if cursor.fetchone():
                return
            time.sleep(0.02)
    pytest.fail("The rating never waited for the round.")


@pytest.mark.parametrize("way", FIRST_RATINGS)
def test_the_first_rating_and_a_revocation_never_wait_for_each_other(transactional_db, way):
    round = make_round(size=3, access="code")
    [code] = codes.issue(round, 1, by="clerk").codes
    citizen, ids = reloaded(joining.join(round, code)[0]), proposal_ids(round)
    batches.serve(citizen)

    def rate():
        try:
            FIRST_RATINGS[way](citizen, ids)
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, record.changing(round):
        rating = pool.submit(rate)
        let_the_other_reach_our_lock()
        revoking.set_revoked(round, VoterCode.objects.all(), True, label="batch 1", by="clerk")
    assert isinstance(rating.exception(), SignedOut)
    assert not Rating.objects.exists()
