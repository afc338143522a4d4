import pytest

from tests.llm_server import LLMServer, answers, error


@pytest.fixture
def model(settings):
    with LLMServer(answers(("trees", "want", "Bäume"))) as server:
        settings.LLM_MODEL, settings.OPENAI_BASE_URL = "any", server.url
        yield server


def interpret(api, text="more trees"):
    return api.post("interpret/", {"text": text}).json()


def test_a_model_reads_the_text_when_one_is_set(api, model):
    reading = interpret(api)
    assert (reading["source"], reading["signals"][0]["synonyms"]) == ("llm", ["Bäume"])


def test_no_model_is_called_unless_one_is_named(api, model, settings):
    settings.LLM_MODEL = ""
    assert (interpret(api)["source"], model.requests) == ("builtin", [])


def test_when_the_model_fails_she_keeps_her_text_and_is_told(client, round, model):
    model.reply = error(503)
    page = client.post("/r/town/describe/", {"text": "more trees"}, follow=True).text
    assert "more trees</blockquote>" in page
    assert "<strong>trees</strong>" in page
    assert "the built-in reader read this" in page


def test_she_is_told_before_typing_whether_the_text_leaves_the_server(client, round, model, settings):
    assert "sent to a language model" in client.get("/r/town/").text
    settings.LLM_MODEL = ""
    assert "stays on this server" in client.get("/r/town/").text
