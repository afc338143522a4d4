import re
from datetime import UTC, datetime

import pytest

from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Kind, Round, Rule
from tests.clients import form_values
from tests.factories import make_round

ADD = "/admin/rounds/round/add/"
OPENING = datetime(2025, 7, 1, 9, 0, 17, tzinfo=UTC)


def edit(client, url, **changes):
    return client.post(url, form_values(client.get(url)) | changes)


@pytest.mark.parametrize(
    ("chosen", "rules"),
    [
        ({}, ("code", "fairfeed_jury", "estimated")),
        ({"preset": "paper"}, ("code", "fairfeed", "net")),
        ({"preset": "floor", "access": "guest"}, ("guest", "fairfeed_floor", "net")),
        ({"preset": "", "feed_rule": "random", "shortlist_rule": "net"}, ("code", "random", "net")),
    ],
)
def test_a_new_round_has_the_recommended_rules_unless_she_chooses_others(clerk, chosen, rules):
    edit(clerk, ADD, title="Town", slug="town", **chosen)
    assert Round.objects.values_list("access", "feed_rule", "shortlist_rule").get() == rules


def test_an_existing_round_keeps_its_rules_and_saving_leads_back_to_its_checklist(clerk):
    round = make_round(size=0, opens_at=None)
    assert edit(clerk, tool_url("change", round), title="New").url == tool_url("checklist", round)
    assert Round.objects.values_list("title", "access", "feed_rule").get() == ("New", "guest", "fairfeed")


def test_no_page_uses_a_programmers_word_as_a_label(clerk, round, api, ids):
    api.rate(ids[0], 1)
    pages = [clerk.get(url) for url in (ADD, tool_url("change", round), tool_url("copy", round))]
    pages += [edit(clerk, url, title="Twin", slug="town") for url in (ADD, tool_url("copy", round))]
    assert all("Another round has this name" in page.text for page in pages[-2:])
    for word in ("Slug", "Required claim", "Another pair", "The paper", "Off topic match", "Reject cap"):
        assert not any(word in page.text for page in pages), word
    edit(clerk, tool_url("change", round), slug="city")
    assert "name in the web address: “town” → “city”" in round.log.first().text


def test_the_checklist_leads_to_each_setting_and_to_the_proposals(clerk):
    round = make_round(size=3, opens_at=None)
    checklist, settings = (clerk.get(tool_url(name, round)).text for name in ("checklist", "change"))
    anchors = re.findall(r'/change/#(\w+)"', checklist)
    assert {"id_closes_at", "id_imprint"} <= set(anchors)
    assert all(f'id="{anchor}"' in settings for anchor in anchors)
    assert "Bike lane 1" in clerk.get(re.search(r'href="([^"]+)">Edit its proposals', checklist)[1]).text


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "America/Los_Angeles"])
@pytest.mark.parametrize("closes_at", [None, datetime(2025, 8, 1, tzinfo=UTC)])
def test_what_has_happened_keeps_its_instant_in_another_zone(clerk, zone, closes_at):
    round = make_round(size=0, opens_at=OPENING, closes_at=closes_at)
    assert edit(clerk, tool_url("change", round), time_zone=zone).status_code == 302
    assert Round.objects.values_list("time_zone", "opens_at", "closes_at").get() == (zone, OPENING, closes_at)
    assert not round.changes.filter(kind=Kind.TIMES).exists()


def test_a_time_still_to_come_keeps_its_hour_in_another_zone(clerk):
    round = make_round(size=0, closes_at=datetime(2099, 1, 5, 18, tzinfo=UTC))
    edit(clerk, tool_url("change", round), time_zone="Europe/Berlin")
    assert Round.objects.get().closes_at == datetime(2099, 1, 5, 17, tzinfo=UTC)


@pytest.mark.parametrize(
    ("zone", "opens_at"),
    [
        ("UTC", datetime(2025, 3, 30, 2, 30, tzinfo=UTC)),  # an hour that Berlin skipped
        ("Europe/Berlin", datetime(2025, 10, 26, 1, 30, tzinfo=UTC)),  # one that it had twice
    ],
)
def test_an_opening_in_the_night_when_clocks_change_is_no_obstacle(clerk, zone, opens_at):
    round = make_round(size=0, time_zone=zone, opens_at=opens_at)
    assert edit(clerk, tool_url("change", round), time_zone="Europe/Berlin").status_code == 302
    assert Round.objects.get().opens_at == opens_at


def test_putting_the_opening_off_to_after_the_close_gives_the_form_with_its_error(clerk):
    round = make_round(size=0, opens_at=OPENING, closes_at=datetime(2098, 1, 1, tzinfo=UTC))
    page = edit(clerk, tool_url("change", round), opens_at="2099-01-01T00:00")
    assert "cannot close before it opens" in page.text
    assert Round.objects.get().opens_at == OPENING


def test_a_refused_form_still_offers_the_rules_that_are_not_frozen(clerk):
    round = make_round(size=0, opens_at=None)
    page = edit(clerk, tool_url("change", round), opens_at="2025-01-01T00:00", currency="?")
    assert form_values(page)["shortlist_rule"] == ["net"]


@pytest.mark.parametrize("missing", ["opens_at", "closes_at", None])
def test_staff_are_warned_before_letters_are_printed_without_dates(clerk, missing):
    dates = {"opens_at": OPENING, "closes_at": datetime(2099, 1, 5, tzinfo=UTC)}
    round = make_round(size=0, access="code", **dates | ({missing: None} if missing else {}))
    url = tool_url("codes", round)
    before = clerk.get(url)
    for page in (before, clerk.post(url, form_values(before, "count") | {"count": 2})):
        assert ("The letters will have no dates" in page.text) == bool(missing)
        assert ("2099" in page.text.partition("The letters invite")[2]) == (not missing)


def test_codes_are_taken_in_any_case_and_a_saved_turnout_is_not_asked_for_again(db, clerk):
    round = make_round(size=0, opens_at=None, feed_rule=Rule.FAIRFEED_JURY, shortlist_rule="estimated")
    typed = {"currency": "eur", "country": "de", "language": "DE", "expected_turnout": 20}
    url = tool_url("change", round)
    checklist = clerk.post(url, form_values(clerk.get(url), "slug") | typed, follow=True)
    round.refresh_from_db()
    assert (round.currency, round.country, round.language) == ("EUR", "DE", "de")
    assert "Citizens that you expect: 20." in checklist.text
