import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onboarding.matching import Document, Index


def found(phrase, titles, language="en"):
    index = Index([Document(i, title) for i, title in enumerate(titles)], language)
    return [titles[i] for i in index.match(phrase)]


@pytest.mark.parametrize(
    ("language", "phrase", "wanted", "unwanted"),
    [
        ("en", "parking", "Cheaper parking", "Bigger parks"),
        ("en", "parks", "A pocket park", "Cheaper parking"),
        ("en", "parks", "A pocket park", "A car park"),
        ("en", "art", "Arts in the square", "Start a party"),
        ("en", "trees", "Plant a tree", "Quiet streets"),
        ("en", "safe bike lanes", "A cycle track", "Safe bus lanes"),
        ("en", "safe and protected bike lanes", "A bicycle lane", "Safe schools"),
        ("en", "public art", "A mural", "Public toilets"),
        ("en-GB", "green spaces", "Tree planting", "Office space"),
        ("de", "Radwege", "Fahrradstraße am Markt", "Gehweg sanieren"),
        ("de", "Schulen", "Schulhof begrünen", "Schuld und Sühne"),
        ("de", "Parks", "Licht im Stadtpark", "Falschparker abschleppen"),
        ("de", "Parks", "Licht im Stadtpark", "Parkgebühren senken"),
        ("de", "Sport", "Neuer Sportplatz", "Transport für alle"),
        ("de", "baume", "Straßenbäume pflanzen", "Mehr Räume"),
        ("fr", "pistes cyclables", "Une piste cyclable", "Piste de danse"),
        ("fr", "arbres", "Plantation d’arbres", "Statue en marbre"),
        ("xx", "miti", "Panda miti", "Barabara"),
    ],
)
def test_a_phrase_finds_its_subject_and_not_a_lookalike(language, phrase, wanted, unwanted):
    assert found(phrase, [unwanted, wanted], language) == [wanted]


def test_each_side_of_a_conjunction_is_matched_alone():
    assert found("trees and benches", ["Trees", "Bins", "A bench"]) == ["Trees", "A bench"]


def test_an_expression_does_not_span_two_proposals():
    assert found("dog park", ["A hot dog", "Park benches"]) == []


def test_a_title_comes_before_a_description():
    index = Index([Document(1, "Shade", "Plant trees"), Document(2, "Trees")], "en")
    assert index.match("trees") == [2, 1]


def test_synonyms_add_their_matches():
    index = Index([Document(1, "Rodent control"), Document(2, "Rats"), Document(3, "Bins")], "en")
    assert sorted(index.match("rats", ["rodents"])) == [1, 2]


TAGGED = [
    Document(1, "Swings", topics=(" Parks & Recreation ",), district="1 - Old Town / Harbour"),
    Document(2, "Parks and recreation leaflet", topics=("Culture",), district="North"),
    Document(3, "Bins", topics=("Environment", "Parks & Recreation"), district="North"),
]


@pytest.mark.parametrize(
    ("phrase", "ids"),
    [
        ("parks & recreation", [1, 3]),
        ("the environment", [3]),
        ("North", [2, 3]),
        ("old town", [1]),
        ("bins in the north", [3]),
    ],
)
def test_topics_and_districts_are_found_by_name(phrase, ids):
    assert Index(TAGGED, "en").match(phrase) == ids


@pytest.mark.parametrize("phrase", ["", "  ", "???", "the", "and", "quantum submarines"])
def test_a_phrase_that_fits_nothing_matches_nothing(phrase):
    assert Index([*TAGGED, Document(4, "The pond and the well")], "en").match(phrase) == []


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.text(), max_size=4), st.text(), st.sampled_from(["en", "de", "fr", "pl", ""]))
def test_any_text_gives_distinct_known_ids(titles, phrase, language):
    index = Index([Document(i, title, title) for i, title in enumerate(titles)], language)
    ids = index.match(phrase, titles)
    assert len(ids) == len(set(ids))
    assert set(ids) <= set(range(len(titles)))
