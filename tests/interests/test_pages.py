import pytest

from fairfeed_web.interests.models import Signal


@pytest.fixture
def describe(client, round):
    return lambda text="", **data: client.post("/r/town/describe/", {"text": text, **data}, follow=True)


@pytest.fixture
def press(client):
    return lambda action, phrase="": client.post(
        "/r/town/interests/", {"action": action, "phrase": phrase}, follow=True
    )


def confirmed():
    return dict(Signal.objects.values_list("phrase", "stance"))


def test_nothing_takes_effect_until_she_confirms(describe, press):
    assert "8 proposals" in describe("trees, no murals", topics=["Transport"]).text
    assert confirmed() == {}
    press("confirm")
    assert confirmed() == {"trees": "want", "murals": "avoid", "Transport": "want"}


def test_she_can_remove_flip_and_add_chips(describe, press):
    describe("trees and benches, no murals")
    press("remove", "benches")
    press("want", "murals")
    press("avoid", "parking")
    press("confirm", "typed but not added")
    assert confirmed() == {
        "trees": "want",
        "murals": "want",
        "parking": "avoid",
        "typed but not added": "want",
    }


def test_new_words_replace_the_old_ones_but_not_her_own_chips(describe, press):
    describe("trees", topics=["Culture"])
    press("avoid", "parking")
    press("confirm")
    describe("benches")
    press("confirm")
    assert confirmed() == {"benches": "want", "parking": "avoid"}


def test_unconfirmed_changes_are_flagged_and_can_be_undone(describe, press):
    describe("trees")
    press("confirm")
    assert "not in your feed yet" in press("remove", "trees").text
    assert "<strong>trees</strong>" in press("discard").text


def test_a_phrase_that_fits_nothing_says_so(describe):
    assert "No proposal matches this." in describe("submarines").text


def test_too_long_a_text_is_refused_and_kept(describe):
    page = describe("trees " * 200)
    assert page.status_code == 400
    assert "at most 1000 characters" in page.text
    assert "trees " * 199 in page.text


def test_too_many_chips_are_refused(describe, press):
    describe()
    for number in range(31):
        page = press("want", f"wish {number}")
    assert "at most 30 interests" in page.text


def test_her_words_stay_text(describe, press):
    describe("<script>alert(1)</script>")
    assert "<script>alert" not in press("want", '"><script>alert(2)').text


def test_the_api_names_the_bad_field_and_stores_nothing(api):
    response = api.put(
        "interests/", {"signals": [{"phrase": "a", "stance": "want"}, {"phrase": "b", "stance": "x"}]}
    )
    assert response.json()["detail"].startswith("signals.1.stance: ")
    assert confirmed() == {}


def test_a_phrase_both_wanted_and_avoided_is_avoided(api):
    api.declare(want=["Trees"], avoid=["trees"])
    assert confirmed() == {"trees": "avoid"}
