from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.db import connection
from django.utils import timezone

from fairfeed_web.core.access.counters import Limit, forget_expired
from fairfeed_web.core.models import Counter

LIMIT = Limit("test", 5, timedelta(hours=1))


def test_a_limit_is_exact_under_simultaneous_use(transactional_db):
    def take(_):
        try:
            return LIMIT.take("somebody")
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(take, range(24))) == 5
    assert LIMIT.take("somebody else")


def test_a_new_period_starts_afresh_and_old_ones_are_forgotten(db):
    assert [LIMIT.take("10.0.0.1") for _ in range(6)][-2:] == [True, False]
    assert "10.0.0.1" not in Counter.objects.get().key
    LIMIT.take("other")
    Counter.objects.update(expires_at=timezone.now())
    assert LIMIT.take("10.0.0.1")
    forget_expired()
    assert Counter.objects.get().count == 1
