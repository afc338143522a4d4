import re

import pytest
from django.test import Client

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.feed import tallies
from fairfeed_web.feed.models import Rating
from fairfeed_web.rounds import withdrawal
from tests.factories import close, import_csv, make_round


def shown_ids(response):
    return [int(pk) for pk in re.findall(r'data-proposal="(\d+)"', response.text)]


@pytest.fixture
def visitor(client, round):
    client.post("/r/town/describe/", {"skip": ""})
    return client


def test_looking_creates_no_citizen(client, ids):
    for page in ["/", "/r/town/", "/r/town/proposals/", f"/r/town/p/{ids[0]}/", "/r/town/ratings/"]:
        assert client.get(page).status_code == 200
    assert not Citizen.objects.exists()


def test_a_direct_link_leads_on_with_its_topic_offered_but_not_confirmed(client, ids):
    page = client.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1}, follow=True)
    assert "Saved: you support this." in page.text
    onward = re.search(r'href="(/r/town/describe/[^"]*)"', page.text)[1]
    assert 'value="Green" checked' in client.get(onward).text
    assert not Citizen.objects.get().signals.exists()


def test_a_refused_reject_is_explained_on_its_own_card(visitor):
    first = shown_ids(visitor.get("/r/town/feed/"))[0]
    page = visitor.post(f"/r/town/p/{first}/rate/", {"value": -1, "back": "/r/town/feed/"}, follow=True)
    assert page.redirect_chain == [(f"/r/town/feed/#rate-{first}", 302)]
    assert page.text.count("first support 2 other proposals") == 1


def rate(visitor, pk, value):
    form = {"value": value, "hold": "", "back": "/r/town/feed/#rated"}
    return visitor.post(f"/r/town/p/{pk}/rate/", form, follow=True)


def test_in_a_studys_list_the_last_rating_of_a_batch_does_not_turn_the_page(round, visitor):
    round.cohorts.update(name="list")
    shown = shown_ids(visitor.get("/r/town/feed/", follow=True))
    for pk in shown:
        page = visitor.post(
            f"/r/town/p/{pk}/rate/", {"value": 1, "back": "/r/town/feed/?batch=1"}, follow=True
        )
    assert shown_ids(page) == shown
    assert not set(shown_ids(visitor.post("/r/town/feed/on/", follow=True))) & set(shown)


def test_a_locked_reject_is_held_and_offered_once_she_has_earned_it(visitor, ids):
    assert (
        "Neutral for now. Support 2 more"
        in rate(visitor, shown_ids(visitor.get("/r/town/feed/"))[0], -1).text
    )
    held = Rating.objects.get(value=0, held_reject=True).proposal_id
    first, second = [pk for pk in ids if pk != held][:2]
    assert "Reject is unlocked" not in rate(visitor, first, 1).text
    assert f'data-for="{held}"' in rate(visitor, second, 1).text
    assert f'data-for="{held}"' in visitor.get("/r/town/done/").text
    assert "Reject is unlocked" not in rate(visitor, held, -1).text
    assert Rating.objects.filter(proposal=held, value=-1, held_reject=False).exists()


def test_a_held_reject_is_not_offered_after_she_lets_it_go_or_it_is_withdrawn(round, visitor, ids):
    for pk, value in zip(ids, (-1, -1, 1, 1), strict=False):
        rate(visitor, pk, value)
    assert f'data-for="{ids[1]}"' in rate(visitor, ids[0], 0).text
    withdrawal.withdraw(round.proposals.get(pk=ids[1]), "Built", by="clerk")
    assert "Reject is unlocked" not in visitor.get("/r/town/feed/").text


def test_an_offer_in_a_stale_tab_changes_nothing(visitor, ids):
    for pk, value in zip([*ids[:3], ids[0]], (-1, 1, 1, 1), strict=True):
        rate(visitor, pk, value)
    for value in (0, -1):
        visitor.post(f"/r/town/p/{ids[0]}/rate/", {"value": value, "offer": ""})
    assert set(Rating.objects.values_list("value", flat=True)) == {1}


def test_a_locked_reject_never_takes_a_support_away(visitor, ids):
    rate(visitor, ids[0], 1)
    rate(visitor, ids[0], -1)
    assert list(Rating.objects.values_list("value", "held_reject")) == [(1, False)]


