"""What is kept of the signals that a model offers."""

import pytest

from onboarding.llm import ModelFailure
from onboarding.llm.reply import signals_in
from onboarding.signals import Signal, Stance
from tests.llm_server import offers

TEXT = "Plant trees along\nthe canal, for shade. Benches would help my mother. Spare us murals on every wall."


def want(phrase, context=None, **more):
    return {"phrase": phrase, "stance": "want", "context": context, **more}


def avoid(phrase, context=None, **more):
    return want(phrase, context, stance="avoid", **more)


def read(text, *offered):
    return signals_in(offers(*offered).body.encode(), text)


def contexts(*offered):
    return [signal.context for signal in read(TEXT, *offered)]


def test_a_context_is_kept_as_she_wrote_it():
    assert contexts(
        want("trees", "plant trees along the canal, for shade."), avoid("murals", "murals on every wall")
    ) == ["Plant trees along\nthe canal, for shade", "murals on every wall"]


@pytest.mark.parametrize(
    "context",
    ["Plant trees around the casino", "Plant trees", "Benches would help my mother", "(trees", "...", None],
    ids=["invented", "no more than the phrase", "about something else", "a pattern", "no words", "null"],
)
def test_a_context_that_is_not_her_passage_about_it_is_dropped_and_the_signal_stays(context):
    assert read(TEXT, want("trees", context)) == [Signal("trees", Stance.WANT)]


def test_no_two_signals_share_her_words():
    offered = want("shade", "the canal, for shade. Benches"), want("benches", "Benches would help my mother")
    assert contexts(*offered) == ["the canal, for shade. Benches", ""]


def test_a_context_never_names_a_thing_of_the_other_stance():
    assert contexts(want("trees", TEXT), avoid("murals")) == ["", ""]
    assert contexts(want("trees"), avoid("murals", TEXT)) == ["", ""]


def test_words_that_a_want_and_an_avoid_both_claim_go_to_the_avoid():
    offered = want("benches", "Benches would help my mother. Spare us"), avoid("murals", "Spare us murals")
    assert contexts(*offered) == ["", "Spare us murals"]


def test_a_district_inside_a_paragraph_is_a_signal_and_leaves_the_paragraph_whole():
    text = "Riverside needs a pool where children can learn to swim"
    assert read(text, want("pool", text), want("Riverside", text)) == [
        Signal("pool", Stance.WANT, context=text),
        Signal("Riverside", Stance.WANT),
    ]


def test_a_guess_is_marked():
    signals = read(TEXT, want("trees", unsure=True), avoid("murals", unsure=True), want("benches"))
    assert [(s.stance, s.unsure) for s in signals] == [("want", True), ("avoid", True), ("want", False)]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("too much dog poo", "less dog poo"),
        ("Überall liegt Müll", "weniger Müll"),
        ("trop de bruit", "moins de bruit"),
        ("垃圾太多了", "减少垃圾"),
        ("my son has nothing to do in the evenings", "something to do in the evenings"),
        ("a new lbirary", "library"),
        ("bycicle lanes", "bicycle lanes"),
        ("a plyground", "playground"),
    ],
)
def test_a_want_may_begin_with_a_remedy_and_correct_a_typo(text, phrase):
    assert read(text, want(phrase)) == [Signal(phrase, Stance.WANT)]


@pytest.mark.parametrize(
    "offered",
    [want("less"), want("less noise"), want("much casinos"), want("less smelly cars"), avoid("fewer cars")],
)
def test_no_other_word_may_be_added(offered):
    with pytest.raises(ModelFailure):
        read("too much dog poo, and I hate cars", offered)


def test_a_want_may_name_the_remedy_for_a_passage_of_hers_but_an_avoid_may_not():
    text = "My nephew nearly drowned. Too many flags."
    remedy = want("lifebuoys", "my nephew nearly drowned")
    assert read(text, remedy) == [Signal("lifebuoys", Stance.WANT, context="My nephew nearly drowned")]
    for invented in (
        want("lifebuoys", "my niece drowned"),
        want("lifebuoys", "e"),
        avoid("bunting", "Too many flags"),
    ):
        with pytest.raises(ModelFailure):
            read(text, invented)
