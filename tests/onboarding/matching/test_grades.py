import json

import numpy as np
import pytest

from benchmarks import first_page
from onboarding.matching import Document, Fit, Index, Kind, Relation, grades
from onboarding.signals import Signal, Stance
from tests.factories import shared_file


@pytest.fixture(scope="module")
def town():
    return first_page.sample_town()


def graded(town, *phrases):
    return grades([(phrase, town.index.fit(Signal(phrase, Stance.WANT))) for phrase in phrases])


def test_the_shared_wishes_hold(town):
    wishes = json.loads(shared_file("wishes.json").read_bytes())
    assert [wish["text"] for wish in wishes if not first_page.holds(town, wish)] == []


@pytest.mark.parametrize("language", first_page.FILES)
def test_on_real_texts_the_first_page_beats_the_ten_nearest_with_few_chips(language):
    data = first_page.split(shared_file("wishes.json").parent, language, held_out=False)
    town, pages, nearest, chips = first_page.Town(data.pool, language), [], [], []
    for text, category in data.texts:
        own, signals = data.categories == category, town.read(text)
        pages.append(own[town.feed(signals)[:10]].mean())
        nearest.append(own[town.nearest(text)[:10]].mean())
        chips.append(len(signals))
    assert np.mean(pages) >= np.mean(nearest)
    assert np.mean(chips) <= 3


def test_a_topic_gives_exactly_its_own_proposals_exactly_one_whatever_else_she_wants(town):
    cycling = town.index.fit(Signal("cycling & walking", Stance.WANT)).matches
    assert {pk: grade.value for pk, grade in graded(town, "Cycling & walking").items()} == dict.fromkeys(
        cycling, 1
    )
    together = graded(town, "Cycling & walking", "trees", "Westmoor")
    assert {together[pk].value for pk in cycling} == {1}


def test_each_thing_in_a_list_has_a_card_at_the_top(town):
    best = {
        grade.phrase for grade in graded(town, "trees", "libraries", "swimming").values() if grade.value == 1
    }
    assert best == {"trees", "libraries", "swimming"}


def test_what_is_merely_near_is_not_called_a_match(town):
    relations = {pk: grade.relation for pk, grade in graded(town, "potholes").items()}
    assert {pk for pk in relations if relations[pk] == Relation.MATCH} == {
        29,
        88,
    }  # "Fix the roads"; resurface
    assert relations[22] == Relation.RELATED  # a puddle


def test_fits_that_are_nearly_equal_get_one_grade():
    fit = Fit(matches=(1, 2, 3), relevance={1: 1.0, 2: 0.99, 3: 0.5})
    values = [grade.value for grade in grades([("trees", fit)]).values()]
    assert values[0] == values[1] == 1 > values[2] > 0


def test_a_district_puts_what_she_wants_there_first():
    wish, place = (
        Fit(matches=(1, 2), relevance={1: 1, 2: 1}),
        Fit(Kind.DISTRICT, (2, 3), relevance={2: 1, 3: 1}),
    )
    found = grades([("playground", wish), ("North", place)])
    assert sorted(found, key=lambda pk: -found[pk].value) == [2, 1, 3]
    assert {grade.value for grade in grades([("North", place)]).values()} == {1}


@pytest.mark.parametrize(
    ("language", "phrase", "brings", "reduces"),
    [
        ("en", "cars", "More room for cars", "Car-free Sundays"),
        ("en", "parking", "Swap the lawn for parking", "Swap parking for a lawn"),
        ("en", "dogs", "A run for dogs", "Ban dogs from the beach"),
        ("de", "Autos", "Mehr Platz für Autos", "Autofreie Altstadt"),
        ("de", "Parkplätze", "Neue Parkplätze", "Parkplätze am Markt abbauen"),
        ("fr", "voitures", "Des places pour les voitures", "Interdire les voitures"),
    ],
)
def test_an_avoid_sinks_what_brings_the_thing_and_lifts_what_reduces_it(language, phrase, brings, reduces):
    fit = Index([Document(1, brings), Document(2, reduces)], language).fit(Signal(phrase, Stance.AVOID))
    assert (fit.matches, fit.remedies) == ((1,), (2,))
    assert grades([(phrase, fit)])[2].relation == Relation.REMEDY


def test_a_typed_want_for_fewer_cars_matches_only_what_reduces_them():
    index = Index([Document(1, "More room for cars"), Document(2, "Car-free Sundays")], "en")
    assert index.fit(Signal("fewer cars", Stance.WANT)).matches == (2,)
