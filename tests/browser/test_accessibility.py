import pytest
from playwright.sync_api import expect

from fairfeed_web.citizens import codes
from fairfeed_web.feed.models import Rating
from fairfeed_web.rounds import withdrawal
from tests.browser.actions import NARROW, barriers, before, on_top, tab_to, tap
from tests.factories import close, import_csv, make_round

pytestmark = pytest.mark.browser


@pytest.fixture
def round(live_server):
    look = {
        "city_name": "Bad Neuenahr-Ahrweiler",
        "colour": "#ffdd00",
        "imprint": "Town hall",
        "currency": "EUR",
        "budget": 1_000_000,
        "help_contact": "buergerbeteiligung@bad-neuenahr-ahrweiler.example",
        "idea_link": "https://town.example/ideas",
    }
    round = make_round(access="code", publish_ratings=True, **look)
    import_csv(round, f"id,title,cost,district\nlong,{'Donaudampfschifffahrt' * 4},1234567,Heimersheim")
    round.url = f"{live_server.url}/r/town/"
    [round.code] = codes.issue(round, 1, by="clerk").codes
    return round


@pytest.mark.parametrize(("locale", "scheme"), [("pl-PL", "light"), ("fr-FR", "dark")])
def test_no_citizens_page_has_a_barrier(round, open_page, locale, scheme):
    first, copy = round.proposals.order_by("pk")[:2]
    withdrawal.withdraw(copy, "Sent in twice.", duplicate_of=first, by="clerk")
    page = open_page(round.url, viewport=NARROW, locale=locale, color_scheme=scheme)
    expect(page.locator("html")).to_have_attribute("lang", locale[:2])
    found = barriers(page)

    def look_at(*paths):
        for path in paths:
            assert (page.goto(round.url + path).status == 404) == path.startswith("no-such")
            found.extend(barriers(page))

    def submit(field, text):
        page.fill(f"[name={field}]", text)
        with page.expect_navigation():
            page.click("main .docked .primary")
        found.extend(barriers(page))

    look_at("../../", "no-such-page/", "results/", f"p/{first.pk}/", "me/", "join/")
    submit("code", "wrong")
    submit("code", round.code)
    submit("text", "trees and zeppelins, no murals")
    page.click("button[value=confirm]")
    for value in ["reject", "support", "support"]:
        tap(page, value)
    expect(page.locator(".offer")).to_be_visible()
    on_top(page).locator("summary").first.click()
    page.evaluate("scrollTo(0, 0)")
    found.extend(barriers(page))
    look_at("", "describe/", "proposals/?q=Donau", "proposals/", "ratings/", f"p/{copy.pk}/", "done/")
    look_at("how/", "privacy/", "imprint/", "me/", "me/erase/")
    close(round)
    look_at("", "results/", "results/?q=trees", "ratings/", "done/", "changes/", f"p/{first.pk}/")
    assert not found, "\n".join(found)


def test_the_whole_journey_works_by_keyboard_and_is_announced(round, open_page):
    page = open_page(round.url)

    def enter(name, text=""):
        tab_to(page, name)
        page.keyboard.type(text)

    def go(name):
        tab_to(page, name)
        with page.expect_navigation():
            page.keyboard.press("Enter")

    enter("Your voter code", round.code)
    go("Sign in")
    enter("What would you like", "trees")
    enter("Transport", " ")
    go("Continue")
    enter("Remove: Transport", " ")
    expect(page.locator(".chip")).to_have_count(1)
    go("Build my feed")
    for name in ("Support: Plant trees", "Support: Plant trees", "Reject: Plant trees"):
        enter(name, " ")
        expect(before(page).get_by_role("status")).to_contain_text("Saved")
        expect(on_top(page).locator("h2")).to_be_focused()
    enter("Say why", " ")
    enter("It cannot be done", " ")
    expect(before(page).get_by_role("status")).to_contain_text("with your reason")
    go("I am done for now")
    go("Sign out")
    expect(page.get_by_role("alert")).to_contain_text("signed out")
    assert sorted(Rating.objects.exclude(value=0).values_list("value", "reason")) == [
        (-1, "infeasible"),
        (1, ""),
        (1, ""),
    ]
