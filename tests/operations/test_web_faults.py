import threading
from concurrent.futures import ThreadPoolExecutor

from tests.llm_server import LLMServer, Reply
from tests.operations.clients import ok
from tests.operations.sites import kill
from tests.operations.traffic import endings, rating
from tests.processes import wait_until


def test_a_killed_server_has_stored_every_rating_that_it_acknowledged(install, engine):
    site = install(engine)
    round = site.open_round()
    with site.serving() as server, rating([round.join() for _ in range(16)]) as raters:
        kill(server)
        assert endings(raters) == {"no answer"}
    with site.serving():
        assert all(rater.lost_nothing() for rater in raters)
        for rater in raters:  # as her phone does
            ok(rater.citizen.rate(*rater.last.copy().popitem()))
    assert round.audit() == (sum(len(rater.acknowledged | rater.last) for rater in raters), 16)


def test_feeds_and_ratings_are_served_while_the_model_hangs_for_forty_citizens(install):
    released = threading.Event()

    def hang(request):
        released.wait()
        return Reply("", hang_up=True)

    with LLMServer(hang) as model:
        # So long a deadline that only this test can end the calls.
        site = install(
            "postgresql", FAIRFEED_LLM_MODEL="any", OPENAI_BASE_URL=model.url, FAIRFEED_LLM_DEADLINE="600"
        )
        round = site.open_round()
        with site.serving(), ThreadPoolExecutor(40) as pool:
            forty = [round.join() for _ in range(40)]
            calls = [pool.submit(her.call, "POST", "interpret/", text="I want more trees") for her in forty]
            try:
                wait_until(lambda: len(model.requests) + sum(call.done() for call in calls) == 40)
                for citizen in [round.join() for _ in range(10)]:
                    ok(citizen.rate(ok(citizen.call("GET", "feed/"))["cards"][0]["id"], 1))
                assert sum(not call.done() for call in calls) == len(model.requests) > 0
            finally:
                released.set()
            readings = [ok(call.result()) for call in calls]

    assert {(reading["source"], reading["signals"][0]["phrase"]) for reading in readings} == {
        ("builtin", "trees")
    }
    assert round.audit() == (10, 10)
