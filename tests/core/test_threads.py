import asyncio
import threading

import pytest

from fairfeed_web.core.server._threads import Threads

RATING, BALLOT = ("PUT", "/api/v1/rounds/a/ratings/1/"), ("POST", "/r/a/ballot/")
PICTURE, LOOK_UP = ("POST", "/r/a/ideas/new/"), ("POST", "/api/v1/rounds/a/ideas/similar/")
PAGE, FEED, HEALTH = ("GET", "/r/a/ballot/"), ("GET", "/r/a/feed/"), ("GET", "/healthz")


@pytest.mark.parametrize(
    ("stuck", "served"),
    [
        ([RATING, BALLOT], [PAGE, FEED, PICTURE, LOOK_UP]),
        ([PICTURE, LOOK_UP], [PAGE, FEED, RATING, BALLOT]),
        ([RATING, BALLOT, PICTURE, LOOK_UP], [PAGE, FEED]),
        ([PAGE, PICTURE, LOOK_UP], [FEED, RATING, BALLOT, HEALTH]),
    ],
)
def test_requests_of_one_kind_that_are_stuck_hold_up_no_other(stuck, served):
    async def crowd():
        threads, freed = Threads(), threading.Event()
        waiting = [asyncio.create_task(threads.run(*request, freed.wait)) for request in stuck * 20]
        await asyncio.sleep(0)  # each has taken its place
        try:
            return [await asyncio.wait_for(threads.run(*request, lambda: "served"), 20) for request in served]
        finally:
            freed.set()
            await asyncio.gather(*waiting)

    assert asyncio.run(crowd()) == ["served"] * len(served)
