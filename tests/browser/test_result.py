import pytest
from playwright.sync_api import expect

from fairfeed_web.demo import jury_sample
from fairfeed_web.results.result import result_of
from tests.browser.actions import NARROW, barriers

pytestmark = pytest.mark.browser


def in_both_schemes(page):
    found = []
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        found += barriers(page)
    return found


@pytest.mark.django_db(transaction=True, reset_sequences=True)  # the lots follow from the proposals' ids
def test_winners_come_first_and_the_most_supported_loser_says_why(live_server, open_page):
    round = jury_sample.create_closed_round()
    loser = max(result_of(round).ranking.places[10:], key=lambda place: place.supports)
    page = open_page(f"{live_server.url}/r/{round.slug}/results/", locale="en")
    for seen in (page.locator(".caveats"), *page.locator(".places > .shortlisted").all()[:2]):
        expect(seen).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollHeight") < 4500
    page.get_by_text("The seal", exact=True).click()
    expect(page.locator(".checksum:visible")).to_be_visible()
    page.set_viewport_size(NARROW)
    assert in_both_schemes(page) == []

    while not (link := page.get_by_role("link", name=loser.title)).count():
        with page.expect_navigation():
            page.get_by_role("link", name="Next").click()
    link.click()
    why = page.get_by_role("region", name="Why it missed the shortlist")
    expect(why).to_contain_text("It was shown by lot to")
    expect(why).to_contain_text(f"more supports than the last on the shortlist: {loser.supports} against")
    expect(why.locator("svg")).to_have_count(2)
    assert in_both_schemes(page) == []
