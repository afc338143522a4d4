import json
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fairfeed_web.results.dashboard import charts
from fairfeed_web.results.exporting import FORMATS, export
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Rule
from fairfeed_web.rounds.withdrawal import withdraw
from tests import factories
from tests.results.voting import change, proposal, vote

API = "/api/v1/rounds/town/results/"


def how(client):
    return client.get("/r/town/how/").text


def test_nothing_of_the_result_is_public_before_closing(voted, client):
    change(voted, publish_ratings=True)
    for url in ["/r/town/results/", *(f"/r/town/results/{format}/" for format in FORMATS)]:
        response = client.get(url)
        assert (response.status_code, "No result yet" in response.text) == (403, True)
    response = client.get(API)
    assert (response.status_code, response.json()["code"]) == (403, "results_not_published")


def test_the_api_gives_anyone_the_export_as_its_schema_describes_it(closed, client):
    answer = client.get(API).json()
    assert answer == json.loads(export(result_of(closed), "json"))
    schemas = client.get("/api/schema/", headers={"Accept": "application/json"}).json()["components"][
        "schemas"
    ]
    assert schemas["RoundResult"]["properties"].keys() == answer.keys()
    assert schemas["Place"]["properties"].keys() == answer["proposals"][0].keys()


def test_the_page_flags_guests_ties_and_withdrawals(closed, client):
    change(closed, shortlist_size=4, needs_support=False)
    withdraw(proposal(closed, "3"), "<b>Built</b>", duplicate_of=proposal(closed, "0"), by="clerk")
    text = client.get("/r/town/results/").text
    for expected in ["not verified", "so a lot decided", "&lt;b&gt;Built", "It repeats “Plant trees 0”"]:
        assert expected in text


def test_paging_shows_each_proposal_once(db, client):
    factories.close(factories.make_round(size=90))
    text = "".join(client.get("/r/town/results/", {"page": n}).text for n in range(1, 10))
    assert re.findall(r'place-rank">(\d+)', text) == [str(n) for n in range(1, 91)]


@pytest.mark.parametrize("published", [False, True])
def test_ballots_are_public_only_if_staff_chose_so(closed, client, published):
    change(closed, publish_ratings=published)
    offered = {format for format in FORMATS if client.get(f"/r/town/results/{format}/").status_code == 200}
    assert offered == {"json", "csv", "xlsx"} | ({"pb", "ratings"} if published else set())
    assert ("fairfeed recount town-ratings.json" in client.get("/r/town/results/").text) == published


def test_how_states_this_rounds_settings(db, client):
    settings = {"supports_per_reject": 3, "shortlist_size": 7, "reject_cap": 0.25, "lot_seed": 123456789}
    factories.make_round(access="code", boost_weight=0, **settings)
    text = how(client)
    for expected in [
        "for every 3 that you support",
        "The 7 proposals",
        "at most 25.",
        "123456789",
        "personal voter code",
    ]:
        assert expected in text
    assert "few people have seen move up" not in text
    assert "Nobody has rated" in text


def test_every_feed_rule_has_its_own_description(round, client):
    descriptions = set()
    for rule in Rule.values:
        change(round, feed_rule=rule)
        descriptions.add(
            re.search(r"What you see first</h2>(.*?)(</ul>|</p>)", how(client), re.DOTALL)[1].strip()
        )
    assert len(descriptions) == len(Rule)
    assert not any("do not change this order" in text for text in descriptions)


def test_a_study_is_disclosed_with_each_rule_in_use(round, client):
    assert "A study is running" not in how(client)
    round.cohorts.create(name="a", feed_rule="newest")
    assert "A study is running" in how(client)
    round.cohorts.create(name="b", feed_rule="most_voted")
    text = how(client)
    for expected in ["A study is running", "newest proposals come first", "most supports so far"]:
        assert expected in text


def test_the_chart_is_the_same_whichever_way_citizens_rated(db, client):
    drawn = []
    for slug, way in [("one", "supports"), ("two", "neutrals")]:
        vote(factories.make_round(slug, size=200), **{way: "012"})
        text = client.get(f"/r/{slug}/how/").text
        drawn.append(text[text.index('id="seen"') : text.index("</main>")])
    assert drawn[0] == drawn[1]
    assert drawn[0].count("<rect") == charts.MAX_BARS
    assert "197 of 200 proposals" in drawn[0]
    assert "style=" not in drawn[0]


def test_queries_do_not_grow_with_the_round(db, admin_client, settings):
    settings.RATE_LIMITS = False  # an address's first download also makes its counter

    def queries(slug, size):
        round = factories.make_round(slug, size=size, publish_ratings=True, shortlist_size=2)
        for n in range(2, size, 3):
            vote(round, supports="01", rejects=[str(n)], cohort=str(n))
            withdraw(proposal(round, str(n + 1)), duplicate_of=proposal(round, "0"), by="clerk")
        factories.close(round)
        pages = ["how", "results", *(f"results/{format}" for format in FORMATS)]
        urls = [f"/r/{slug}/{page}/" for page in pages] + [f"/api/v1/rounds/{slug}/results/"]
        urls += [tool_url(name, round) for name in ("dashboard", "vetting", "results")]
        with CaptureQueriesContext(connection) as captured:
            assert {admin_client.get(url).status_code for url in urls} == {200}
            admin_client.post(tool_url("results", round), {"audit": ""})
        return len(captured)

    assert queries("small", 7) == queries("large", 31)
