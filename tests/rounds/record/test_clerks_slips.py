"""Each of these once changed a round with no warning."""

import io
from datetime import timedelta

import pytest
from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import timezone

from fairfeed_web.citizens import codes, joining, privacy
from fairfeed_web.citizens.models import VoterCode
from fairfeed_web.core.errors import Refusal
from fairfeed_web.feed.ratings import rate
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds import phases, record
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Phase, Proposal, Round
from fairfeed_web.studies import designing
from fairfeed_web.studies.models import Study
from tests.clients import agree, form_values
from tests.factories import make_round, proposal_ids
from tests.results.voting import proposal


def kinds(round):
    return list(round.changes.exclude(kind="added").order_by("pk").values_list("kind", flat=True))


def wall(days):
    return f"{timezone.now() + timedelta(days):%Y-%m-%dT%H:%M}"


def edit(client, url, **changes):
    return client.post(url, form_values(client.get(url)) | changes)


def page_of(row):
    return f"/admin/rounds/proposal/{row.pk}/change/"


@pytest.mark.parametrize(
    ("action", "opens_at"), [(phases.open_now, None), (phases.close_now, timezone.now())]
)
def test_an_older_settings_tab_is_refused_keeps_her_words_and_undoes_nothing(clerk, action, opens_at):
    round = make_round(opens_at=opens_at)
    url = tool_url("change", round)
    older = form_values(clerk.get(url)) | {"imprint": "Town hall"}
    action(round, by="another clerk")
    phase = round.phase

    refused = clerk.post(url, older)
    assert "changed after you opened it" in refused.text
    assert " at is now" in refused.text
    assert Round.objects.get().imprint == ""
    assert clerk.post(url, form_values(refused)).status_code == 302
    assert (Round.objects.get().imprint, Round.objects.get().phase) == ("Town hall", phase)


def test_where_both_changed_a_field_she_sees_both_and_a_repeated_save_is_no_conflict(clerk, rated):
    url = page_of(proposal(rated, "5"))
    older = form_values(clerk.get(url))
    for _ in range(2):
        assert clerk.post(url, older | {"title": "Oaks"}).status_code == 302
    assert "Title is now “Oaks”, and you have “Elms”" in clerk.post(url, older | {"title": "Elms"}).text
    assert kinds(rated) == ["rewritten"]


def test_editing_the_closing_time_asks_before_it_closes_or_reopens(clerk, rated):
    url = tool_url("change", rated)
    question = edit(clerk, url, closes_at=wall(-0.5))
    assert "The round closes now, with 5 ratings by 2 citizens" in question.text
    assert Round.objects.get().phase == Phase.OPEN
    agree(clerk, url, question)
    assert timezone.now() - Round.objects.get().closes_at < timedelta(hours=1)  # not backdated

    question = edit(clerk, url, closes_at=wall(2))
    assert "Public reason" in agree(clerk, url, question).text
    agree(clerk, url, question, "The site was down for a day.")
    assert (Round.objects.get().phase, kinds(rated)) == (Phase.OPEN, ["closed", "reopened"])
    assert "The site was down for a day." in clerk.get("/r/town/changes/").text


def test_a_purged_round_never_reopens(clerk, closed):
    privacy.purge(closed, by="clerk")
    refused = edit(clerk, tool_url("change", closed), closes_at="", confirmed="", public_reason="Why not")
    assert "can never reopen" in refused.text
    assert Round.objects.get().phase == Phase.CLOSED


def test_importing_other_proposals_under_the_same_ids_warns_and_is_public(clerk, rated, tmp_path):
    text, url = "id,title\n0,A casino\n1,A car park\n5,A pond", tool_url("import", rated)
    warning = "2 proposals with 4 ratings get a new title."
    assert warning in clerk.post(url, {"file": SimpleUploadedFile("other.csv", text.encode())}).text

    (path := tmp_path / "other.csv").write_text(text)
    call_command("import_proposals", path, "--round", "town", stderr=(said := io.StringIO()))
    assert f"Warning: {warning}" in said.getvalue()
    listed = clerk.get("/api/v1/rounds/town/changes/").json()["results"]
    assert [(row["kind"], row["before"], row["count"]) for row in listed][2] == (
        "rewritten",
        {"title": "Plant trees 0"},
        2,
    )


