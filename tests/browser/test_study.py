import pytest
from playwright.sync_api import expect

from fairfeed_web.feed.models import Rating
from fairfeed_web.studies import designing, tables
from tests.browser.actions import NARROW, barriers, before, on_top, press, tap
from tests.factories import make_round

pytestmark = pytest.mark.browser


def begin(open_page, live_server, arm, check=lambda page: None, **options):
    study = designing.create(make_round(), [arm], by="researcher")
    page = open_page(f"{live_server.url}/r/town/?pid=panel-7", viewport=NARROW, **options)
    check(page)
    press(page, "Yes, I take part")
    page.get_by_label("What would you like").fill("trees")
    press(page, "Continue")
    press(page, "Build my feed")
    expect(page.locator("main").get_by_role("group")).to_have_count(6)
    check(page)
    for question in page.locator("main").get_by_role("group").all():
        question.get_by_label("Interesting", exact=True).check()
    press(page, "Go to my feed")
    expect(page.locator("#progress")).to_be_visible()
    page.wait_for_load_state()
    return study, page


def finish(study, page, check=lambda page: None):
    page.get_by_text("I am done for now").click()
    page.get_by_role("group", name="was fair").get_by_label("5").check()
    page.get_by_label("do differently").fill("Nothing")
    check(page)
    press(page, "Send my answers")
    expect(page.locator(".completion")).to_have_text(study.completion_code)
    check(page)
    data = tables.tables(study, panel_ids=True)
    assert [(row["panel_id"], row["completed"]) for row in data["participants"]] == [("panel-7", 1)]
    assert ([row["point"] for row in data["answers"]], len(data["checks"])) == ([5], 6)


def accessible(page):
    assert barriers(page) == []


def test_the_list_from_consent_to_completion_code(open_page, live_server):
    study, page = begin(open_page, live_server, "fairfeed")
    press(page.locator(".card").first, "Support")
    expect(page.get_by_role("status").first).to_contain_text("Saved")
    finish(study, page)


def test_in_the_list_a_card_is_neutral_only_if_it_was_on_her_screen(open_page, live_server):
    _, page = begin(open_page, live_server, "fairfeed")
    page.wait_for_timeout(1200)
    page.locator("#move-on").scroll_into_view_if_needed()
    expect(page.locator(".card").first.get_by_role("status")).to_contain_text("Counted as neutral")
    with page.expect_navigation():
        press(page, "Show more proposals")
    assert set(Rating.objects.values_list("position", flat=True)) <= {0, 1, 2, 8, 9}


@pytest.mark.parametrize("javascript", [True, False])
def test_back_shows_the_list_that_she_left_and_counts_nothing_more(open_page, live_server, javascript):
    _, page = begin(open_page, live_server, "fairfeed", java_script_enabled=javascript)
    titles = page.locator(".card h2").all_inner_texts()
    for title in titles[:9]:
        page.get_by_role("button", name=f"Support: {title}", exact=True).click()
        expect(page.get_by_role("article", name=title, exact=True).get_by_role("status")).to_contain_text(
            "Saved"
        )
    page.get_by_role("link", name=titles[9], exact=True).click()
    press(page, "Support")
    expect(page.get_by_role("status")).to_contain_text("Saved")
    while "/feed/" not in page.url:
        page.go_back()
    expect(page.locator(".card h2")).to_have_text(titles)
    with page.expect_navigation():
        press(page, "I am done for now")
    assert list(Rating.objects.values_list("value", flat=True)) == [1] * 10


def test_one_card_at_a_time_with_buttons_keys_and_swipes(open_page, live_server):
    study, page = begin(open_page, live_server, "fairfeed:single", accessible, has_touch=True)
    card, past = on_top(page), before(page)
    touch = page.context.new_cdp_session(page)

    def swipe(start, end):
        y = card.locator(".facts").bounding_box()["y"] + 8
        for kind, x in [("touchStart", start), ("touchMove", (start + end) / 2), ("touchMove", end)]:
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def rate(action, *arguments):
        title = card.locator("h2").inner_text()
        action(*arguments)
        expect(past.locator("h2")).to_have_text(title)
        expect(card).to_have_count(1)
        page.wait_for_load_state()

    swipe(100, 130)  # too short to count
    rate(press, card, "Support")
    rate(swipe, 60, 260)
    rate(swipe, 260, 60)
    past.get_by_text("Say why").click()
    press(past, "It is a duplicate")
    expect(past.get_by_role("status")).to_contain_text("with your reason")
    accessible(page)
    for key in ["ArrowRight"] + ["ArrowDown"] * 7:  # on into the second batch
        rate(page.keyboard.press, key)
    expect(past.get_by_role("status")).to_contain_text(
        "Saved"
    )  # the card moves on before its rating is stored
    assert (
        list(Rating.objects.order_by("position").values_list("value", flat=True)) == [1, 1, -1, 1] + [0] * 7
    )
    finish(study, page, accessible)


def test_one_card_at_a_time_without_javascript(open_page, live_server):
    study, page = begin(open_page, live_server, "random:single", java_script_enabled=False)
    for name in ("Support", "Support", "Reject"):
        tap(page, name)
    before(page).get_by_text("Say why").click()
    press(page, "It cannot be done")
    expect(before(page).get_by_role("status")).to_contain_text("with your reason")
    assert list(Rating.objects.order_by("position").values_list("reason", flat=True)) == [
        "",
        "",
        "infeasible",
    ]
    finish(study, page)