def test_undo_brings_the_card_back_also_from_the_batch_before(round, visitor):
    shown = shown_ids(visitor.get("/r/town/feed/"))
    for pk in shown:
        rate(visitor, pk, 1)
    page = visitor.post(f"/r/town/p/{shown[-1]}/undo/", follow=True)
    assert page.context["entries"][0].proposal.pk == shown[-1]
    assert list(Rating.objects.filter(value=0).values_list("proposal", "implicit", "position")) == [
        (shown[-1], True, 9)
    ]
    assert tallies.stored(round) == tallies.recount(round)


def test_undo_rates_nothing_new_and_keeps_the_gate(visitor, ids):
    visitor.post(f"/r/town/p/{ids[0]}/undo/")
    assert not Rating.objects.exists()
    for pk, value in zip(ids, (1, 1, -1), strict=False):
        rate(visitor, pk, value)
    assert "This support unlocked a reject" in visitor.post(f"/r/town/p/{ids[0]}/undo/", follow=True).text
    assert Rating.objects.filter(value=1).count() == 2


def test_signed_out_my_ratings_offers_to_sign_her_in(client, db):
    make_round(access="code")
    page = client.get("/r/town/ratings/").text
    assert "/r/town/join/?next=/r/town/ratings/" in page
    assert "not rated anything" not in page


def test_running_out_ends_well(visitor):
    page = visitor.get("/r/town/feed/")
    while page.context["entries"]:
        page = rate(visitor, page.context["entries"][0].proposal.pk, 0)
    assert "That was the last proposal" in page.text
    assert "You have seen every proposal" in visitor.get("/r/town/done/").text


@pytest.mark.parametrize(
    "back", ["https://example.org/r/town/", "//example.org/", "/r/town/\nSet-Cookie: a=b"]
)
def test_a_rating_leads_back_only_into_the_round(visitor, ids, back):
    response = visitor.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1, "back": back})
    assert response.url == f"/r/town/p/{ids[0]}/#rate-{ids[0]}"


def test_my_ratings_are_only_mine(visitor, ids):
    visitor.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1})
    other = Client()
    other.post(f"/r/town/p/{ids[1]}/rate/", {"value": 0})
    assert shown_ids(visitor.get("/r/town/ratings/")) == [ids[0]]
    assert shown_ids(other.get("/r/town/ratings/")) == [ids[1]]
    assert shown_ids(other.get("/r/town/ratings/?show=support")) == []


def test_a_stranger_pages_through_each_proposal_once(client, ids):
    pages = [client.get("/r/town/proposals/")]
    while link := re.search(r'rel="next" href="([^"]*)"', pages[-1].text):
        pages.append(client.get(f"/r/town/proposals/{link[1].replace('&amp;', '&')}"))
    assert sorted(pk for page in pages for pk in shown_ids(page)) == ids


@pytest.mark.parametrize(
    ("language", "words", "count"),
    [("en", "tree", 1), ("en", "BÄNKE", 0), ("de", "BÄNKE", 1), ("en", "cafe", 1)],
)
def test_search_ignores_case_and_accents_and_knows_compounds(client, db, language, words, count):
    import_csv(make_round(size=0, language=language), "title\nNew trees\nStreet café\nSitzbänke")
    assert len(shown_ids(client.get("/r/town/proposals/", {"q": words}))) == count


def test_a_proposals_text_stays_text(client, round):
    import_csv(round, 'id,title,description\nx,"<b>Bold</b> ""signs""",<5 pupils & a tutor')
    page = client.get(round.proposals.get(external_id="x").get_absolute_url()).text
    assert "&lt;b&gt;Bold&lt;/b&gt; &quot;signs&quot;" in page
    assert "&lt;5 pupils &amp; a tutor" in page
    assert "<b>" not in page


def test_after_closing_she_sees_her_ratings_but_cannot_change_them(round, visitor, ids):
    visitor.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1})
    close(round)
    assert "Your rating: Support" in visitor.get("/r/town/ratings/").text
    assert (
        "This round has closed" in visitor.post(f"/r/town/p/{ids[0]}/rate/", {"value": 0}, follow=True).text
    )
    assert Rating.objects.get().value == 1


def test_bad_requests_get_a_page_that_says_so(visitor, ids):
    make_round("draft", opens_at=None)
    for page in ["/r/nowhere/", "/r/draft/", "/r/town/p/0/", f"/r/town/p/{10**30}/"]:
        assert "Page not found" in visitor.get(page).text
    assert visitor.post(f"/r/town/p/{ids[0]}/rate/", {"value": 7}).status_code == 400
    assert visitor.get("/r/town/proposals/", {"q": "\0"}).status_code == 400
    assert visitor.get("/r/town/feed/", {"batch": "x"}).status_code == 200
