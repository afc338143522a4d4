import hashlib
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import first_page
from onboarding._needs import building, table
from onboarding._needs.index import NeedsIndex
from onboarding.llm import prompt
from onboarding.matching import Document
from onboarding.signals import MAX_PHRASE_LENGTH, MAX_TEXT_LENGTH, Signal, Stance


@pytest.fixture(scope="module")
def town():
    return first_page.sample_town()


def test_the_shipped_vectors_are_those_of_the_table():
    assert np.load(table.VECTORS)["fingerprint"] == building.fingerprint(), "run onboarding._needs.building"
    assert len(table.load().texts) == len(table.remedies())


def test_each_remedy_has_a_name_of_its_own_in_each_language():
    for row, remedy in enumerate(table.remedies()):
        assert remedy.names.keys() == {"en", "de", "fr", "es", "pl"}
        assert {table.named(name) for name in remedy.names.values()} == {row}


def test_the_stored_replies_answer_todays_prompt():
    instructions = prompt.messages("", "en")[0]["content"].encode()
    assert (
        json.loads(first_page.REPLIES.read_bytes())["prompt_sha256"]
        == hashlib.sha256(instructions).hexdigest()
    )


@pytest.mark.parametrize(
    ("text", "name", "proposal"),
    [
        ("I stand at the stop with no idea if anything is coming", "Live bus times", 129),
        ("i want learn english and find job, my english not good", "Language classes", 69),
        ("Los coches pasan volando por mi calle y me da miedo.", "Tráfico calmado", 94),
        ("İngilizcem zayıf, konuşmaya çekiniyorum.", "Language classes", 69),
    ],
)
def test_a_need_is_one_chip_that_names_its_remedy_in_her_language(town, text, name, proposal):
    assert town.read(text) == [Signal(name, Stance.WANT, context=text)]
    assert town.feed(town.read(text))[0] == proposal


@pytest.mark.parametrize(
    "text",
    [
        "my little one is sick of every toy within a month",
        "No buses after 7pm",
        "marre d'attendre le bus sous la pluie",
    ],
)
def test_a_trouble_is_no_refusal(town, text):
    assert {signal.stance for signal in town.read(text)} == {Stance.WANT}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("safe bike lanes and more trees, but no public art", ["+safe bike lanes", "+trees", "-public art"]),
        ("bike lanes trees no art no cameras", ["+bike lanes", "+trees", "-art", "-cameras"]),
        ("a playground in westmoor", ["+playground", "+Westmoor"]),
        ("I hate dogs", ["-dogs"]),
        ("Oh great, another statue. Just what we needed.", ["?+statue"]),
        ("nada de perros, algo para los niños", ["-perros", "?+niños"]),
        ("Great, more trees!", ["+trees"]),
        ("better signposts for walkers", ["+signposts for walkers"]),
        ("Hello, thanks!", []),
    ],
)
def test_clean_phrases_stay_hers(town, text, expected):
    assert ["?" * s.unsure + "+-"[s.stance == Stance.AVOID] + s.phrase for s in town.read(text)] == expected


def test_a_refusal_after_its_reason_is_heard(town):
    assert 8 in town.avoided(town.read("Dogs scare my daughter so please do not build a dog park"))


def test_a_word_typed_without_its_accents_is_understood(town):
    assert town.feed(town.read("nie chce murali, wole lawki"))[0] == 60


def test_emoji_are_read_by_their_names(town):
    assert town.feed(town.read("⚽🏀"))[0] in (72, 83)


def test_an_unknown_language_gets_one_question_at_most(town):
    statements = json.loads((first_page.HERE / "data/unknown_languages.json").read_bytes())
    assert max(sum(signal.unsure for signal in town.read(s["text"])) for s in statements) == 1


WORDS = "no not I hate want more trees Westmoor litter but and because , . ? ! : 🌳 👎 geen не instead of whatever"


@given(st.text(max_size=60) | st.lists(st.sampled_from(WORDS.split()), max_size=14).map(" ".join))
def test_any_text_gives_chips_within_the_limits(town, text):
    for signal in town.read(text):
        assert 0 < len(signal.phrase) <= MAX_PHRASE_LENGTH
        assert len(signal.context) <= MAX_TEXT_LENGTH
    assert len(town.feed(town.read(text), count=10)) == 10


@pytest.mark.parametrize(
    ("phrase", "title", "description", "is_remedy", "is_sunk"),
    [
        ("dog parks", "No Frills Dog Park", "A simple fenced dog park.", False, True),
        ("dog parks", "Reduce litter in the dog park", "", False, False),
        ("dog parks", "Close the dog park", "", True, False),
        ("parking", "Swap Bridge Street parking for a cycle track", "", True, False),
        ("cars", "Close School Lane to cars", "", True, False),
    ],
)
def test_a_remedy_reduces_the_very_thing(phrase, title, description, is_remedy, is_sunk):
    fit = NeedsIndex([Document(1, title, description)], "en").fit(Signal(phrase, Stance.AVOID))
    assert (bool(fit.remedies), bool(fit.matches)) == (is_remedy, is_sunk)
