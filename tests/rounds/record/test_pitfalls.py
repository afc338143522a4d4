import io

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image

from fairfeed_web.citizens import codes
from fairfeed_web.core import pictures
from fairfeed_web.feed.models import Rating
from fairfeed_web.imports import files, importing
from fairfeed_web.lab.models import Job
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Round
from tests.clients import agree, form_values
from tests.factories import import_csv, make_round, proposal_ids
from tests.results.voting import proposal, vote


def edit(client, url, **changes):
    return client.post(url, form_values(client.get(url)) | changes)


def test_a_tab_left_at_a_shared_computer_does_not_act_for_the_next_person(db, client):
    round = make_round(access="code")
    first, second = codes.issue(round, 2, by="clerk").codes
    page = f"/r/town/p/{proposal_ids(round)[0]}/"
    client.post("/r/town/join/", {"code": first})
    rating, erasing = (
        form_values(client.get(page), "back"),
        form_values(client.get("/r/town/me/erase/"), "citizen"),
    )
    client.post("/r/town/sign-out/")
    client.post("/r/town/join/", {"code": second})

    answer = client.post(f"{page}rate/", rating | {"value": 1}, headers={"Accept": "application/json"})
    assert (answer.status_code, answer.json()["code"]) == (409, "someone_else")
    assert "Someone else is signed in now" in client.post("/r/town/me/erase/", erasing, follow=True).text
    assert not Rating.objects.exists()
    assert not round.citizens.filter(erased=True).exists()


def test_every_address_once_given_out_keeps_working(clerk, round, api, ids):
    browser = Client()
    browser.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1})
    for slug in ("city", "capital"):
        edit(clerk, tool_url("change", round), slug=slug)
    page = browser.get("/r/town/ratings/?show=support", follow=True)
    assert page.redirect_chain == [("/r/capital/ratings/?show=support", 302)]
    assert "Plant trees 0" in page.text
    assert browser.cookies["citizen"]["path"] == "/r/capital/"
    assert api.rate(ids[1], 1).status_code == 200
    assert "which still leads there" in edit(clerk, tool_url("change", make_round("other")), slug="city").text


def test_wants_follow_a_renamed_topic_and_a_merge_is_offered(clerk, round, api):
    api.declare(want=["green"])
    url = f"/admin/rounds/topic/{round.topics.get(name='Green').pk}/change/"
    edit(clerk, url, name="Nature")
    assert [(s["phrase"], s["matches"]) for s in api.get("interests/").json()["signals"]] == [("Nature", 8)]
    question = edit(clerk, url, name="culture")
    assert "Merging gives it the 8 proposals" in question.text
    agree(clerk, url, question)
    assert [(s["phrase"], s["matches"]) for s in api.get("interests/").json()["signals"]] == [("Culture", 16)]


def test_a_proposal_that_was_never_public_has_no_page_but_one_that_was_keeps_it(round, client):
    import_csv(round, "id,title,eligible\n0,Plant trees 0,no\nx,Libel,no")
    assert [client.get(f"/r/town/p/{proposal(round, n).pk}/").status_code for n in "0x"] == [200, 404]


def grey_png():
    Image.new("I;16", (4, 4), 0x4000).save(file := io.BytesIO(), "PNG")
    return SimpleUploadedFile("grey.png", file.getvalue())


def test_sixteen_bit_grey_stays_grey():
    assert Image.open(pictures.prepare(grey_png())).convert("L").getpixel((0, 0)) == pytest.approx(64, abs=2)


def test_a_cleared_picture_is_no_longer_served(clerk, round, ids, django_capture_on_commit_callbacks):
    url = f"/admin/rounds/proposal/{ids[0]}/change/"
    edit(clerk, url, picture=grey_png())
    name = round.proposals.get(pk=ids[0]).picture.name
    assert default_storage.exists(name)
    with django_capture_on_commit_callbacks(execute=True):
        edit(clerk, url, **{"picture-clear": "on"})
    assert clerk.get(f"/media/{name}").status_code == 404


def test_a_line_break_counts_once(clerk, round):
    assert edit(clerk, tool_url("change", round), description="a\r\n" * 999 + "ab").status_code == 302
    assert len(Round.objects.get().description) == 2000


def test_the_log_gives_times_on_the_rounds_clock_and_names_it(clerk, db):
    round = make_round(time_zone="Europe/Berlin")
    edit(clerk, tool_url("change", round), closes_at="2099-01-05T18:00")
    assert "2099-01-05 18:00:00 CET" in round.log.first().text


def test_withdrawing_from_vetting_leads_back_there(clerk, round):
    vote(round, supports="12", rejects="0")
    link = f"?proposal={proposal(round, '0').pk}&from=vetting"
    assert link.replace("&", "&amp;") in clerk.get(tool_url("vetting", round)).text
    assert clerk.post(tool_url("withdraw", round) + link, {"reason": "Built"}).url == tool_url(
        "vetting", round
    )


@pytest.mark.parametrize("model", ["auth/user", "auth/group", "lab/job"])
@pytest.mark.parametrize("query", ["q=%00", "id__in=" + "9" * 30, "id__exact=1%00", "status__exact=%00"])
def test_the_filters_of_users_and_jobs_survive_nuls_and_huge_ids(admin_client, model, query):
    assert admin_client.get(f"/admin/{model}/?{query}").status_code in (200, 302, 400)


def test_public_downloads_are_rate_limited(closed, client):
    assert [client.get("/r/town/results/seal/").status_code for _ in range(61)][-2:] == [200, 429]


def test_a_wrong_import_is_undone_in_one_step(clerk, round):
    def state():
        return sorted(round.proposals.values_list("external_id", "title", "cost", "topics__name"))

    before, url = state(), tool_url("import", round)
    rows = "".join(f"{n},Wrong {n},5,Other\n" for n in range(20, 1220))
    importing.import_file(
        round, files.read_proposals(f"id,title,cost,topics\n{rows}".encode(), "w.csv"), "w.csv", by="clerk"
    )
    question = clerk.post(url, {"undo": ""})
    assert "deletes 1,196 proposals and puts 4 back" in question.text
    agree(clerk, url, question)
    assert (state(), round.topics.count()) == (before, 3)
    assert "no import to undo" in clerk.post(url, {"undo": "", "confirmed": ""}, follow=True).text


def test_over_a_thousand_proposals_can_be_deleted_at_once(clerk, db):
    round, url = make_round(size=1100, opens_at=None), "/admin/rounds/proposal/"
    sent = {
        "action": "delete_selected",
        "select_across": 1,
        "index": 0,
        "_selected_action": proposal_ids(round)[:100],
    }
    question = clerk.post(url, sent)
    assert "This deletes 1,100 proposals" in question.text
    agree(clerk, url, question)
    assert not round.proposals.exists()


def test_a_double_click_starts_one_simulation(admin_client):
    sent = form_values(admin_client.get("/lab/new/"))
    assert len({admin_client.post("/lab/new/", sent).url for _ in range(2)}) == Job.objects.count() == 1
