"""Guards around a service that may be slow or down, so that it cannot take the site with it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from fairfeed_web.core.access.counters import Limit

CALLS_AT_ONCE = 6  # in one process, which has more threads than this: feeds and ratings always find one
FAILURES_IN_A_ROW = 3
PAUSE = timedelta(minutes=1)

_lines = threading.BoundedSemaphore(CALLS_AT_ONCE)


class Unavailable(Exception):
    """The service was not called."""


@contextmanager
def calling(service: str, failure: type[Exception]) -> Iterator[None]:
    """Around one call. After several `failure`s in a row, no process calls the service for a while."""
    failures = Limit(f"{service}-failures", FAILURES_IN_A_ROW, timedelta(hours=1))
    pause = Limit(f"{service}-pause", 1, PAUSE)
    if pause.reached():
        raise Unavailable("paused after repeated failures")
    if not _lines.acquire(blocking=False):
        raise Unavailable("too many calls are waiting")
    try:
        yield
    except failure:
        failures.take()
        if failures.reached():
            pause.take()
        raise
    else:
        failures.reset()
    finally:
        _lines.release()
