import json

import pytest
from django.core.management import call_command

from fairfeed_web.interests import indexing, matching, tasks
from fairfeed_web.interests.models import Vector
from fairfeed_web.rounds.models import Round
from onboarding.matching import LocalEmbedder
from onboarding.signals import Signal, Stance
from tests.clients import Api
from tests.factories import import_csv, make_round, shared_file
from tests.llm_server import LLMServer, Reply, error


@pytest.fixture
def meaning(settings):
    settings.EMBEDDINGS = True


def matched_titles(round, phrase):
    return [card["title"] for card in declared(round, phrase).cards() if card["signal"]]


def declared(round, phrase):
    api = Api(round).join()
    api.declare(want=[phrase])
    return api


def test_an_imported_file_is_matched_by_meaning_as_soon_as_the_command_returns(db, meaning):
    path = shared_file("tables/cambridge_2017_ideas.csv")
    call_command("import_proposals", path, "--round", "town", "--open", "--column", "topics=")
    round = Round.objects.get()
    assert Vector.objects.count() > 590  # a few proposals repeat another's text

    def found(phrase):
        declared(round, phrase)
        signal = Signal(phrase, Stance.WANT)
        return set(
            round.proposals.filter(pk__in=matching.matches(round, signal)).values_list("title", flat=True)
        )

    assert any("tree" in title.lower() and "green" not in title.lower() for title in found("green spaces"))
    assert not any("playground" in title.lower() for title in found("parking"))
    assert found("quantum submarines") == set()


def test_serving_the_feed_embeds_nothing_even_in_a_new_process_after_an_edit(round, meaning, monkeypatch):
    api = declared(round, "cycling")
    import_csv(round, "id,title\nnew,Protected cycling track")
    tasks.index_round(round.pk)
    matching._match.cache_clear()
    matching._load.cache_clear()
    monkeypatch.setattr(LocalEmbedder, "embed", lambda *arguments: pytest.fail("embedded"))
    assert "Protected cycling track" in [card["title"] for card in api.cards() if card["signal"] == "cycling"]


def test_only_new_and_edited_proposals_are_embedded(round, meaning):
    indexing.index(round.pk)
    import_csv(round, "id,title\n0,Plant oaks\n1,Bike lane 1")
    tasks.index_unclosed_rounds()
    assert Vector.objects.count() == 25


def test_an_endpoint_gets_no_contact_details_and_its_failure_falls_back_to_words(round, meaning, settings):
    def embeddings(request):
        rows = [
            {"index": n, "embedding": [1, len(text), "tree" in text]}
            for n, text in enumerate(request["input"])
        ]
        return Reply(json.dumps({"data": rows}))

    with LLMServer(embeddings) as server:
        settings.EMBEDDING_MODEL, settings.OPENAI_BASE_URL = "any", server.url
        declared(round, "trees 089 1234567")
        assert len(server.requests) == 3  # the proposals, the phrase, the texts that measure chance
        assert "1234567" not in str(server.requests)
        server.reply = error(500)
        assert len(matched_titles(round, "mural")) == 8


def test_a_chip_shows_examples(api):
    [signal] = api.declare(want=["mural"]).json()["signals"]
    assert [title[:13] for title in signal["examples"]] == ["Paint a mural"] * 3


def test_a_contested_match_is_gone_for_her_alone_and_the_proposal_still_comes(round):
    api = declared(round, "trees")
    first = api.cards()[0]
    assert api.post("feed/not-meant/", {"proposal": first["id"]}).json()["signal"] == "trees"
    assert api.declare(want=["trees", "submarines"]).json()["signals"][0]["matches"] == 7
    assert len(matched_titles(round, "trees")) == 8

    seen = []
    while cards := api.cards():
        seen += cards
        api.post("feed/passed/", {"proposals": [card["id"] for card in cards]})
    assert [card["score"]["match"] for card in seen if card["id"] == first["id"]] == [0.3]


def test_a_card_that_names_no_signal_cannot_be_contested(api):
    response = api.post("feed/not-meant/", {"proposal": api.cards()[0]["id"]})
    assert (response.status_code, response.json()["code"]) == (409, "no_such_match")


def test_staff_confirm_suggested_topics(admin_client, db):
    round = make_round(size=0)
    import_csv(round, "title\nPlant trees\nA new library")
    url = f"/admin/rounds/round/{round.pk}/topics/"
    page = admin_client.post(url, {"name": "Trees"}, follow=True)
    (proposal, topic), (_, none) = page.context["rows"]
    assert (proposal.title, none, proposal.topics.count()) == ("Plant trees", None, 0)
    admin_client.post(url, {"confirm": "", f"p{proposal.pk}": topic})
    assert proposal.topics.get().name == "Trees"
