import pytest
from django.test import Client

from fairfeed_web.citizens import privacy
from fairfeed_web.interests import grading, indexing, matching, models, vectors
from onboarding.matching import LocalEmbedder
from onboarding.matching.meaning import UNRELATED
from tests.clients import Api
from tests.factories import CHECKOUT, import_csv, make_round

TEXT = (
    "The path by the canal is pitch black in winter and I am scared on my way home from the station every single "
    "evening, so please put up some lamps there. We also need a playground for the little ones. No parking."
)


@pytest.fixture
def round(db, settings):
    settings.EMBEDDINGS = True
    round = make_round(size=0)
    import_csv(round, (CHECKOUT / "fairfeed_web/demo/sample_round.csv").read_text())
    indexing.index(round.pk)
    return round


def confirm(api, text):
    signals = api.post("interpret/", {"text": text}).json()["signals"]
    return api.put("interests/", {"signals": signals}).json()["signals"]


def forget():
    for cache in (matching._match, matching._overall, matching._load):
        cache.cache_clear()


def test_the_api_and_the_page_confirm_the_same_signals_and_serving_them_embeds_nothing(
    round, api, monkeypatch
):
    confirm(api, TEXT)
    browser = Client()
    browser.post("/r/town/describe/", {"text": TEXT})
    page = browser.get("/r/town/interests/").text
    browser.post("/r/town/interests/", {"action": "confirm"})
    first, second = (list(c.signals.values_list("phrase", "stance", "context")) for c in round.citizens.all())
    assert first == second
    assert any(context for _, _, context in first)
    assert all(f">{context}</" in page for _, _, context in first if context)

    before = [card["score"]["match"] for card in api.cards()]
    round.citizens.update(signals_version=5)
    forget()
    monkeypatch.setattr(LocalEmbedder, "embed", lambda *arguments: pytest.fail("embedded"))
    assert [card["score"]["match"] for card in api.cards()] == before
    assert before[0] == 1 > min(before) > 0.3


def test_words_of_a_chip_that_she_removed_do_not_shape_her_feed(api):
    signals = api.post("interpret/", {"text": TEXT}).json()["signals"]
    api.put("interests/", {"signals": [signal for signal in signals if "playground" in signal["context"]]})
    lifted = {card["external_id"] for card in api.cards() if card["signal"] or card["related_to"]}
    assert "52" in lifted  # the playground
    assert not lifted & {"32", "118", "120"}  # the lights


def test_a_card_says_whether_it_matches_is_related_or_reduces(round, api):
    confirm(api, "Bike lanes. I hate dogs.")
    cards = {card["external_id"]: card for card in api.cards()}
    assert cards["7"]["reasons"] == ["Matches “Bike lanes”."]
    assert cards["33"]["reasons"] == ["You would avoid “dogs”, and this seems to reduce it."]
    near = next(card for card in cards.values() if card["related_to"])
    assert (near["reasons"], near["signal"]) == (["Close to your wish “Bike lanes”."], "")
    assert api.post("feed/not-meant/", {"proposal": near["id"]}).json()["signal"] == "Bike lanes"
    api.declare(want=["Bike lanes"])
    assert near["id"] not in [card["id"] for card in api.cards()]
    assert near["id"] not in grading.graded(round.citizens.get()).wanted


def test_a_chip_that_fits_nothing_offers_the_nearest_topics(round, client):
    [signal] = confirm(Api(round).join(), "opera")
    assert signal["matches"] == 0
    assert "Culture & art" in signal["nearest_topics"]
    client.post("/r/town/describe/", {"text": "opera"})
    page = client.post("/r/town/interests/", {"action": "want", "phrase": "Culture & art"}, follow=True)
    assert [chip.kind for chip in page.context["wants"]] == ["words", "topic"]


def test_in_an_unknown_language_she_gets_her_wants_and_one_question(round, client):
    page = client.post("/r/town/describe/", {"text": "Meer bomen, geen parkeerplaatsen"}, follow=True)
    assert "do not know your language well" in page.text
    assert (
        "First say of each part"
        in client.post(page.request["PATH_INFO"], {"action": "confirm"}, follow=True).text
    )
    assert not models.Signal.objects.exists()
    [question], [want] = page.context["questions"], page.context["wants"]
    assert "tree" in want.examples[0].title
    client.post("/r/town/interests/", {"action": "avoid", "phrase": question.signal.phrase})
    assert client.post("/r/town/interests/", {"action": "confirm"}).url == "/r/town/feed/"
    assert list(models.Signal.objects.values_list("stance", flat=True)) == ["want", "avoid"]


def test_a_signal_of_format_version_1_still_matches_by_meaning(round, api):
    """That version embedded the phrase as typed, and never its translation."""
    texts, embedder = ["Schwimmbad", *UNRELATED], LocalEmbedder()
    vectors.Store(round.pk, embedder.name).add(texts, embedder.embed(texts))
    models.Signal.objects.create(citizen=round.citizens.get(), phrase="Schwimmbad", stance="want")
    assert "Olympic pool with slides" in [card["title"] for card in api.cards() if card["signal"]]


def test_erasure_takes_the_embeddings_of_her_longer_words(round, api):
    confirm(api, TEXT)
    hers = list(models.Vector.objects.exclude(citizen=None).values_list("pk", flat=True))
    assert hers
    privacy.erase(round.citizens.get())
    assert not models.Vector.objects.filter(pk__in=hers).exists()


def test_a_nuisance_in_a_place_matches_the_nuisance_and_not_the_place(api):
    confirm(api, "Too much litter in the streets")
    matched = [card["title"] for card in api.cards() if card["signal"]]
    assert matched
    assert not [title for title in matched if "street" in title.lower()]


@pytest.mark.parametrize(
    ("words", "topic"), [("pensioners", "Older people & access"), ("libary", "Learning & libraries")]
)
def test_a_search_that_finds_nothing_tries_the_topics_and_mends_a_typo(api, words, topic):
    assert topic in api.get("proposals/", q=words).json()["results"][0]["topics"]
