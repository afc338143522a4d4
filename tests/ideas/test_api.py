from datetime import timedelta

import pytest
from django.utils import timezone

from fairfeed_web.core.access.counters import Limit
from fairfeed_web.ideas import reviewing, sending, stage
from fairfeed_web.ideas.models import Idea, Seen
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds import stages
from tests import factories
from tests.clients import Api
from tests.ideas.sending import accepted, declined, round_for_ideas, send


def refusal(response):
    return response.status_code, response.json()["code"]


def withdraw(api, idea_id):
    return api.client.delete(f"{api.root}ideas/{idea_id}/")


def test_she_sends_an_idea_and_learns_the_decision(round, api):
    sent = [api.post("ideas/", {"title": title}) for title in ("Benches", "A castle", "More benches")]
    assert [(each.status_code, each.json()["status"]) for each in sent] == [(201, "waiting")] * 3
    first, second, third = (Seen(each.json()["id"]) for each in sent)
    [proposal] = reviewing.accept(round, [first], by="clerk")
    reviewing.decline(round, [second], "Too dear.", by="clerk")
    reviewing.decline(round, [third], duplicate_of=proposal, by="clerk")

    assert [
        (each["status"], each["reason"], each["proposal"]) for each in api.get("ideas/").json()["results"]
    ] == [
        ("accepted", "", proposal.pk),
        ("declined", "Too dear.", None),
        ("declined", "Another proposal already asks for this.", proposal.pk),
    ]
    assert [each["title"] for each in Api(round).get("ideas/declined/").json()["results"]] == [
        "More benches",
        "A castle",
    ]


def test_a_repeated_request_gives_the_same_idea_even_at_the_limit(round, api):
    stage.set_up(round, per_citizen=1, by="clerk")
    first, second = (api.post("ideas/", {"title": "Benches", "description": "Two"}).json() for _ in range(2))
    assert first == second
    assert refusal(api.post("ideas/", {"title": "Benches", "description": "Three"})) == (
        409,
        "too_many_ideas",
    )


def test_withdrawing_makes_room_but_not_without_end(round, api):
    for number in range(3 + sending.RESENDS):
        idea = api.post("ideas/", {"title": "Benches", "description": "Mine"}).json()
        assert withdraw(api, idea["id"]).json() == idea | {"status": "withdrawn", "description": ""}, number
    assert "withdrawn so many" in api.post("ideas/", {"title": "Benches"}).json()["detail"]


def test_she_changes_it_until_staff_have_decided_also_after_the_close(round, api):
    pk = api.post("ideas/", {"title": "Benches"}).json()["id"]
    stages.close_now(round, IDEAS, by="clerk")
    assert refusal(api.post("ideas/", {"title": "Late"})) == (409, "ideas_closed")
    assert api.put(f"ideas/{pk}/", {"title": "Red benches", "place": "Quay"}).json()["place"] == "Quay"
    [proposal] = reviewing.accept(round, [Seen(pk)], by="clerk")

    assert (proposal.title, proposal.description) == ("Red benches", "Place: Quay")
    assert refusal(api.put(f"ideas/{pk}/", {"title": "Blue"})) == (409, "idea_not_waiting")
    assert refusal(withdraw(api, pk)) == (409, "idea_not_waiting")


def test_another_citizens_idea_does_not_exist_for_her(round, api):
    for pk in (send(round).pk, 10**30):
        answers = api.get(f"ideas/{pk}/"), api.put(f"ideas/{pk}/", {"title": "Mine"}), withdraw(api, pk)
        assert [answer.status_code for answer in answers] == [404] * 3
    assert api.get("ideas/").json()["count"] == 0
    assert Api(round).post("ideas/", {"title": "Benches"}).status_code == 401


def test_a_round_without_the_stage_takes_no_idea(db):
    assert refusal(Api(factories.make_round(size=0)).join().post("ideas/", {"title": "A"})) == (
        409,
        "ideas_closed",
    )


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ({"title": "\u200b \x07"}, "title"),
        ({"title": "a\x00b"}, "title"),
        ({"title": "x" * 201}, "200"),
        ({"title": "\u0958" * 200}, "200"),  # each becomes two characters when normalised
        ({"title": "A", "description": "x" * 5001}, "5000"),
        ({"title": "A", "topic": "Moons"}, "topic"),
    ],
)
def test_bad_input_is_named_and_stores_nothing(round, api, body, named):
    round.topics.create(name="Green")
    response = api.post("ideas/", body)
    assert refusal(response) == (400, "invalid")
    assert named in response.json()["detail"]
    assert not Idea.objects.exists()
    assert not round.timetable.is_used


def test_any_district_will_do_and_known_names_take_the_rounds_spelling(round, api):
    round.topics.create(name="Green")
    stage.set_up(round, districts=["Old Town"], by="clerk")
    known = api.post("ideas/", {"title": "A", "topic": "green", "district": "old  town"}).json()
    assert (known["topic"], known["district"]) == ("Green", "Old Town")
    assert api.post("ideas/", {"title": "B", "district": "Atlantis"}).json()["district"] == "Atlantis"


def test_hints_and_a_topic_come_from_public_proposals_alone(db):
    round = round_for_ideas()
    round.topics.create(name="Leisure")
    api, text = Api(round).join(), "Wooden benches along the river promenade"
    send(round, text), declined(round, text)
    assert api.post("ideas/similar/", {"text": text}).json()["proposals"] == []

    proposal = accepted(round, text, topic="Leisure").proposal
    assert api.post("ideas/similar/", {"text": text}).json() == {
        "proposals": [{"id": proposal.pk, "external_id": proposal.external_id, "title": text}],
        "topic": "Leisure",
    }
    assert api.post("ideas/", {"title": text}).json()["topic"] == "Leisure"


def test_one_address_has_limits_for_writing_and_looking_up(round, api, settings, monkeypatch):
    settings.IDEAS_PER_HOUR = 1
    monkeypatch.setattr(sending, "LOOK_UPS", Limit("look-ups", 1, timedelta(minutes=1)))
    assert [api.post("ideas/", {"title": title}).status_code for title in "AB"] == [201, 429]
    assert [api.post("ideas/similar/", {"text": text}).status_code for text in "AB"] == [200, 429]


def test_the_clock_closes_the_stage(round, api):
    round.windows.update(closes_at=timezone.now())
    assert refusal(api.post("ideas/", {"title": "Late"})) == (409, "ideas_closed")
