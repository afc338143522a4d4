"""Which thread answers a request. Each has its own connection to the database."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fairfeed_web.core.web.middleware import MONITORED

T = TypeVar("T")

# More threads only fight over the interpreter, unless they wait for somebody else, as the other pages may.
QUICK_THREADS, PATIENT_THREADS, MONITOR_THREADS = 3, 12, 1
THREADS = QUICK_THREADS + PATIENT_THREADS + MONITOR_THREADS
QUICK = ("/feed/", "/feed/on/", "/feed/passed/", "/rate/", "/join/")
STUCK = 0.2  # seconds in which no quick thread has come free
BORROWED = 3  # patient threads that each of feeds, joins and ratings may then take


class Threads:
    def __init__(self) -> None:
        self.quick = ThreadPoolExecutor(QUICK_THREADS)
        self.patient = ThreadPoolExecutor(PATIENT_THREADS)
        self.monitor = ThreadPoolExecutor(MONITOR_THREADS)
        self.borrowed: dict[str, asyncio.Semaphore] = defaultdict(lambda: asyncio.Semaphore(BORROWED))
        self.last_begun = 0.0

    async def run(self, method: str, path: str, work: Callable[[], T]) -> T:
        if path.endswith(QUICK) or (method == "PUT" and "/ratings/" in path):
            kind = "join" if path.endswith("/join/") else "feed" if path.endswith("/feed/") else "rating"
            return await self._quickly(kind, work)
        return await asyncio.wrap_future((self.monitor if path in MONITORED else self.patient).submit(work))

    async def _quickly(self, kind: str, work: Callable[[], T]) -> T:
        """A queue that moves is kept, however long. One that stands behind requests that wait for a lock is left."""

        timer: asyncio.TimerHandle

        def begin() -> T:
            self.last_begun = time.monotonic()
            return work()

        def check() -> None:
            nonlocal timer
            if time.monotonic() - self.last_begun < STUCK:
                timer = loop.call_later(STUCK, check)
            else:
                queued.cancel()  # has no effect once it has begun, so the work is never done twice

        loop, queued = asyncio.get_running_loop(), self.quick.submit(begin)
        timer = loop.call_later(STUCK, check)
        try:
            return await asyncio.wrap_future(queued)
        except asyncio.CancelledError:
            if (task := asyncio.current_task()) and task.cancelling():  # the server is stopping
                raise
        finally:
            timer.cancel()
        async with self.borrowed[kind]:
            return await asyncio.wrap_future(self.patient.submit(work))
