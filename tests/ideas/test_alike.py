import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fairfeed_web.ideas._alike import proposals_like, texts_like, topic_for, vector_of
from fairfeed_web.interests import _shelves, indexing
from fairfeed_web.rounds import withdrawal
from fairfeed_web.rounds.models import Proposal
from onboarding._alike.texts import Text
from onboarding.matching import LocalEmbedder
from tests.factories import import_csv, make_round
from tests.llm_server import LLMServer, error

BENCHES, FOUNTAINS, DOGS = "More benches in the park", "Drinking water fountains", "A fenced dog park"
TOWN = f"""id,title,description,topics
1,{BENCHES},Older people need somewhere to rest.,Parks
2,{FOUNTAINS},So that anyone can refill a bottle in summer.,Health
3,{DOGS},Dogs could run off the leash.,Parks
4,Protected bike lane on Mill Road,,Transport
5,Longer library hours,,Culture
"""


@pytest.fixture(autouse=True)
def a_fresh_process(monkeypatch):
    monkeypatch.setattr(_shelves, "_stocks", {})


@pytest.fixture
def meaning(settings):
    settings.EMBEDDINGS = True


@pytest.fixture(params=["by meaning", "by spelling"])
def either_way(request, settings):
    settings.EMBEDDINGS = request.param == "by meaning"


@pytest.fixture
def empty(db):
    return make_round(size=0)


@pytest.fixture
def town(empty):
    import_csv(empty, TOWN)
    return empty


def hints(round, text):
    round.refresh_from_db()
    return [proposal.title for proposal in proposals_like(round, text)]


def topic(round, text):
    round.refresh_from_db()
    return (found := topic_for(round, text)) and found.name


def accept(round, title):
    return round.proposals.create(external_id=title[:20], title=title)


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("Somewhere for puppies to play unleashed", DOGS),
        (
            "Public taps\nOn hot days I would like to drink some water or fill up my flask, without having to buy "
            "a plastic bottle in a shop. Runners and tourists would be glad of it too. "
            + "And so on. "
            * 300,
            FOUNTAINS,
        ),
        ("Trinkwasserbrunnen für heiße Tage", FOUNTAINS),
    ],
    ids=["other words", "a long description", "another language"],
)
def test_a_proposal_is_found_by_its_meaning(town, meaning, text, title):
    assert hints(town, text)[0] == title


@pytest.mark.parametrize("text", ["Drinking water fount", "drinkng water fountians", "DRINKING FOUNTAIN"])
def test_half_a_word_or_a_typo_is_enough(town, either_way, text):
    assert hints(town, text) == [FOUNTAINS]


@pytest.mark.parametrize(
    "text",
    ["Pottery classes for teenagers", "I would like", "", " \n", "do", "12345", "🌳🌳🌳🌳", "\0\ud800"],
)
def test_something_new_or_nothing_at_all_gets_no_hint(town, either_way, text):
    assert hints(town, text) == []


def test_broken_characters_do_not_hide_her_words(town, either_way):
    assert hints(town, f"\0{DOGS}\ud800")[0] == DOGS


def test_there_are_at_most_three_with_the_best_first(town, either_way):
    for place in ("North", "South", "East", "West"):
        accept(town, f"Skate ramp for the {place} School")
    found = hints(town, "Skate ramp for the West School")
    assert (len(found), found[0]) == (3, "Skate ramp for the West School")


def test_a_round_may_have_no_proposal_or_only_one(empty, either_way):
    assert (hints(empty, DOGS), topic(empty, DOGS)) == ([], None)
    accept(empty, "?!")
    assert hints(empty, DOGS) == []
    accept(empty, DOGS)
    assert (hints(empty, "Dog park"), hints(empty, "Free music lessons")) == ([DOGS], [])


def test_a_script_without_spaces_is_compared_too(empty, either_way):
    for title in ("在公园里增加长椅", "延长图书馆开放时间"):
        accept(empty, title)
    assert hints(empty, "请延长图书馆的开放时间") == ["延长图书馆开放时间"]


def test_only_this_rounds_eligible_proposals_are_hinted(town, either_way):
    assert DOGS in hints(town, DOGS)
    assert hints(make_round("other", size=0), DOGS) == []
    withdrawal.withdraw(town.proposals.get(title=DOGS), "It exists already.", by="clerk")
    assert DOGS not in hints(town, DOGS)


def test_a_proposal_that_left_during_the_request_is_not_hinted(town):
    assert hints(town, FOUNTAINS) == [FOUNTAINS]
    Proposal.objects.filter(title=FOUNTAINS).update(eligible=False)
    assert proposals_like(town, FOUNTAINS) == []


