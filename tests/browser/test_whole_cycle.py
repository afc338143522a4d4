"""From an idea to a finished project. Staff use only the admin's pages, and she has one voter code."""

import csv

import pytest
from django.contrib.auth.models import Group, User
from playwright.sync_api import expect

from fairfeed_web.voting.tasks import seal_closed_votes
from tests.browser.actions import DESKTOP, on_top, press, tap

pytestmark = pytest.mark.browser

HERS, OTHER, DECLINED = "Benches by the river", "Lamps for the underpass", "A castle"


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def on_the_stages_tab(desk, stage, button):
    follow(desk, "Stages")
    press(desk.locator(f"#{stage}"), button)
    press(desk, "Yes, go on")
    expect(desk.get_by_text("The stages are saved.")).to_be_visible()


def fate(phone, title=HERS):
    follow(phone, "My ideas")
    return phone.locator(".story", has_text=title).locator(".steps")


def test_her_idea_is_reviewed_rated_shortlisted_funded_and_built(live_server, open_page):
    clerk = User.objects.create_user("clerk", password="pw", is_staff=True)
    clerk.groups.add(Group.objects.get(name="Clerks"))
    desk = open_page(f"{live_server.url}/admin/", viewport=DESKTOP)
    desk.get_by_label("Username").fill("clerk")
    desk.get_by_label("Password").fill("pw")
    press(desk, "Log in")
    follow(desk, "Add a round")
    desk.get_by_label("Title").fill("Riverside")
    desk.get_by_label("Every proposal gets seen").check()
    desk.get_by_label("Shortlist size").fill("2")
    desk.locator("[name=_save]").click()
    follow(desk, "Stages")
    press(desk.locator("#vote"), "Add this stage")
    follow(desk, "Voter codes")
    desk.get_by_label("Number of codes").fill("1")
    press(desk, "Make codes")
    with desk.expect_download() as download:
        press(desk, "Download as CSV")
    [letter] = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    on_the_stages_tab(desk, "ideas", "Open now")

    phone = open_page(letter["link"], locale="en")
    press(phone, "Sign in")
    for title in (HERS, OTHER, DECLINED):
        follow(phone, "New idea")
        phone.get_by_label("Title").fill(title)
        press(phone, "Send my idea")
        expect(phone.locator(".story", has_text=title)).to_contain_text("Waiting for review")

    follow(desk, "Review")
    for title in (HERS, OTHER):
        expect(desk.locator("#idea-title")).to_have_text(title)
        desk.get_by_role("button", name="Accept").first.click()
    expect(desk.locator("#idea-title")).to_have_text(DECLINED)
    desk.locator("summary", has_text="Decline").click()
    desk.get_by_label("This would cost more than the budget allows.").check()
    press(desk, "Decline with this reason")
    on_the_stages_tab(desk, "ideas", "Close now")
    follow(desk, "Checklist")
    press(desk, "Open now")
    press(desk, "Yes, go on")
    expect(desk.get_by_role("link", name="Close now")).to_be_visible()

    expect(fate(phone)).to_contain_text("Citizens are rating it now")
    phone.goto(f"{live_server.url}/r/riverside/")
    press(phone, "Skip")
    expect(on_top(phone)).to_be_visible()
    assert {tap(phone, "Support"), tap(phone, "Support")} == {HERS, OTHER}
    expect(phone.locator(".deck .past:visible").get_by_role("status")).to_contain_text("Saved")

    follow(desk, "Close now")
    press(desk, "Yes, close the rating")
    expect(desk.get_by_text("The rating is closed.")).to_be_visible()
    expect(fate(phone)).to_contain_text("On the shortlist")
    follow(desk, "Ballot")
    expect(desk.get_by_text("These projects have no cost")).to_be_visible()
    desk.get_by_label("Budget", exact=True).fill("5000")
    desk.get_by_label(HERS).fill("4000")
    desk.get_by_label(OTHER).fill("3000")
    press(desk, "Save and open now")
    press(desk, "Yes, go on")
    expect(desk.get_by_text("The ballot is saved.")).to_be_visible()

    expect(fate(phone)).to_contain_text("In the final vote")
    follow(phone, "My vote")
    phone.get_by_role("checkbox", name=HERS).click()
    press(phone, "Cast my vote")
    expect(phone.get_by_role("heading", name="You have voted")).to_be_visible()

    on_the_stages_tab(desk, "vote", "Close now")
    seal_closed_votes()  # as the worker does
    follow(desk, "Funded projects")
    desk.get_by_role("combobox", name="Status").select_option("done")
    desk.get_by_label("Public note").fill("Six benches stand by the river.")
    press(desk, "Publish")
    expect(desk.get_by_text("The news is public.")).to_be_visible()

    expect(fate(phone).locator("li")).to_contain_text(["Sent", "Accepted", "shortlist", "Funded: Completed"])
    expect(fate(phone, OTHER)).to_contain_text("Not funded")
    expect(fate(phone, DECLINED)).to_contain_text("This would cost more than the budget allows.")
    follow(phone, "Result")
    phone.locator(".projects summary", has_text=HERS).click()
    expect(phone.get_by_text("Six benches stand by the river.")).to_be_visible()