def test_numbers_are_frozen_by_the_first_rating(clerk, closed):
    row = proposal(closed, "0")
    edit(clerk, page_of(row), external_id="99")
    with (
        pytest.raises(Refusal, match="numbers are frozen"),
        record.changing(closed, [row.pk], reason="Because"),
    ):
        Proposal.objects.filter(pk=row.pk).update(external_id="99")
    assert Proposal.objects.get(pk=row.pk).external_id == "0"


def test_retitling_after_the_close_needs_a_reason_and_leaves_the_first_version(clerk, closed):
    url = page_of(proposal(closed, "0"))
    question = edit(clerk, url, title="A casino")
    assert "1 proposal with 2 ratings gets a new title." in question.text
    agree(clerk, url, question, "A typing error")
    titles = [{place.title for place in result_of(closed, version).ranking.shortlist} for version in (1, 2)]
    assert titles == [{"Plant trees 0", "Bike lane 1"}, {"A casino", "Bike lane 1"}]


def test_a_batch_is_revoked_after_a_question_and_returns_without_codes_revoked_singly(clerk):
    round = make_round(access="code")
    first, *_ = codes.issue(round, 4, by="clerk").codes
    rate(joining.join(round, first)[0], proposal_ids(round)[0], 1)
    url, revoked = tool_url("revoke_codes", round), VoterCode.objects.filter(revoked=True).order_by("serial")
    clerk.post(url, {"batch": 1, "serial": 2, "confirmed": ""})

    question = clerk.post(url, {"batch": 1})
    assert "This revokes 3 codes (used: 1). 1 rating will no longer count." in question.text
    assert revoked.count() == 1
    agree(clerk, url, question)
    clerk.post(url, {"batch": 1, "serial": 3, "confirmed": ""})
    clerk.post(url, {"batch": 1, "reinstate": "", "confirmed": ""})
    assert list(revoked.values_list("serial", flat=True)) == [2, 3]
    assert list(round.changes.filter(kind__startswith="codes").values_list("kind", "count"))[::-1] == [
        *(("codes_issued", 4), ("codes_revoked", 1), ("codes_revoked", 3), ("codes_reinstated", 2))
    ]


def test_a_double_click_makes_one_batch_and_shows_it(clerk, round):
    url = tool_url("codes", round)
    sent = form_values(clerk.get(url), "secret") | {"count": 3}
    first, second = (clerk.post(url, sent).context["issued"] for _ in range(2))
    assert (first.codes, VoterCode.objects.count()) == (second.codes, 3)
    assert "made already" in clerk.post(url, sent | {"secret": "0" * 32}, follow=True).text


def test_a_researcher_cannot_add_a_study_to_a_frozen_binding_round(client, rated):
    user = User.objects.create(username="researcher", is_staff=True)
    user.groups.add(Group.objects.get(name="Researchers"))
    client.force_login(user)
    url, sent = "/admin/studies/study/add/", {"round": rated.pk, "rules": ["random"]}
    Round.objects.update(access="code")
    assert "its feed rules are frozen" in client.post(url, sent | {"confirmed": ""}).text
    assert not Study.objects.exists()

    Round.objects.update(access="guest")
    agree(client, url, client.post(url, sent))
    assert kinds(rated) == ["study"]


def test_a_clerk_archives_a_round_but_deletes_none_that_has_a_study(clerk, closed):
    clerk.post(tool_url("checklist", closed), {"archive": ""})
    assert "Town budget" not in clerk.get("/").text + clerk.get("/admin/rounds/round/").text
    assert "Town budget" in clerk.get("/admin/rounds/round/?archived=yes").text
    assert clerk.get("/r/town/results/").status_code == 200

    designing.create(pilot := make_round("pilot"), ["random"], by="researcher")
    assert clerk.post(tool_url("delete", pilot), {"post": "yes"}).status_code == 403
