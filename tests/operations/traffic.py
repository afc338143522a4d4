"""Many requests at the same time."""

import itertools
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import requests

from tests.operations.clients import outcome
from tests.processes import wait_until


def at_once(calls):
    start = threading.Barrier(len(calls))

    def make(call):
        start.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(make, calls))


class Rater:
    """A citizen who rates until something fails. Each of her ratings is new, or changes the one before it."""

    def __init__(self, citizen):
        self.citizen, self.ids = citizen, citizen.round.ids
        self.acknowledged, self.count = {}, 0
        self.last, self.ending = {}, None

    def run(self, stop):
        for value, proposal in itertools.cycle(itertools.product([1, 0], self.ids)):
            if stop.is_set():
                return
            self.last = {proposal: value}
            try:
                answer = outcome(self.citizen.rate(proposal, value))
            except requests.RequestException:
                answer = "no answer"
            if answer != "200":
                self.ending = answer
                return
            self.acknowledged |= self.last
            self.count += 1

    def lost_nothing(self):
        """A rating that got no answer may or may not be stored."""
        return self.citizen.ratings() in (self.acknowledged, self.acknowledged | self.last)


@contextmanager
def rating(citizens):
    """The block starts once each of them has a few ratings acknowledged."""
    raters, stop = [Rater(citizen) for citizen in citizens], threading.Event()
    with ThreadPoolExecutor(len(raters)) as pool:
        runs = [pool.submit(rater.run, stop) for rater in raters]
        try:
            wait_until(lambda: all(rater.count >= 3 or rater.ending for rater in raters))
            yield raters
        finally:
            stop.set()
    for run in runs:
        run.result()


def endings(raters):
    wait_until(lambda: all(rater.ending for rater in raters))
    return {rater.ending for rater in raters}


def acknowledged(round, raters):
    """In the shape of `counted`."""
    ratings = (rating for rater in raters for rating in rater.acknowledged.items())
    return Counter((round.external_ids[proposal], value) for proposal, value in ratings)


def counted(result):
    columns = {1: "supports", 0: "neutrals", -1: "rejects"}
    rows = itertools.product(result["proposals"], columns)
    return +Counter({(row["external_id"], value): row[columns[value]] for row, value in rows})
