import csv
import io

import pytest
from django.contrib.auth.models import Group, User
from openpyxl import load_workbook
from PIL import Image
from playwright.sync_api import expect

from tests.browser.actions import press
from tests.processes import fairfeed

pytestmark = pytest.mark.browser

HEAD = "Bürgerhaushalt\n\nNr.;Titel;Kosten;Verfasser\n"
SPREADSHEET = HEAD + "1;Bänke am Fluss;12.500,00 €;N. N.\n2;Mehr Bäume;800;\n3;=Radweg;;\n"


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def download(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value.path()


def test_a_clerk_takes_a_round_from_upload_to_results(live_server, open_page, tmp_path):
    User.objects.create_user("clerk", password="pw", is_staff=True).groups.add(
        Group.objects.get(name="Clerks")
    )
    (tmp_path / "Vorschläge.csv").write_text(SPREADSHEET, "cp1252")
    Image.new("RGB", (90, 30), "navy").save(tmp_path / "logo.png")

    admin = open_page(f"{live_server.url}/admin/", viewport={"width": 1280, "height": 900})
    admin.get_by_label("Username").fill("clerk")
    admin.get_by_label("Password").fill("pw")
    press(admin, "Log in")
    follow(admin, "Add a round")
    admin.get_by_label("Title").fill("Budget")
    expect(admin.get_by_label("Who takes part")).to_have_value("code")
    expect(admin.get_by_label("The jury (recommended")).to_be_checked()
    admin.get_by_label("Every proposal gets seen").check()
    admin.get_by_label("Shortlist size").fill("2")
    admin.get_by_label("Publish ratings").check()
    admin.get_by_label("Logo").set_input_files(tmp_path / "logo.png")
    admin.locator("[name=_save]").click()
    expect(admin.get_by_role("button", name="Open now")).to_be_disabled()

    follow(admin, "Import")
    admin.locator("[type=file]").set_input_files(tmp_path / "Vorschläge.csv")
    press(admin, "Upload and preview")
    expect(admin.get_by_role("cell", name="Bänke am Fluss")).to_be_visible()
    press(admin, "Confirm the import")
    follow(admin, "Voter codes")
    admin.get_by_label("Number of codes").fill("3")
    press(admin, "Make codes")
    table = download(admin, admin.get_by_role("button", name="Download as CSV"))
    letters = list(csv.DictReader(io.StringIO(table.read_text("utf-8-sig"))))
    follow(admin, "Checklist")
    press(admin, "Open now")
    press(admin, "Yes, go on")
    expect(admin.get_by_text("This round is open")).to_be_visible()

    ballots = [
        {"Bäume": "Support", "Radweg": "Support", "Bänke": "Reject"},
        {"Bäume": "Support"},
        {"Bänke": "Support"},
    ]
    for letter, ballot in zip(letters, ballots, strict=True):
        phone = open_page(letter["link"], locale="en")
        expect(phone.get_by_label("Your voter code")).to_have_value(letter["code"])
        press(phone, "Sign in")
        press(phone, "Skip")
        phone.wait_for_url("**/feed/")
        phone.get_by_role("link", name="Search").click()
        phone.wait_for_url("**/proposals/")
        for title, value in ballot.items():
            card = phone.locator(".card", has_text=title)
            press(card, value)
            expect(card.get_by_role("status")).to_contain_text("Saved")
    assert phone.locator(".logo").evaluate("logo => logo.naturalWidth") == 90

    follow(admin, "Voter codes")
    admin.get_by_label("Code:").fill(letters[2]["code"])
    press(admin, "Revoke")
    press(admin, "Yes, go on")
    follow(admin, "Checklist")
    follow(admin, "Close now")
    press(admin, "Yes, close the round")
    follow(admin, "Results")
    press(admin, "Run the audit")
    expect(admin.locator(".flag.passed")).to_be_visible()
    workbook = download(admin, admin.get_by_role("button", name="Excel"))
    header, *rows = load_workbook(io.BytesIO(workbook.read_bytes()))["Results"].values
    results = [
        tuple(row[header.index(name)] for name in ("title", "supports", "shortlisted")) for row in rows
    ]
    assert results == [("Mehr Bäume", 2, True), ("=Radweg", 1, True), ("Bänke am Fluss", 0, False)]

    public = open_page(f"{live_server.url}/r/budget/results/", locale="en")
    recount = fairfeed(tmp_path, "recount", download(public, public.get_by_text("Download the ratings file")))
    assert (recount.returncode, "Mehr Bäume" in recount.stdout, "Bänke" in recount.stdout) == (0, True, False)
