import re
from copy import deepcopy

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fairfeed_web.citizens import codes, letters
from fairfeed_web.citizens.models import Citizen, Token
from fairfeed_web.feed.models import Rating
from fairfeed_web.rounds import withdrawal
from fairfeed_web.voting.models import Ballot, Vote
from tests.clients import Api, form_values
from tests.results.voting import proposal
from tests.voting import votes

BALLOT = "/r/town/ballot/"


def send(client, round, numbers, page=None, **options):
    sent = form_values(page or client.get(BALLOT + "?change"), "voter") | {
        "chosen": votes.ids(round, numbers)
    }
    return client.post(BALLOT, sent, follow=True, **options)


def ticked(page):
    return sorted(map(int, form_values(page, "voter").get("chosen", [])))


def order(page):
    return re.findall(r'name="chosen" value="(\d+)"', page.text)


def test_a_changed_ballot_replaces_the_old_and_keeps_its_receipt(round):
    api = Api(round).join()
    first = api.put("ballot/", {"chosen": votes.ids(round, "CA")}).json()
    second = api.put("ballot/", {"chosen": votes.ids(round, "B")}).json()
    assert first["chosen"] == votes.ids(round, "AC")
    assert second == first | {"chosen": votes.ids(round, "B")} == api.get("ballot/").json()
    assert Ballot.objects.get().receipt == first["receipt"]


def test_a_ballot_that_breaks_the_rules_leaves_the_earlier_one(db):
    round = votes.open_vote(least=2, most=3)
    api, (a, b) = Api(round).join(), votes.ids(round, "AB")
    assert api.put("ballot/", {"chosen": [a]}).json()["detail"] == "Choose at least 2 projects."
    assert not Vote.objects.of(round).is_frozen
    api.put("ballot/", {"chosen": [a, b]})
    bad = [
        [],
        [a, a],
        [a, 10**30],
        votes.ids(round, "AF"),
        votes.ids(round, "ABCD"),
        ["x"],
        [a, True],
        None,
        "AB",
    ]
    assert [api.put("ballot/", {"chosen": chosen}).status_code for chosen in bad] == [400] * len(bad)
    assert api.get("ballot/").json()["chosen"] == [a, b]


def test_nothing_is_cast_after_the_close_and_her_ballot_stays_readable(round, client):
    api, page = Api(round).join(), client.get(BALLOT)
    api.put("ballot/", {"chosen": votes.ids(round, "A")})
    votes.close(round)
    refused = api.put("ballot/", {"chosen": votes.ids(round, "B")})
    assert (refused.status_code, refused.json()["code"]) == (409, "vote_closed")
    assert api.get("ballot/").json()["chosen"] == votes.ids(round, "A")
    assert "not open, so this was not saved" in send(client, round, "B", page).text
    assert Ballot.objects.count() == 1


def test_each_citizen_has_her_own_order_which_a_withdrawal_does_not_shuffle(round):
    def seen(api):
        return [project["external_id"] for project in api.get("ballot/").json()["projects"]]

    apis = [Api(round).join() for _ in range(8)]
    apis[0].put("ballot/", {"chosen": votes.ids(round, "AB")})
    orders = list(map(seen, apis))
    withdrawal.withdraw(proposal(round, "B"), "The land was sold", by="clerk")
    assert len(set(map(tuple, orders))) > 1
    assert list(map(seen, apis)) == [[number for number in each if number != "B"] for each in orders]
    assert apis[0].get("ballot/").json()["chosen"] == votes.ids(round, "A")
    assert "withdrawn" in apis[1].put("ballot/", {"chosen": votes.ids(round, "B")}).json()["detail"]


def test_withdrawals_never_make_every_ballot_too_short(db):
    round = votes.open_vote(least=5)
    withdrawal.withdraw(proposal(round, "B"), "The land was sold", by="clerk")
    votes.voter(round, "ACDE")
    assert votes.votes(votes.seal(round)) == dict.fromkeys("ACDE", 1)


def test_casting_takes_few_queries(round, django_assert_max_num_queries):
    api, body = Api(round).join(), {"chosen": votes.ids(round, "AB")}
    api.put("ballot/", body)
    with django_assert_max_num_queries(6):  # two of them are the savepoint
        assert api.put("ballot/", body).status_code == 200


def test_a_guest_looks_without_a_trace_then_votes_and_keeps_her_order(round, client):
    with CaptureQueriesContext(connection) as queries:
        page = client.get(BALLOT)
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert "Not sent yet" in page.text
    assert "Choose at least 1 project." in send(client, round, "").text
    assert Citizen.objects.count() == 1  # who rated

    done = send(client, round, "AD")
    assert "You have voted" in done.text
    assert Ballot.objects.get().receipt in done.text
    assert "You have voted" in client.get("/r/town/").text
    again = client.get(BALLOT + "?change")
    assert (order(again), ticked(again)) == (order(page), votes.ids(round, "AD"))
    assert "Your earlier vote counts until" in again.text


