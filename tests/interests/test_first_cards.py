"""What a chip shows is what she gets, in a round that others have rated."""

import random

import pytest

from fairfeed_web.citizens.joining import main_cohort
from fairfeed_web.feed.models import Tally
from fairfeed_web.interests import indexing
from tests.clients import Api
from tests.factories import CHECKOUT, import_csv, make_round

PARENT = "I'd like safer streets near the school and better playgrounds"


@pytest.fixture
def round(db, settings):
    settings.EMBEDDINGS = True
    round, dice = make_round(size=0), random.Random(1)
    import_csv(round, (CHECKOUT / "fairfeed_web/demo/sample_round.csv").read_text())
    indexing.index(round.pk)
    Tally.objects.bulk_create(
        Tally(
            cohort=main_cohort(round),
            proposal=p,
            neutrals=dice.choice([1, 9, 30]),
            rejects=dice.choice([0, 0, 1, 3]),
        )
        for p in round.proposals.order_by("pk")
    )
    return round


def read(api, text):
    return api.post("interpret/", {"text": text}).json()["signals"]


def chosen(api):
    return [card for card in api.cards() if not card["drawn"]]


def test_her_first_cards_are_those_that_her_chips_showed(round):
    for rule in ("fairfeed", "fairfeed_floor", "fairfeed_jury"):
        type(round).objects.update(feed_rule=rule)
        for text in (PARENT, "trees", "Sport & play", "Sport & play, Culture & art"):
            chips = read(api := Api(round).join(), text)
            api.put("interests/", {"signals": chips})
            drawn = {card["title"] for card in api.cards() if card["drawn"]}
            titles = [card["title"] for card in chosen(api)]
            assert {chip["examples"][0] for chip in chips} - drawn <= set(titles[: len(chips)]), (rule, text)
            if rule == "fairfeed":
                assert all(set(chip["examples"]) <= set(titles[: 3 * len(chips)]) for chip in chips), text


def test_a_chip_does_not_promise_a_card_that_she_has_rated(round, api):
    [chip] = read(api, "trees")
    api.rate(round.proposals.get(title=chip["examples"][0]).pk, 1)
    assert read(api, "trees")[0]["examples"][:2] == chip["examples"][1:]


def test_a_dismissed_card_comes_after_the_others_whichever_chip_it_fits(round, api):
    api.declare(want=["trees", "shade"])
    dismissed = api.cards()[0]["id"]
    api.post("feed/not-meant/", {"proposal": dismissed})
    for _ in range(3):
        for card in api.cards():
            assert card["id"] != dismissed
            api.rate(card["id"], 0)


def test_a_faint_likeness_claims_no_relation(api):
    api.declare(want=["opera"])
    first = api.cards()[0]
    assert (first["signal"], first["related_to"]) == ("", "")
    assert first["reasons"][0] == "Few proposals fit your words, so here is another."
    assert api.post("feed/not-meant/", {"proposal": first["id"]}).json()["signal"] == "opera"


def test_she_is_asked_where_an_avoid_would_sink_what_she_wants(api):
    want, avoid = read(api, "A youth club, but nothing in Northfield")
    assert (want["unsure"], avoid["unsure"], avoid["clashes_with"]) == (False, True, want["phrase"])
    assert not any(chip["unsure"] for chip in read(api, "More libraries please, but no parking"))


def test_she_taps_a_remedy_for_an_unclear_need_and_her_words_stay_beneath_it(round, client):
    text = "We come home from every woodland walk caked to the knees."
    [chip] = client.post("/r/town/describe/", {"text": text}, follow=True).context["wants"]
    assert 2 <= len(chip.signal.alternatives) <= 3
    tap = {"action": "choose", "phrase": chip.signal.phrase}
    for remedy, phrase in (("Casinos", chip.signal.phrase), [chip.signal.alternatives[0]] * 2):
        [after] = client.post("/r/town/interests/", tap | {"remedy": remedy}, follow=True).context["wants"]
        assert (after.signal.phrase, after.signal.context) == (phrase, text)
    [other] = client.post("/r/town/describe/", {"text": "trees"}, follow=True).context["wants"]
    assert other.signal.phrase == "trees"
