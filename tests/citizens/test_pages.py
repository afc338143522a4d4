import pytest
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from fairfeed_web.citizens.models import Citizen, Token
from fairfeed_web.feed.models import Rating
from fairfeed_web.rounds import withdrawal
from fairfeed_web.rounds.models import Round


def test_a_link_to_a_proposal_leads_through_the_code_and_back(client, ids, codes):
    page = f"/r/town/p/{ids[0]}/"
    assertContains(client.get(page), f"/r/town/join/?next={page}")
    assertContains(client.post(f"{page}rate/", {"value": 1}, follow=True), "enter your voter code")
    assert not Rating.objects.exists()

    assertContains(client.post(f"/r/town/join/?next={page}", {"code": "nope"}), "compare it", status_code=403)
    assertRedirects(client.post(f"/r/town/join/?next={page}", {"code": codes[0]}), page)
    client.post(f"{page}rate/", {"value": 1})
    assert Rating.objects.get().citizen.verified


@pytest.mark.parametrize("target", ["https://example.org/", "//example.org/r/town/", "/admin/"])
def test_signing_in_never_leads_out_of_the_round(client, codes, target):
    assertRedirects(client.post(f"/r/town/join/?next={target}", {"code": codes[0]}), "/r/town/")


def test_the_next_person_at_a_shared_computer_finds_nothing(client, ids, codes):
    cookie = client.post("/r/town/join/", {"code": codes[0]}).cookies["citizen"]
    token = cookie.value
    assert cookie["max-age"] == ""
    client.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1})
    assert "no-store" in client.get("/r/town/ratings/")["Cache-Control"]

    client.post("/r/town/sign-out/")
    client.cookies["citizen"] = token
    assertContains(client.get("/r/town/ratings/"), "Sign in to see your ratings")


def test_signing_in_over_somebody_else_signs_her_out(client, codes):
    for code in codes[:2]:
        client.post("/r/town/join/", {"code": code})
    assert Token.objects.get().citizen.code.serial == 2


def test_she_downloads_and_erases_on_the_pages(client, codes):
    client.post("/r/town/join/", {"code": codes[0]})
    client.post("/r/town/describe/", {"text": "Bäume"})
    assert client.get("/r/town/me/download/").json()["statement"]["text"] == "Bäume"
    assertContains(client.get("/r/town/me/erase/"), "stays used")
    assert not Citizen.objects.get().erased
    assertContains(client.post("/r/town/me/erase/", follow=True), "Your data is erased")
    assertRedirects(client.get("/r/town/me/download/"), "/r/town/me/")


@pytest.mark.parametrize(("field", "page"), [("privacy_notice", "privacy"), ("imprint", "imprint")])
def test_staffs_texts_are_shown_as_text(client, round, field, page):
    Round.objects.update(**{field: "<b>Town hall</b>\n\nprivacy@example.org"})
    response = client.get(f"/r/town/{page}/")
    assertContains(response, "&lt;b&gt;Town hall")
    assertContains(response, "mailto:privacy@example.org")


def test_a_withdrawn_proposal_gives_its_reason_and_its_original(client, round, ids):
    original, copy = round.proposals.order_by("pk")[:2]
    withdrawal.withdraw(copy, "Sent in twice.", duplicate_of=original, by="clerk")
    response = client.get(copy.get_absolute_url())
    assertContains(response, "Sent in twice.")
    assertContains(response, original.get_absolute_url())
    assertNotContains(response, "Sign in to rate")