def test_a_new_guest_whose_answer_is_lost_has_one_ballot_and_is_told_so(round, client):
    page = client.get(BALLOT)
    unanswered = deepcopy(client.cookies)
    for numbers in ("A", "BC"):
        send(client, round, numbers, page)
        client.cookies = deepcopy(unanswered)
    reloaded = client.get(BALLOT)
    assert Ballot.objects.get().receipt in reloaded.text
    assert reloaded.cookies["citizen"]["max-age"]

    votes.close(round)
    assert "not saved" not in send(client, round, "BC", page).text
    assert "not saved" in send(client, round, "A", page).text
    assert votes.votes(votes.seal(round)) == {"B": 1, "C": 1}


def test_the_next_guest_at_a_browser_gets_a_ballot_of_her_own(round, client):
    for numbers in "AB":
        send(client, round, numbers)
        client.post("/r/town/sign-out/")
    assert votes.votes(votes.seal(round)) == {"A": 1, "B": 1}


def test_a_form_from_before_signing_in_does_not_replace_a_vote(coded, client):
    page, code = client.get(BALLOT), votes.new_code(coded)
    votes.voter(coded, "A", code)
    client.post("/r/town/join/", {"code": code})
    assert ticked(send(client, coded, "B", page)) == votes.ids(coded, "B")
    assert votes.votes(votes.seal(coded)) == {"A": 1}


def test_she_sees_what_she_supported_and_that_this_was_no_vote(round, client):
    client.post("/r/town/join/", {"code": votes.new_code(round)})
    Rating.objects.create(citizen=Citizen.objects.last(), proposal=proposal(round, "C"), value=1)
    page = client.get(BALLOT)
    assert (page.text.count("You supported this"), ticked(page)) == (1, [])
    assert "You have not voted yet" in client.get("/r/town/").text


def test_her_ticks_survive_signing_in_and_are_not_yet_a_vote(coded, client):
    asked = send(client, coded, "BC")
    assert "Your choices are not sent yet" in asked.text
    back = client.post(asked.redirect_chain[-1][0], {"code": votes.new_code(coded)}, follow=True)
    assert "you have not voted yet" in back.text
    assert (ticked(back), Ballot.objects.count()) == (votes.ids(coded, "BC"), 0)
    assert "You have voted" in send(client, coded, "BC", back).text


def test_signing_in_leaves_the_projects_where_they_stood(coded, client):
    for _ in range(3):  # five projects can fall into the same order by chance
        seen = order(client.get(BALLOT))
        client.post("/r/town/join/", {"code": votes.new_code(coded)})
        assert order(client.get(BALLOT)) == seen
        client.cookies.clear()


def test_her_letter_and_her_farewells_speak_of_her_vote(coded, client):
    issued = codes.issue(coded, 1, by="clerk")
    assert "can vote in your place" in letters.as_html(issued, "https://example.org/")
    assert "and your vote" in client.get("/r/town/join/").text
    for name, words in (("sign_out", "so is your vote"), ("erase", "any vote still count")):
        client.post("/r/town/join/", {"code": issued.codes[0]})
        assert words in client.post(reverse(name, args=["town"]), follow=True).text


@pytest.mark.parametrize("is_she", [True, False])
def test_after_her_session_has_ended_only_she_gets_her_ticks_back(coded, client, is_she):
    client.post("/r/town/join/", {"code": (code := votes.new_code(coded))})
    page = client.get(BALLOT)
    Token.objects.all().delete()
    asked = send(client, coded, "BC", page)
    assert "signed out, so this was not saved" in asked.text
    back = client.post(
        asked.redirect_chain[-1][0], {"code": code if is_she else votes.new_code(coded)}, follow=True
    )
    assert (ticked(back), Ballot.objects.count()) == (votes.ids(coded, "BC" if is_she else ""), 0)


def test_a_tab_that_she_left_open_does_not_vote_for_the_next_person(coded, client):
    client.post("/r/town/join/", {"code": votes.new_code(coded)})
    page = client.get(BALLOT)
    client.post("/r/town/join/", {"code": votes.new_code(coded)})
    assert "Someone else is signed in" in send(client, coded, "A", page).text
    assert not Ballot.objects.exists()


def test_her_code_leads_to_one_ballot_from_any_device(coded):
    code = votes.new_code(coded)
    for numbers in ("A", "BC"):
        (device := Client()).post("/r/town/join/", {"code": code})
        send(device, coded, numbers)
    assert votes.votes(votes.seal(coded)) == {"B": 1, "C": 1}


def test_junk_in_the_form_or_the_cookies_is_no_error(round, client):
    client.cookies.load({"citizen": "expected.\xe9" + "9" * 5000, "ballot-unsent": "a:b"})
    assert client.get(BALLOT).status_code == 200
    for junk in ("\0", "9" * 5000, "²", "-1"):
        assert client.post(BALLOT, {"chosen": junk}).status_code == 400
    assert not Ballot.objects.exists()


def test_a_round_without_an_open_vote_says_so(db, client):
    round = votes.shortlisted()
    assert "no final vote" in client.get(BALLOT, follow=True).text
    assert Api(round).get("vote/").status_code == 403
