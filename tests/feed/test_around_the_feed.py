"""What a citizen is told before she rates and after the close, and what a shared link shows."""

import io
import json
import re

import pytest
from PIL import Image
from pytest_django.asserts import assertContains, assertNotContains

from fairfeed_web.feed import ratings
from fairfeed_web.imports.exporting import export_proposals
from tests.factories import close, import_csv, make_citizen, make_round, proposal_ids

PLACES = (
    "id,title,district,cost,lat,lon\na,Bench,North,900,48.1,11.5\nb,Fountain,South,50,,\nc,Slide,North,,,"
)


def test_the_first_page_says_what_is_at_stake(db, client):
    texts = {"next_steps": "The council <votes>.", "help_contact": "help@town.example"}
    make_round(budget=500_000, currency="EUR", idea_link="https://town.example/new", **texts)
    page = client.get("/r/town/")
    for text in (
        "which 20 of the 24",
        "€500,000",
        "The council &lt;votes&gt;.",
        "mailto:",
        "town.example/new",
    ):
        assertContains(page, text)


def test_what_staff_left_unset_leaves_no_gap(round, client):
    assert not re.search(r"to spend|Need help|Submit an idea|<li>\s*</li>", client.get("/r/town/").text)


def test_only_the_api_and_the_numbers_tell_of_others_rejects(db, client):
    round = make_round(size=3)
    other, ids = make_citizen(round), proposal_ids(round)
    for proposal, value in zip(ids, (1, 1, -1), strict=True):
        ratings.rate(other, proposal, value)
    client.post("/r/town/describe/", {"skip": ""})
    page = client.get("/r/town/feed/")
    assertNotContains(page, "rejected by others")
    assertContains(page, "− 0.75")
    token = client.post("/api/v1/rounds/town/join/", {}, "application/json").json()["token"]
    cards = client.get("/api/v1/rounds/town/feed/", headers={"Authorization": f"Bearer {token}"}).json()[
        "cards"
    ]
    assert "rejected by others" in cards[-1]["reasons"][-1]


def test_a_page_of_the_longest_cards_stays_light(db, client):
    rows = (f"{'Title ' * 30}{n},{'Words ' * 3000},Topic {n}" for n in range(12))
    import_csv(make_round(size=0), "\n".join(["title,description,topics", *rows]))
    client.post("/r/town/describe/", {"skip": ""})
    page = client.get("/r/town/feed/")
    assets = {*re.findall(r'"(/static/[^"]+)"', page.text), "/static/js/outbox.js"}
    assert len(page.content) + sum(len(client.get(path).getvalue()) for path in assets) < 150_000


def test_her_district_comes_first_and_another_replaces_it(db, client):
    import_csv(make_round(size=12), PLACES)
    for district, first in (("North", {"Bench", "Slide"}), ("South", {"Fountain"})):
        client.post("/r/town/describe/", {"district": district})
        assert [chip.signal.phrase for chip in client.get("/r/town/interests/").context["wants"]] == [
            district
        ]
        client.post("/r/town/interests/", {"action": "confirm"})
        entries = client.get("/r/town/feed/").context["entries"]
        assert {entry.proposal.title for entry in entries[: len(first)]} == first


def test_coordinates_are_kept_exported_and_linked(db, client):
    import_csv(round := make_round(size=0, language="de"), PLACES)
    bench, fountain, _ = json.loads(export_proposals(round, "json"))
    assert (bench["latitude"], bench["longitude"], fountain["latitude"]) == (48.1, 11.5, None)
    page = client.get(round.proposals.get(title="Bench").get_absolute_url())
    assertContains(page, "openstreetmap.org/?mlat=48.100000&amp;mlon=11.500000")


@pytest.fixture
def closed(db, client):
    import_csv(round := make_round(size=0, shortlist_size=1, currency="EUR"), PLACES)
    bench, fountain, _ = proposal_ids(round)
    ratings.rate(make_citizen(round), bench, 1)
    for proposal in (bench, fountain):
        client.post(f"/r/town/p/{proposal}/rate/", {"value": 1})
    assertNotContains(client.get(f"/r/town/p/{bench}/"), "On the shortlist")
    close(round)
    return bench, fountain


def test_after_the_close_she_learns_what_came_of_it(closed, client):
    for path in ("done", "ratings", "results"):
        assertContains(client.get(f"/r/town/{path}/"), "1 of your 2 did")
    assertNotContains(client.get("/r/town/done/"), "When the round closes")
    for proposal, text in zip(closed, ("On the shortlist", "Not on the shortlist"), strict=True):
        assertContains(client.get(f"/r/town/p/{proposal}/"), text)


def test_results_are_searched_and_filtered_and_keep_their_ranks(closed, client):
    def shown(**query):
        context = client.get("/r/town/results/", query).context
        return [(row.place.rank, row.place.title) for row in context["top"] + context["rest"]]

    assert shown(district="North") == [(1, "Bench"), (3, "Slide")]
    assert shown(q="fountain") == [(2, "Fountain")]
    assertContains(client.get("/r/town/results/"), "€900")


@pytest.mark.parametrize("title", ["Bänke für alle", "W" * 500, "word " * 99, "公園のベンチ", "ספסלים בפארק"])
def test_a_shared_link_has_a_picture_in_the_citys_colour(db, client, title):
    import_csv(round := make_round(size=0, colour="#202080"), f"id,title\n1,{title}")
    for path in ("/r/town/", round.proposals.get().get_absolute_url()):
        [address] = re.findall(r'og:image" content="http://testserver([^"]+)', client.get(path).text)
        picture = Image.open(io.BytesIO(client.get(address).content)).convert("RGB")
        assert (picture.size, picture.getpixel((1199, 0))) == ((1200, 630), (0x20, 0x20, 0x80))


def test_a_proposal_that_was_never_public_has_no_card(db, client):
    import_csv(round := make_round(size=0), "title,eligible\nSecret,no")
    assert client.get(f"{round.proposals.get().get_absolute_url()}card.png").status_code == 404
