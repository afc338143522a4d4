import logging
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from fairfeed_web.core.models import Counter
from tests.clients import Api
from tests.llm_server import LLMServer, Reply, answers, completion, error

GOOD = answers(("trees", "want", "Bäume"))
FAILURES = {
    "timeout": Reply("{}", delay=30),
    "429": error(429),
    "5xx": error(503),
    "refusal": completion(None, refusal="No."),
    "truncated": completion('{"signals": [{"phr', finish_reason="length"),
    "nonsense": completion("As a language model…"),
    "invented": answers(("submarines", "want")),
    "empty": answers(),
}


@pytest.fixture
def model(settings):
    with LLMServer(GOOD) as server:
        settings.LLM_MODEL, settings.OPENAI_BASE_URL = "any", server.url
        yield server


def interpret(api, text="more trees"):
    return api.post("interpret/", {"text": text}).json()


def test_a_models_synonyms_are_shown_and_kept_when_she_confirms(api, model):
    reading = interpret(api)
    assert (reading["source"], reading["signals"][0]["synonyms"]) == ("llm", ["Bäume"])
    assert api.declare(want=["trees"]).json()["signals"][0]["synonyms"] == ["Bäume"]


def test_the_page_names_the_reader_and_the_synonyms(client, round, model):
    page = client.post("/r/town/describe/", {"text": "more trees"}, follow=True).text
    assert "An AI service read your words" in page
    assert "Also: Bäume" in page


def test_no_model_is_called_unless_one_is_named(api, model, settings):
    settings.LLM_MODEL = ""
    assert (interpret(api)["source"], model.requests) == ("builtin", [])


@pytest.mark.parametrize("reply", FAILURES.values(), ids=FAILURES)
def test_when_the_model_fails_she_keeps_her_text_and_is_told(client, round, model, reply, settings, caplog):
    model.reply, settings.LLM_DEADLINE = reply, 1
    with caplog.at_level(logging.DEBUG):
        page = client.post("/r/town/describe/", {"text": "more walnut trees"}, follow=True).text
    assert "more walnut trees</blockquote>" in page
    assert "<strong>walnut trees</strong>" in page
    assert "a simpler program read your words" in page
    assert "walnut" not in caplog.text


def test_three_failures_in_a_row_pause_the_calls(api, model):
    sources = []
    for reply in [error(429), error(429), GOOD, error(429), error(429), error(429), GOOD]:
        model.reply = reply
        sources.append(interpret(api)["source"])
    assert (sources.count("llm"), len(model.requests)) == (1, 6)

    Counter.objects.filter(key__startswith="llm-pause").update(
        expires_at=timezone.now() - timedelta(seconds=1)
    )
    assert interpret(api)["source"] == "llm"


def test_calls_are_limited_for_each_citizen_and_each_day(round, api, model, settings):
    settings.LLM_CALLS_PER_CITIZEN, settings.LLM_CALLS_PER_DAY = 2, 3
    other = Api(round).join()
    sources = [interpret(who)["source"] for who in (api, api, api, other, other)]
    assert sources == ["llm", "llm", "builtin", "llm", "builtin"]
    assert len(model.requests) == 3


def test_contact_details_are_not_sent(api, model):
    interpret(api, "more trees, write to me@example.org or call +49 89 1234567")
    assert "example.org" not in str(model.requests)
    assert "1234567" not in str(model.requests)


def test_she_is_told_before_typing_whether_the_text_leaves_the_server(client, round, model, settings):
    assert "An AI service reads your text" in client.get("/r/town/").text
    settings.LLM_MODEL = ""
    assert "not sent to any other company" in client.get("/r/town/").text
    settings.EMBEDDINGS, settings.EMBEDDING_MODEL = True, "any"
    assert "A service compares your text with the proposals" in client.get("/r/town/").text


def test_check_model_says_what_is_wrong(model, capsys):
    with pytest.raises(CommandError, match="Choose a larger model"):
        call_command("check_model")
    model.reply = error(401)
    with pytest.raises(CommandError, match="API key was not accepted"):
        call_command("check_model")
    model.reply = answers(("trees", "want"), ("benches", "want"), ("car parks", "avoid"))
    call_command("check_model")
    assert "avoid “car parks”" in capsys.readouterr().out