def test_text_that_staff_took_out_finds_nothing(town, either_way):
    proposal = accept(town, "Evict Zacharias Quillfeather")
    assert hints(town, "Zacharias Quillfeather") == [proposal.title]
    proposal.title = "Quieter nights"
    proposal.save()
    assert hints(town, "Zacharias Quillfeather") == []


def test_a_proposal_accepted_just_now_is_found_and_is_all_that_is_read_anew(town, meaning, monkeypatch):
    hints(town, DOGS)
    read, embedded, of, embed = [], [], Text.of, LocalEmbedder.embed
    monkeypatch.setattr(
        Text, "of", lambda document, lexicon: read.append(document.title) or of(document, lexicon)
    )
    monkeypatch.setattr(
        LocalEmbedder, "embed", lambda self, texts: embedded.append(texts) or embed(self, texts)
    )
    accept(town, "A shelter for homeless people")
    assert hints(town, "Beds for those who live on the street") == ["A shelter for homeless people"]
    assert read == ["Beds for those who live on the street", "A shelter for homeless people"]
    assert embedded[1] == ["A shelter for homeless people"]


def test_a_backlog_goes_by_spelling_until_the_worker_has_embedded_it(town, meaning, monkeypatch):
    monkeypatch.setattr(_shelves, "QUICK", 1)
    assert (hints(town, "Drinking fountains"), hints(town, "Bebederos de agua potable")) == ([FOUNTAINS], [])
    indexing.index(town.pk)
    assert hints(town, "Bebederos de agua potable") == [FOUNTAINS]


def test_a_look_up_only_reads_and_the_next_needs_one_query(town, meaning, django_assert_num_queries):
    with CaptureQueriesContext(connection) as queries:
        assert (hints(town, DOGS)[0], topic(town, DOGS)) == (DOGS, "Parks")
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    with django_assert_num_queries(1):
        assert proposals_like(town, BENCHES)[0].round.slug == "town"


def test_nothing_goes_to_an_outside_model(town, meaning, settings):
    with LLMServer(error(500)) as server:
        settings.EMBEDDING_MODEL, settings.LLM_MODEL, settings.OPENAI_BASE_URL = "any", "any", server.url
        assert hints(town, "Drinking fountains") == [FOUNTAINS]
        assert topic(town, "Drinking fountains") == "Health"
        assert vector_of("Drinking fountains") == b""
        assert not server.requests


def test_the_topic_is_that_of_the_nearest_proposals(town, either_way):
    assert topic(town, "A bike lane to the station") == "Transport"
    assert topic(town, "xqzzv kjjw") is None


def test_before_any_proposal_the_topics_names_are_enough(empty, meaning):
    for name in ("Cycling", "Trees and nature", "Schools"):
        empty.topics.create(name=name)
    assert topic(empty, "Plant oaks along the river") == "Trees and nature"
    empty.topics.get(name="Trees and nature").delete()
    assert topic(empty, "Plant oaks along the river") is None


def waiting(*titles):
    return ((100 + n, title, vector_of(title)) for n, title in enumerate(titles))


def test_staff_get_the_likely_duplicates_of_a_waiting_idea(either_way):
    text = "Drinking water fountains\nIt is hot in summer."
    others = BENCHES, "More drinking fountains", DOGS, FOUNTAINS
    assert texts_like(text, vector_of(text), waiting(*others)) == [103, 101]
    assert texts_like(text, vector_of(text), waiting(BENCHES, DOGS)) == []
    assert texts_like(text, vector_of(text), waiting()) == []
    assert texts_like(text, vector_of(text), waiting(*[FOUNTAINS] * 5)) == [100, 101, 102]


def test_a_small_vector_finds_a_duplicate_in_other_words(meaning):
    vector = vector_of(text := "Safe cycle paths")
    assert len(vector) == 512
    assert texts_like(text, vector, waiting(DOGS, "Protected bike lanes")) == [101]


def test_ideas_from_before_the_model_was_switched_on_are_compared_by_title(meaning):
    candidates = [(1, FOUNTAINS, b""), (2, DOGS, memoryview(vector_of(DOGS))), (3, BENCHES, b"odd")]
    assert texts_like(FOUNTAINS, vector_of(FOUNTAINS), candidates) == [1]
    assert texts_like(DOGS, vector_of(DOGS), candidates) == texts_like(DOGS, b"", candidates) == [2]
