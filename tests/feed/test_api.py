import pytest

from tests.clients import Api
from tests.factories import close, make_round, proposal_ids


def test_the_whole_journey(api):
    reading = api.post("interpret/", {"text": "more trees, but no murals"}).json()
    assert reading["source"] == "builtin"
    assert [(s["phrase"], s["stance"], s["matches"]) for s in reading["signals"]] == [
        ("trees", "want", 8),
        ("murals", "avoid", 8),
    ]
    assert api.get("interests/").json() == {"signals": []}
    assert api.put("interests/", reading).json()["signals"] == reading["signals"]

    feed = api.get("feed/").json()
    first, second, third = feed["cards"][:3]
    assert (len(feed["cards"]), feed["remaining"], feed["rejects_available"]) == (10, 24, 0)
    assert first["score"] == {"match": 1, "boost": 0, "penalty": 0, "total": 1}
    assert first["reasons"] == ["Matches “trees”."]

    locked = api.rate(third["id"], -1)
    assert (locked.status_code, locked.json()["code"]) == (409, "reject_locked")
    api.rate(first["id"], 1)
    assert api.rate(second["id"], 1).json() == {
        "value": 1,
        "supports": 2,
        "rejects": 0,
        "rejects_available": 1,
    }
    assert api.rate(third["id"], -1, reason="duplicate").json()["rejects_available"] == 0
    assert api.cards() == feed["cards"][3:]
    newest = api.get("ratings/").json()["results"][0]
    assert (newest["id"], newest["value"], newest["reason"], newest["position"]) == (
        third["id"],
        -1,
        "duplicate",
        2,
    )


def test_the_feed_ends_with_no_cards(api):
    while cards := api.cards():
        api.post("feed/passed/", {"proposals": [card["id"] for card in cards]})
    assert api.get("feed/").json()["remaining"] == 0
    assert api.get("ratings/").json()["count"] == 24


def test_nobody_reads_or_changes_another_citizens_ratings(round, api, ids):
    api.rate(ids[0], 1)
    other = Api(round).join()
    assert other.get("ratings/").json()["results"] == []
    other.rate(ids[0], 0)
    assert [rating["value"] for rating in api.get("ratings/").json()["results"]] == [1]
    assert Api(round).get("ratings/").status_code == 401


def test_a_token_and_a_proposal_belong_to_one_round(api):
    elsewhere = make_round("elsewhere")
    assert api.rate(proposal_ids(elsewhere)[0], 1).status_code == 404
    assert api.client.get("/api/v1/rounds/elsewhere/feed/").status_code == 401


def test_the_most_voted_feed_reveals_no_support_count(db):
    round = make_round(feed_rule="most_voted")
    liked = proposal_ids(round)[5]
    Api(round).join().rate(liked, 1)
    top = Api(round).join().cards()[0]
    assert (top["id"], top["score"]["total"]) == (liked, 0)


def test_a_closed_round_refuses_ratings(round, api, ids):
    close(round)
    response = api.rate(ids[0], 1)
    assert (response.status_code, response.json()["code"]) == (409, "round_closed")


@pytest.mark.parametrize("value", [2, -2, "1", True, 0.5, None, [], {}, 10**30])
def test_a_bad_value_is_a_clear_400(api, ids, value):
    response = api.rate(ids[0], value)
    assert (response.status_code, response.json()["code"]) == (400, "invalid")
    assert response.json()["detail"].startswith("value: ")


@pytest.mark.parametrize(
    "body",
    [b"{", b"[]", b"null", b"\xff", b'{"value": NaN}', b"[" * 99_999, b" " * 1_000_001],
    ids=lambda b: b[:9],
)
def test_malformed_json_is_a_clear_400(api, ids, body):
    response = api.client.put(f"{api.root}ratings/{ids[0]}/", body, content_type="application/json")
    assert (response.status_code, set(response.json())) == (400, {"code", "detail"})


@pytest.mark.parametrize(
    "route", ["nowhere/feed/", "nowhere/", "town/proposals/99999999999999999999999/", "town/x/"]
)
def test_an_unknown_address_is_a_json_404(api, route):
    response = api.client.get(f"/api/v1/rounds/{route}")
    assert (response.status_code, response.json()["code"]) == (404, "not_found")


@pytest.mark.parametrize("proposal_id", [0, 10**9, 10**30])
def test_rating_an_unknown_proposal_is_a_404(api, proposal_id):
    assert api.rate(proposal_id, 1).status_code == 404


def test_filters_and_paging_agree_on_the_total(db):
    round = make_round(size=200)
    api = Api(round).join()
    pages = [api.get("proposals/", q="PLANT", topic="green", page=page).json() for page in (1, 2)]
    assert [page["count"] for page in pages] == [67, 67]
    found = [proposal["id"] for page in pages for proposal in page["results"]]
    assert found != sorted(found) == proposal_ids(round, topics__name="Green")


def test_the_openapi_document_has_the_journey(client):
    paths = client.get("/api/schema/", HTTP_ACCEPT="application/json").json()["paths"]
    for route in [
        "join/",
        "interpret/",
        "interests/",
        "feed/",
        "ratings/",
        "ratings/{proposal_id}/",
        "proposals/",
    ]:
        assert f"/api/v1/rounds/{{slug}}/{route}" in paths
