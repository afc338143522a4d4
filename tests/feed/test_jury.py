"""Citizens who try to choose or repeat a draw, against a running server."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from fairfeed_web.citizens import codes, privacy
from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed import tallies
from fairfeed_web.feed.jury import draws, odds
from fairfeed_web.feed.models import Batch, Odds
from fairfeed_web.interests import grading
from fairfeed_web.results import auditing, exporting
from fairfeed_web.results.auditing.recounting import recount
from fairfeed_web.results.exporting import ratings_file
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.models import Round
from ranking import jury
from ranking.estimated import Evidence
from tests.factories import import_csv, make_citizen, make_round, proposal_ids

# Her lots depend on the proposals' ids.
pytestmark = pytest.mark.django_db(transaction=True, reset_sequences=True)


class Phone:
    def __init__(self, server, code):
        self.url, self.session = f"{server.url}/api/v1/rounds/town/", requests.Session()
        self.session.trust_env = False
        self.session.headers["Authorization"] = "Bearer " + self.call("POST", "join/", code=code)["token"]

    def call(self, method, route, **body):
        response = self.session.request(method, self.url + route, json=body or None)
        assert response.status_code == 200, response.text
        return response.json()

    def cards(self):
        return self.call("GET", "feed/")["cards"]

    def drawn(self):
        return [card["id"] for card in self.cards() if card["drawn"]]

    def rate(self, proposal_id, value=0):
        self.call("PUT", f"ratings/{proposal_id}/", value=value)

    def declare(self, phrase, stance="want"):
        self.call("PUT", "interests/", signals=[{"phrase": phrase, "stance": stance}])


@pytest.fixture
def round():
    return make_round(size=60, access="code", feed_rule="fairfeed_jury", shortlist_rule="estimated")


@pytest.fixture
def code(round):
    return codes.issue(round, 1, by="clerk").codes[0]


@pytest.fixture
def phone(live_server, code):
    phone = Phone(live_server, code)
    Citizen.objects.update(seed=3)  # none of whose first draws falls on a card that she is dealt anyway
    return phone


def foreseen(round, count):
    ids = proposal_ids(round)
    return [ids[jury.draw(3, number, jury.even_tickets(len(ids)).cumsum())] for number in range(count)]


def counted(round):
    return {
        (g.proposal_id, g.draw, g.supports) for g in draws.groups(round.citizens.all()) if g.draw is not None
    }


def favour(round, proposal_id):
    ids = proposal_ids(round)
    odds.adopt(round.cohorts.get(), 500, ids, [10**6 if pk == proposal_id else 1 for pk in ids])


def test_her_second_fifth_and_eighth_cards_follow_from_her_seed(round, phone):
    cards = phone.cards()
    assert [card["position"] for card in cards if card["drawn"]] == [1, 4, 7]
    assert phone.drawn() == foreseen(round, 3)
    assert cards[1]["reasons"] == ["This was drawn by lot, so that every idea gets a fair hearing."]


def test_neither_signals_nor_another_device_nor_new_odds_draw_again(round, live_server, code, phone):
    first = phone.drawn()
    favour(round, min(set(proposal_ids(round)) - set(first)))
    for phrase, stance in (
        ("Green", "want"),
        ("Transport", "avoid"),
        ("Culture", "avoid"),
        ("Green", "avoid"),
    ):
        phone.declare(phrase, stance)
        assert phone.drawn() == Phone(live_server, code).drawn() == first


def test_skipping_a_drawn_card_brings_it_back_and_earns_no_other(round, phone):
    first = phone.drawn()
    for turn in range(2):
        for card in phone.cards():
            if not card["drawn"]:
                phone.rate(card["id"])
        phone.declare(f"thing {turn}")
    assert [card["id"] for card in phone.cards()[:3]] == first


def test_rating_everything_else_first_does_not_leave_the_lot_her_favourite(round, phone):
    favourite = min(set(proposal_ids(round)) - set(foreseen(round, 5)))
    for pk in set(proposal_ids(round)) - {favourite}:
        phone.rate(pk)
    assert [(card["id"], card["drawn"]) for card in phone.cards()] == [(favourite, False)]
    phone.rate(favourite, 1)
    assert counted(round) == set()


def test_a_draw_on_a_rated_proposal_is_used_up_and_an_ordinary_card_fills_in(round, phone):
    phone.rate(foreseen(round, 1)[0], 1)
    assert [card["position"] for card in phone.cards() if card["drawn"]] == [4, 7]
    assert len(phone.cards()) == 10
    assert counted(round) == set()


def test_a_drawn_card_counts_wherever_and_whenever_she_rates_it(round, phone):
    first = phone.drawn()[0]
    phone.declare("Green")  # which discards the batch, so that this rating comes from no card
    phone.rate(first, 0)
    phone.rate(first, 1)
    assert counted(round) == {(first, 0, 1)}


def test_she_cannot_dodge_a_draw_by_avoiding_it_or_by_saying_that_she_did_not_mean_it(round, phone):
    first = foreseen(round, 1)[0]
    topic = round.proposals.get(pk=first).topics.get().name
    phone.declare(topic, "avoid")
    card = phone.cards()[1]
    assert (card["id"], card["reasons"][1]) == (
        first,
        f"The lot does not know that you would avoid “{topic}”.",
    )
    assert phone.session.post(phone.url + "feed/not-meant/", json={"proposal": first}).status_code == 409


def test_only_her_first_five_draws_move_the_rate(round, phone):
    while cards := phone.cards():
        for card in cards:
            phone.rate(card["id"], int(card["drawn"]))
    late = [group for group in draws.groups(round.citizens.all()) if (group.draw or 0) >= 5]
    assert late
    assert Evidence.of([(0, *group[1:]) for group in late], 1, 1).drawn_views.sum() == 0
    ordinary = [group for group in draws.groups(round.citizens.all()) if group.draw is None]
    early = Evidence.of([(0, *group[1:]) for group in ordinary], 1, 1)
    assert 0 < (early.wanted_views + early.other_views).sum() <= 15 < early.exposure.sum()


def test_racing_her_devices_against_new_odds_gives_one_set_of_draws(round, live_server, code, phone):
    phones = [Phone(live_server, code) for _ in range(4)]

    def race(number):
        phones[number].declare(f"thing {number}")
        return phones[number].drawn()

    with ThreadPoolExecutor(4) as threads:
        running = threads.map(race, range(4))
        favour(round, proposal_ids(round)[0])
        shown = {pk for drawn in running for pk in drawn}
    assert shown <= {proposal for proposal, _, _ in Batch.objects.get().draws}
    assert len(Batch.objects.get().draws) == 3


def test_her_draws_outlive_erasure_and_a_move_to_another_cohort(round, phone):
    first = phone.drawn()[0]
    phone.rate(first, 1)
    tallies.transfer(round.citizens.get(), round.cohorts.create(name="arm"))
    privacy.erase(round.citizens.get())
    assert (Batch.objects.get().stored_cards, counted(round)) == ([], {(first, 0, 1)})
    assert auditing.audit(round).differences == []


def test_a_proposal_added_midway_is_in_the_lot_at_once_and_earlier_draws_still_check(round, phone):
    for card in phone.cards():
        phone.rate(card["id"])
    import_csv(round, "id,title\nnew,A late idea")
    phone.cards()
    assert [len(table.proposals) for table in Odds.objects.all()] == [60, 61]
    assert auditing.audit(round).differences == []
    assert result_of(round).is_unsure


def hinted(round):
    """Her hints by link and by card."""
    groups = [group for group in draws.groups(round.citizens.all()) if group.draw is None and not group.late]
    return tuple(sum(g.ratings for g in groups if g.in_feed == in_feed) for in_feed in (False, True))


def rate_batch(phone):
    cards = phone.cards()
    for card in cards:
        phone.rate(card["id"], 1)
    return sum(not card["drawn"] for card in cards)


def test_cards_that_her_lot_picks_from_a_whole_topic_are_hints(round, phone):
    phone.rate(proposal_ids(round)[0], 1)
    phone.declare(round.topics.first().name)
    ordinary = rate_batch(phone)
    assert hinted(round) == (1, ordinary)
    assert ordinary >= 7


@pytest.mark.parametrize(
    "tactic", ["narrow signals", "second signals", "rating the rest", "not what I meant"]
)
def test_of_the_cards_that_she_can_pick_only_the_first_is_a_hint(round, phone, tactic):
    topics = [topic.name for topic in round.topics.all()]
    phone.declare(round.proposals.first().title if tactic == "narrow signals" else topics[0])
    if tactic == "second signals":
        phone.declare(topics[1])
    if tactic == "rating the rest":
        for proposal_id in proposal_ids(round)[:2]:
            phone.rate(proposal_id)
    if tactic == "not what I meant":
        for card in phone.cards():
            phone.session.post(phone.url + "feed/not-meant/", json={"proposal": card["id"]})
        rate_batch(phone)  # what is left of a batch that she had not steered
    before = hinted(round)[1]
    rate_batch(phone)
    rate_batch(phone)
    assert hinted(round)[1] - before == (tactic != "not what I meant")


@pytest.mark.parametrize("avoids", [[], ["North"]])
def test_a_topic_is_too_narrow_if_it_is_small_or_her_avoids_make_it_so(round, phone, avoids):
    chosen, north = round.topics.create(name="Chosen"), round.topics.create(name="North")
    chosen.proposals.set(proposal_ids(round)[: 30 if avoids else 5])
    north.proposals.set(proposal_ids(round)[5:30])
    signals = [{"phrase": name, "stance": "avoid"} for name in avoids]
    phone.call("PUT", "interests/", signals=[{"phrase": "Chosen", "stance": "want"}, *signals])
    rate_batch(phone)
    assert hinted(round) == (0, 1)


def test_taking_a_match_away_from_an_avoid_steers_too():
    round = make_round()
    citizen = make_citizen(round, avoid=[round.topics.first().name])
    assert grading.confirmed_fits(citizen).are_whole_topics
    citizen.signals.update(not_meant=proposal_ids(round)[:3])
    assert not grading.confirmed_fits(citizen).are_whole_topics


@pytest.mark.parametrize(("bounds_hints", "hints"), [(True, 1), (False, 40)])
def test_forty_supports_by_link_all_count_and_are_one_hint(round, phone, bounds_hints, hints):
    Round.objects.update(bounds_hints=bounds_hints)
    for proposal_id in proposal_ids(round)[:40]:
        phone.rate(proposal_id, 1)
    assert hinted(round) == (hints, 0)
    assert sum(place.supports for place in result_of(Round.objects.get()).ranking.places) == 40
    assert not auditing.audit(Round.objects.get()).differences


def test_a_recount_reads_which_ratings_are_hints_from_the_file(round, live_server):
    ids = proposal_ids(round)
    for number, code in enumerate(codes.issue(round, 4, by="clerk").codes):
        phone = Phone(live_server, code)
        for proposal_id in ids[number : number + 6]:
            phone.rate(proposal_id, 1)
        rate_batch(phone)
    result = result_of(round)
    file = ratings_file.read(exporting.export(result, "ratings"))
    assert recount(file) == (result.ranking, [])

    file.ballots[0].no_hint = []
    assert "hints by link, and only one is allowed" in recount(file).differences[0]
    assert recount(file).ranking != result.ranking
