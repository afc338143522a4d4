import io

from PIL import Image
from playwright.sync_api import expect

from fairfeed_web.citizens import codes, joining
from fairfeed_web.ideas.models import Idea, Picture
from fairfeed_web.rounds.admin.tools import tool_url
from tests import factories
from tests.browser.actions import DESKTOP, PHONE, barriers, press
from tests.ideas.sending import photo, round_for_ideas, send

WORDS = "Wooden benches along the river promenade"


def barriers_at_both_widths(page):
    found = []
    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        found += barriers(page)
    return found


def test_an_idea_goes_from_her_phone_through_the_queue(live_server, open_page, clerk, monkeypatch):
    monkeypatch.setattr("fairfeed_web.interests.hooks.enqueue", lambda *job: None)
    round = round_for_ideas(access="code")
    factories.import_csv(round, f"id,title,topics\n1,{WORDS},Leisure\n2,Bike lane,Transport")
    hers, theirs = codes.issue(round, 2, by="clerk").codes

    page = open_page(f"{live_server}/r/town/")
    page.get_by_role("link", name="Send an idea").first.click()
    page.get_by_label("Title").fill(WORDS)
    expect(page.locator(".similar")).to_contain_text(WORDS)
    expect(page.get_by_label("Topic")).to_have_value("Leisure")
    file = {"name": "photo.jpg", "mimeType": "image/jpeg", "buffer": photo((2400, 1600)).read()}
    page.locator("#id_picture").set_input_files(file)
    expect(page.locator(".attached canvas")).to_be_visible()
    assert barriers_at_both_widths(page) == []

    page.goto(f"{live_server}/r/town/join/?next=/r/town/ideas/new/")
    page.get_by_label("Your voter code").fill(hers)
    press(page, "Sign in")
    expect(page.get_by_label("Title")).to_have_value(WORDS)
    page.get_by_label("Description").fill("Ring me on 0171 2345678")
    page.reload()
    page.get_by_role("button", name="Send my idea anyway").dblclick()
    expect(page.locator(".steps")).to_contain_text("Waiting for review")
    assert Image.open(io.BytesIO(Picture.objects.get().content)).size == (800, 1200)

    other = joining.join(round, theirs)[0]
    send(round, "A castle", citizen=other), send(round, "Bike lane", citizen=other)
    # axe inlines the stylesheets that Django's admin imports, which the policy would refuse.
    desk = open_page(f"{live_server}/healthz", viewport=DESKTOP, bypass_csp=True)
    desk.context.add_cookies(
        [{"name": "sessionid", "value": clerk.cookies["sessionid"].value, "url": live_server.url}]
    )
    desk.goto(live_server + tool_url("ideas", round))
    expect(desk.locator(".flag.warning")).to_contain_text("0171 2345678")
    desk.keyboard.press("e")
    expect(desk.get_by_label("Title")).to_be_focused()
    assert barriers_at_both_widths(desk) == []
    desk.get_by_label("Description:", exact=True).fill("Six of them, and a table")
    desk.keyboard.press("Control+Enter")
    for title, keys in [
        ("A castle", ["d", "2", "Enter"]),
        ("Bike lane", ["1"]),
        (None, ["u"]),
        ("Bike lane", ["a"]),
    ]:
        expect(desk.locator("#idea-title" if title else ".empty")).to_contain_text(title or "No idea")
        with desk.expect_navigation():
            desk.wait_for_load_state()
            for key in keys:
                desk.keyboard.press(key)
    assert list(Idea.objects.order_by("pk").values_list("status", "reason")) == [
        ("accepted", ""), ("declined", "This would cost more than the budget allows."), ("accepted", ""),
    ]  # fmt: skip

    page.reload()
    page.get_by_text("Staff edited the text").click()
    expect(page.locator(".story details")).to_contain_text("Six of them")
    assert barriers(page) == []
