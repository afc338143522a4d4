import re

import pytest
from playwright.sync_api import expect

from fairfeed_web.feed.models import Rating
from fairfeed_web.rounds.models import Round
from tests.browser.actions import DESKTOP, PHONE, before, on_top, press, tap
from tests.factories import close, make_round
from tests.processes import wait_until

pytestmark = pytest.mark.browser


@pytest.fixture
def site(live_server):
    make_round(
        description="Residents sent in these ideas. " * 12, budget=500_000, next_steps="The council votes."
    )
    return f"{live_server.url}/r/town/"


@pytest.mark.parametrize("viewport", [PHONE, DESKTOP], ids=["phone", "desktop"])
@pytest.mark.parametrize("javascript", [True, False])
def test_from_her_words_to_the_outcome(site, open_page, javascript, viewport):
    page = open_page(site, java_script_enabled=javascript, viewport=viewport)
    expect(page.get_by_role("button", name="Continue")).to_be_in_viewport(ratio=1)
    page.get_by_label("What would you like").fill("trees and benches, no bike lanes")
    press(page, "Continue")
    expect(page.get_by_role("button", name="Build my feed")).to_be_in_viewport(ratio=1)
    press(page, "Remove: benches")
    expect(page.locator(".chip")).to_have_count(2)
    press(page, "Want instead: bike lanes")
    expect(page.locator(".chip.want strong")).to_have_text(["trees", "bike lanes"])
    page.get_by_label("Add something").fill("murals")
    press(page, "Add as avoid")
    expect(page.locator(".chip.avoid strong")).to_have_text(["murals"])
    press(page, "Build my feed")

    card, past = on_top(page), before(page)
    expect(card).to_have_count(1)
    page.wait_for_load_state()
    loads = []
    page.on("load", lambda page: loads.append(page.url))
    card.locator(".why > summary").click()
    expect(card.get_by_text("one of the best answers")).to_be_visible()
    card.get_by_text("Show the numbers").click()
    expect(card.get_by_role("row", name="Score")).to_contain_text("1.00")
    unwanted = card.locator("h2").inner_text()
    expect(card.get_by_role("button", name="Reject")).to_have_accessible_description(re.compile("^Locked"))
    tap(page, "Reject")
    expect(past.get_by_role("status")).to_have_text("Neutral for now. Support 2 more, and you can reject it.")
    for _ in range(2):
        tap(page, "Support")
        expect(past.get_by_role("status")).to_have_text("Saved: you support this.")
    press(page.locator(".offer"), f"Reject it: {unwanted}")
    expect(page.locator("form.offer")).to_have_count(0)
    undone = tap(page, "Support")
    press(past, "Undo")
    expect(card.locator("h2")).to_have_text(undone)
    expect(card.get_by_role("status")).to_contain_text("Undone")
    for name in ("Support", "Support", "Reject"):
        tap(page, name)
    past.get_by_text("Say why").click()
    press(past, "It is a duplicate")
    expect(past.get_by_role("status")).to_contain_text("with your reason")
    expect(page.locator("#count")).to_have_text("6 rated")
    assert (loads == []) == javascript

    title = card.locator("h2").inner_text()
    card.get_by_role("link", name=title, exact=True).click()
    page.get_by_role("link", name="Back to my feed").click()
    expect(card.get_by_role("heading", name=title, exact=True)).to_be_in_viewport()

    page.get_by_role("link", name="Stop for now").click()
    expect(page.locator(".counts dd")).to_have_text(["4", "0", "2"])
    assert sorted(Rating.objects.filter(value=-1).values_list("reason", flat=True)) == ["", "duplicate"]

    close(Round.objects.get())
    page.reload()
    expect(page.get_by_text("4 of your 4 did")).to_be_visible()
    page.get_by_role("link", name="Look over my ratings").click()
    expect(page.locator(".made-it")).to_have_count(4)


def test_sharing_falls_back_to_copying_the_link(site, open_page):
    page = open_page(site, permissions=["clipboard-read", "clipboard-write"])
    page.evaluate("navigator.share = undefined")
    press(page, "Share")
    expect(page.get_by_text("The link is copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == site


def test_a_rating_given_offline_is_shown_as_unsaved_and_then_retried(site, open_page):
    page = open_page(site)
    press(page, "Skip")
    page.wait_for_load_state()
    page.context.set_offline(True)
    tap(page, "Support")
    expect(before(page).get_by_role("status")).to_contain_text("Not saved yet")
    assert not Rating.objects.exists()

    page.context.set_offline(False)
    expect(before(page).get_by_role("status")).to_have_text("Saved: you support this.")
    assert wait_until(Rating.objects.first).value == 1


@pytest.mark.parametrize("javascript", [True, False])
def test_she_can_say_that_a_match_is_not_what_she_meant(site, open_page, javascript):
    page = open_page(site, java_script_enabled=javascript)
    page.get_by_label("Green").check()
    press(page, "Continue")
    press(page, "Build my feed")
    page.wait_for_load_state()
    on_top(page).locator(".why > summary").click()
    press(on_top(page), "This isn’t what I meant")
    expect(page.get_by_text("no longer counts as “Green”")).to_be_visible()
    expect(page.locator(".not-meant")).to_have_count(7)
