import pytest
from playwright.sync_api import expect

from fairfeed_web.voting.models import Ballot
from tests.browser.actions import DESKTOP, PHONE, barriers, press
from tests.voting import votes

pytestmark = pytest.mark.browser


def tick(page, title):
    page.get_by_role("checkbox", name=title).click()


def at_both_widths(page):
    found = []
    for size, scheme in ((DESKTOP, "dark"), (PHONE, "light")):
        page.set_viewport_size(size)
        page.emulate_media(color_scheme=scheme)
        found += barriers(page)
    return found


def test_she_always_knows_whether_she_has_voted_and_then_sees_the_result(live_server, open_page):
    round = votes.open_vote("code", most=2)
    votes.cast_an_upset(round)
    address = f"{live_server.url}/r/town/ballot/"
    page = open_page(address, locale="en")
    status, voted = page.get_by_role("status"), page.get_by_role("heading", name="You have voted")
    warnings = []
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))

    for title in ("Swimming pool", "Skate park", "Mural"):
        tick(page, title)
    press(page, "Sign in to vote")
    expect(page.get_by_role("alert")).to_contain_text("Choose at most 2 projects.")
    page.locator(".options summary").first.click()
    assert at_both_widths(page) == []
    tick(page, "Mural")
    press(page, "Sign in to vote")
    page.get_by_label("Your voter code").fill(votes.new_code(round))
    press(page, "Sign in")
    expect(page.get_by_text("you have not voted yet")).to_be_visible()

    page.context.set_offline(True)
    press(page, "Cast my vote")
    expect(status.get_by_text("We could not confirm your vote")).to_be_in_viewport()
    page.context.set_offline(False)
    page.reload()
    expect(status).to_have_text("Not sent yet Chosen: 2 / 2", use_inner_text=True)
    assert (warnings, Ballot.objects.count()) == (["beforeunload"], 11)

    other_tab = page.context.new_page()
    other_tab.goto(address)
    press(page, "Cast my vote")
    expect(voted).to_be_visible()
    expect(other_tab.get_by_role("heading", name="You have voted")).to_be_visible()
    receipt = page.locator(".receipt").inner_text()
    assert at_both_widths(page) == []

    page.get_by_role("link", name="Change my vote").click()
    expect(status).to_contain_text("No changes", use_inner_text=True)
    tick(page, "Skate park")
    expect(status).to_contain_text("Changes not sent yet", use_inner_text=True)
    page.go_back()
    expect(page.locator(".chosen li")).to_have_count(2)

    votes.seal(round)
    page.goto(f"{live_server.url}/r/town/vote/")
    for seen in (".budget-bar", ".notice.success", ".projects li"):
        expect(page.locator(seen).first).to_be_in_viewport(ratio=1)
    expect(page.locator(".notice.success")).to_contain_text("1 of your 2")
    expect(page.locator(".upset svg")).to_have_count(4)
    assert at_both_widths(page) == []
    page.get_by_label("Your receipt").fill(receipt)
    press(page, "Look it up")
    expect(page.get_by_role("heading", name="This vote was counted")).to_be_visible()


def test_she_votes_without_javascript_and_back_does_not_deny_it(live_server, open_page):
    votes.open_vote()
    page = open_page(
        f"{live_server.url}/r/town/ballot/", locale="en", java_script_enabled=False, viewport=DESKTOP
    )
    tick(page, "Orchard")
    press(page, "Cast my vote")
    expect(page.locator(".chosen li")).to_contain_text(["Orchard"])
    page.go_back()
    expect(page.get_by_role("heading", name="You have voted")).to_be_visible()
