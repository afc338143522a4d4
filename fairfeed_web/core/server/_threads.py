"""Which thread answers a request. Each has its own connection to the database."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack
from typing import TypeVar

from fairfeed_web.core.web._bodies import takes_a_picture
from fairfeed_web.core.web.middleware import MONITORED

T = TypeVar("T")

QUICK_THREADS, PATIENT_THREADS, MONITOR_THREADS = 3, 12, 1
THREADS = QUICK_THREADS + PATIENT_THREADS + MONITOR_THREADS
QUICK = ("/feed/", "/feed/on/", "/feed/passed/", "/rate/", "/join/")
# The most threads that each kind of request may hold, so that one kind that waits for a lock or for a language
# model stalls no other. The first three together leave threads for the rest, and the rest leave QUICK_THREADS.
SHARES = {"rating": 6, "feed": 3, "join": 3, "other": PATIENT_THREADS, "picture": 2, "look-up": 2}


class Threads:
    def __init__(self) -> None:
        self.shared = ThreadPoolExecutor(QUICK_THREADS + PATIENT_THREADS)
        self.monitor = ThreadPoolExecutor(MONITOR_THREADS)
        self.shares = {kind: asyncio.Semaphore(share) for kind, share in SHARES.items()}

    async def run(self, method: str, path: str, work: Callable[[], T]) -> T:
        if path in MONITORED:
            return await asyncio.wrap_future(self.monitor.submit(work))
        async with AsyncExitStack() as held:
            for kind in _kinds_of(method, path):
                await held.enter_async_context(self.shares[kind])
            return await asyncio.wrap_future(self.shared.submit(work))


def _kinds_of(method: str, path: str) -> list[str]:
    """A ballot waits for the same lock as a rating. Pictures and look-ups keep a core busy, so few run at once."""
    if path.endswith(QUICK) or (method == "PUT" and "/ratings/" in path):
        return ["join" if path.endswith("/join/") else "feed" if path.endswith("/feed/") else "rating"]
    if method in ("POST", "PUT") and path.endswith("/ballot/"):
        return ["rating"]
    if method == "POST" and path.endswith("/similar/"):
        return ["look-up", "other"]
    return ["picture", "other"] if method == "POST" and takes_a_picture(path) else ["other"]
