"""Rating card after card on a small phone, and what survives Back, a reload and a second tab."""

import pytest
from django.core.management import call_command
from django.db.models import Q
from playwright.sync_api import expect

from fairfeed_web.citizens import codes
from fairfeed_web.feed.models import Rating
from fairfeed_web.rounds.models import Round
from tests.browser.actions import NARROW, barriers, before, on_top, press, tap
from tests.factories import make_round, shared_file

pytestmark = pytest.mark.browser

# How many lines of the card's text lie above whatever is docked, and how many it has.
LINES = """card => {
    const text = card.querySelector('.text'), box = text.getBoundingClientRect();
    const docked = [...document.querySelectorAll('.values, .past')].filter(e => e.checkVisibility());
    const bottom = Math.min(box.bottom, ...docked.map(e => e.getBoundingClientRect().top));
    const line = parseFloat(getComputedStyle(text).lineHeight);
    return [Math.floor((bottom - box.top) / line + 0.01), Math.round(box.height / line)];
}"""


def feed(open_page, live_server, **options):
    page = open_page(f"{live_server.url}/r/town/", **options)
    page.locator("button[name=skip]").click()
    expect(on_top(page)).to_be_visible()
    page.wait_for_load_state()
    return page


def test_25_cards_of_a_real_file_take_25_taps_and_no_scrolling(open_page, live_server):
    call_command(
        "import_proposals", shared_file("tables/nyc_2012_2017_projects.csv"), "--round=town", "--open"
    )
    round = Round.objects.get()
    round.proposals.filter(Q(cost=None) | Q(description="")).delete()
    page = open_page(f"{live_server.url}/r/town/", has_touch=True)
    page.locator("#id_text").fill("parks")
    press(page, "Continue")
    press(page, "Build my feed")
    page.wait_for_load_state()
    loads, spot = [], on_top(page).locator(".support").bounding_box()
    page.on("load", lambda page: loads.append(page.url))
    for count in range(1, 26):
        expect(on_top(page).locator("h2")).to_be_in_viewport(ratio=1)
        expect(on_top(page).locator(".cost")).to_be_in_viewport(ratio=1)
        expect(page.locator(".guarded")).to_have_count(0)
        seen, lines = on_top(page).evaluate(LINES)
        assert seen >= min(lines, 6), on_top(page).inner_text()
        page.touchscreen.tap(spot["x"] + 30, spot["y"] + 20)
        expect(page.locator("#count")).to_have_text(f"{count} rated")
        assert page.evaluate("scrollY") == 0
    assert (loads, list(Rating.objects.values_list("value", flat=True))) == ([], [1] * 25)
    assert barriers(page) == []


def test_a_double_tap_rates_one_card(open_page, live_server):
    make_round()
    page = feed(open_page, live_server)
    on_top(page).locator(".support").dblclick()
    expect(before(page).get_by_role("status")).to_contain_text("Saved")
    page.reload()
    expect(page.locator("#count")).to_have_text("1 rated")


def test_an_undone_card_stays_on_top_and_a_double_tap_undoes_one(open_page, live_server):
    make_round()
    page = feed(open_page, live_server)
    titles = [tap(page, "Support") for _ in range(3)]
    before(page).get_by_role("button", name="Undo").dblclick()
    expect(on_top(page).get_by_role("status")).to_contain_text("Undone")
    page.reload()
    expect(on_top(page).locator("h2")).to_have_text(titles[-1])
    assert Rating.objects.filter(value=1).count() == 2


def test_a_guests_text_survives_her_first_rating(open_page, live_server):
    make_round()
    page = open_page(start := f"{live_server.url}/r/town/")
    page.locator("#id_text").fill("My street is dark")
    page.goto(start + "proposals/")
    page.locator(".values .support").first.click()
    expect(page.get_by_role("status").first).to_contain_text("Saved")
    page.goto(start)
    expect(page.locator("#id_text")).to_have_value("My street is dark")


def test_back_a_reload_and_a_second_tab_count_nothing(open_page, live_server):
    make_round()
    page = feed(open_page, live_server, reduced_motion="reduce")
    for _ in range(9):
        tap(page, "Support")
    expect(page.locator("#count")).to_have_text("9 rated")
    on_top(page).locator("h2 a").click()
    press(page, "Support")
    expect(page.get_by_role("status")).to_contain_text("Saved")
    page.go_back()
    expect(page.locator("#count")).to_have_text("10 rated")
    page.context.new_page().goto(page.url)
    page.reload()
    page.get_by_role("link", name="Stop for now").click()
    assert list(Rating.objects.values_list("value", flat=True)) == [1] * 10


def test_her_code_and_her_text_survive_until_somebody_else_comes(open_page, live_server):
    [code] = codes.issue(make_round(access="code"), 1, by="clerk").codes
    page = open_page(f"{live_server.url}/r/town/join/#{code}")

    def wander(field, value):
        page.locator(".languages summary").click()
        with page.expect_navigation():
            page.locator(".languages button:not([aria-current])").first.click()
        page.reload()
        page.locator(".tabs a[href$='proposals/']").click()
        page.go_back()
        expect(page.locator(field)).to_have_value(value)

    expect(page.locator("#id_code")).to_have_value(code)
    wander("#id_code", code)
    page.locator(".docked .primary").click()
    page.locator("#id_text").fill("My street is dark")
    wander("#id_text", "My street is dark")
    expect(page.get_by_role("button", name="Not you?")).to_be_in_viewport()
    press(page, "Not you?")
    expect(page.locator("#id_code")).to_have_value("")
    assert page.evaluate("sessionStorage.length") == 0


@pytest.mark.parametrize("language", ["en", "de", "fr", "es", "pl"])
def test_the_tabs_and_the_buttons_fit_one_line_in_every_language(open_page, live_server, language):
    make_round()
    page = feed(open_page, live_server, viewport=NARROW, locale=language)
    for row in (page.locator(".tabs a"), on_top(page).locator(".values button")):
        assert len({round(item.bounding_box()["y"]) for item in row.all()}) == 1


def test_the_feed_is_light(open_page, live_server):
    make_round()
    page = feed(open_page, live_server)
    sizes = page.evaluate("performance.getEntries().map(entry => entry.decodedBodySize ?? 0)")
    assert 30_000 < sum(sizes) < 150_000
