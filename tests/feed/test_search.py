import pytest

from fairfeed_web.core.wording.text import direction, sort_key
from fairfeed_web.imports import files, importing
from fairfeed_web.interests import indexing
from fairfeed_web.interests.models import Vector
from fairfeed_web.rounds import browsing
from tests.factories import CHECKOUT, import_csv, make_round


def found(client, **query):
    reply = client.get("/api/v1/rounds/town/proposals/", query)
    return [proposal["title"] for proposal in reply.json()["results"]]


@pytest.mark.parametrize(
    ("typed", "title"),
    [
        ("lawki", "Ławki w parku"),
        ("coeur", "Au cœur du quartier"),
        ("cœur", "Au coeur du quartier"),
        ("fahrradweg", "Neuer Fahr\u00adrad\u00adweg"),
        ("norrebro", "Bænke på Nørrebro"),
        ("kadikoy", "KADIKÖY sahili"),
        ("duong", "Đường đi bộ"),
        ("παρκο", "Νέο ΠΆΡΚΟ"),
        ("елки", "Новые Ёлки"),
        ("公園", "新しい公園にベンチを"),
        ("公园长椅", "在公园里增加长椅"),
        ("ﾍﾞﾝﾁ", "新しい公園にベンチを"),
        ("wifi", "駅前にWiFiを"),
        ("สวน", "ปรับปรุงสวนสาธารณะ"),
        ("공원", "어린이공원을 만들자"),
        ("حديقة", "تطوير الحَدِيقَة"),
        ("פארק", "ספסלים בפארק"),
        ("पार्क", "नया पार्क बनाएं"),
    ],
)
def test_words_are_found_in_any_script_with_or_without_accents(db, client, typed, title):
    import_csv(make_round(size=6), f"id,title\nx,{title}\ny,किताब 图书馆 ספרייה")
    assert found(client, q=typed) == [title]


def test_the_best_fit_comes_first_for_everybody(db):
    round = make_round(size=0)
    import_csv(round, "id,title,description\n1,Street party,Under a tree\n2,Plant a tree,\n3,Street lights,")
    mention, title, _ = round.proposals.order_by("external_id").values_list("pk", flat=True)
    assert {tuple(browsing.search(round, words="tree", seed=seed)) for seed in range(9)} == {(title, mention)}


def test_a_search_finds_by_meaning_and_stores_nothing_of_it(db, client, settings):
    settings.EMBEDDINGS = True
    round = make_round(size=0)
    data = (CHECKOUT / "fairfeed_web/demo/sample_round.csv").read_bytes()
    importing.import_proposals(round, files.read_proposals(data, "sample.csv"))
    indexing.index(round.pk)
    assert any("bike" in title.lower() for title in found(client, q="bicycle")[:5])
    stored = Vector.objects.count()
    assert any("tree" in title.lower() for title in found(client, q="Bäume")[:3])
    assert found(client, q="xqzvk") == []
    assert Vector.objects.count() == stored


def test_the_district_filter_works_with_words_and_topics(db, client):
    rows = "1,Trees,Green,North\n2,More trees,Green,South\n3,Bench,Rest,North"
    import_csv(make_round(size=0), f"id,title,topics,district\n{rows}")
    assert sorted(found(client, district="north")) == ["Bench", "Trees"]
    assert found(client, district="North", q="trees", topic="Green") == ["Trees"]
    assert found(client, district="Nowhere") == []
    page = client.get("/r/town/proposals/", {"district": "South"})
    assert [entry.proposal.title for entry in page.context["entries"]] == ["More trees"]


def test_the_admin_finds_words_without_their_accents(admin_client):
    import_csv(make_round(size=3), "id,title,topics\nx,Repair Café,Überall")
    for path, query in (("proposal", "cafe"), ("topic", "uberall")):
        assert admin_client.get(f"/admin/rounds/{path}/", {"q": query}).context["cl"].result_count == 1


@pytest.mark.parametrize(
    ("language", "names"),
    [
        ("de", ["Abfall", "Ältere", "bänke", "Zoo"]),
        ("sv", ["Avfall", "Zoo", "Återbruk", "Äldre"]),
        ("pl", ["Luz", "Ławki", "Mosty", "Zieleń", "Żłobki"]),
        ("en", ["Ward 2", "Ward 10"]),
    ],
)
def test_names_are_sorted_as_their_language_does(language, names):
    assert sorted(set(names), key=sort_key(language)) == names


def test_topics_are_offered_in_that_order(db, client):
    import_csv(make_round(size=0, language="de"), "title,topics\na,Zoo\nb,Ältere\nc,Bänke")
    assert client.get("/r/town/").context["form"].topic_names == ["Ältere", "Bänke", "Zoo"]


def test_each_text_has_its_own_direction(db, client):
    assert [direction(text) for text in ("WiFi חינם בפארק", "Café שלום for all", "123")] == [
        "rtl",
        "ltr",
        "ltr",
    ]
    import_csv(make_round(size=0), "title,description\nWiFi חינם בפארק,Free of charge")
    page = client.get("/r/town/proposals/").text
    assert 'dir="rtl"><a' in page
    assert '<p class="text" dir="ltr">' in page
