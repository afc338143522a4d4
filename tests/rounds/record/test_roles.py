"""The table of roles in docs/record.md, against every route of the admin."""

import re

import pytest
from django.contrib import admin
from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import URLResolver, reverse

from fairfeed_web.citizens import codes
from fairfeed_web.lab.models import Job
from fairfeed_web.rounds import previews, uploads
from fairfeed_web.rounds.admin.tools import TOOLS, tool_url
from fairfeed_web.rounds.models import Change
from fairfeed_web.studies import designing
from fairfeed_web.voting import delivering, setting_up
from fairfeed_web.voting._paper import entering
from tests.factories import CHECKOUT, import_csv, make_round
from tests.ideas.sending import declined, fresh, picture, round_for_ideas, send
from tests.voting import votes

ROLES = ("Clerks", "Researchers")
# For each row of the table, the names of its routes.
ROUTES = {
    "Rounds": r"rounds_round_(changelist|add|change|history|delete|checklist|copy|close|log|dashboard|results"
    r"|privacy|stages)",
    "Proposals": r"rounds_(proposal|topic)_\w+|rounds_round_(import|export_proposals|topics|vetting|withdraw|record)",
    "Ideas": r"rounds_round_(ideas\w*|idea_picture)",
    "The final vote": r"rounds_round_(ballot|paper|vote|winners)",
    "Voter codes": r"rounds_round_(codes|deliver_codes|revoke_codes)",
    "Studies": r"studies_study_\w+|rounds_round_study",
    "Simulations": r"lab_job_(changelist|history)|rounds_round_simulate",
    "Accounts": r"auth_\w+|lab_job_delete",
}
# The admin's own frame, and two that only lead on to the lab, which checks for itself.
FOR_ALL_STAFF = (
    r"index|login|logout|password_change\w*|autocomplete|jsi18n|view_on_site|app_list|lab_job_(add|change)"
)


def table():
    rows = re.findall(
        r"^\| \*\*(.+?)\*\*[^|]*\| (\w+) \| (\w+) \| yes \|$", (CHECKOUT / "docs/record.md").read_text(), re.M
    )
    return {
        name: {role for role, answer in zip(ROLES, answers, strict=True) if answer == "yes"}
        for name, *answers in rows
    }


def named_routes(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from named_routes(pattern.url_patterns)
        elif pattern.name and not re.fullmatch(FOR_ALL_STAFF, pattern.name):
            yield pattern.name, pattern.pattern.regex.groups


def staff(role):
    user, client = User.objects.create(username=role, is_staff=True), Client()
    user.groups.set(Group.objects.filter(name=role))
    client.force_login(user)
    return client


@pytest.mark.parametrize("role", [*ROLES, "No group"])
def test_each_role_reaches_exactly_what_the_table_says(role, round, admin_user):
    study = designing.create(make_round("pilot"), ["random"], by="researcher")
    job = Job.objects.create(owner=admin_user, scenario={}, run_count=1, seed=1)
    rows = {
        "round": round,
        "proposal": round.proposals.first(),
        "topic": round.topics.first(),
        "study": study,
    }
    rows |= {"job": job, "user": admin_user, "group": Group.objects.first()}
    client, allowed, wrong = staff(role), table(), []
    assert allowed.keys() == ROUTES.keys()
    for name, takes_an_id in named_routes(admin.site.get_urls()):
        [row] = [row for row, names in ROUTES.items() if re.fullmatch(names, name)]
        url = reverse(f"admin:{name}", args=[rows[name.split("_")[1]].pk] * takes_an_id)
        statuses = {client.get(url).status_code}
        if role not in allowed[row]:
            statuses.add(client.post(url, {"confirmed": "", "post": "yes"}).status_code)
        if (statuses <= {403, 405} and 403 in statuses) == (role in allowed[row]):
            wrong.append((name, statuses))
    assert wrong == []


def test_no_tab_acts_on_what_belongs_to_another_round(clerk, round):
    other = make_round("other", access="code")
    import_csv(other, "id,title\n0,Rewritten")
    proposal, topic, issued = other.proposals.first(), other.topics.last(), codes.issue(other, 1, by="clerk")
    upload = uploads.keep(other, SimpleUploadedFile("a.csv", b"title\nBench"))
    import_csv(round, "id,title\nnew,Without a topic")
    mine = round.proposals.get(external_id="new")

    def state():
        rows = [(r.log.filter(text__regex="^[^0]").count(), list(r.changes.values())) for r in (round, other)]
        return rows, list(proposal.topics.all()), list(mine.topics.all()), other.proposals.eligible().count()

    before = state()
    for tool, query, data in [
        ("withdraw", {"proposal": proposal.pk}, {"reason": "No"}),
        ("vetting", {}, {"keep": proposal.pk}),
        ("topics", {}, {"confirm": "", f"p{proposal.pk}": round.topics.first().pk, f"p{mine.pk}": topic.pk}),
        ("revoke_codes", {}, {"code": issued.codes[0]}),
        ("deliver_codes", {}, {"batch": 1, "plain": issued.codes[0]}),
        ("record", {}, {"black_out": other.changes.first().pk}),
        ("import", {}, {"upload": upload, "confirm": ""}),
    ]:
        answer = clerk.post(tool_url(tool, round, query=query), data | {"confirmed": ""})
        assert "Content-Disposition" not in answer
    clerk.post(
        f"/admin/rounds/proposal/{mine.pk}/change/",
        {"title": "x", "external_id": "x", "comments": 0, "topics": topic.pk},
    )
    assert state() == before


def test_no_tab_of_a_stage_acts_on_what_belongs_to_another_round(clerk):
    taking, other_taking = round_for_ideas("ideas"), round_for_ideas("other-ideas")
    waiting, listed = send(other_taking, picture=picture()), fresh(declined(other_taking))
    voting, other = (votes.shortlisted(slug=slug) for slug in ("vote", "other-vote"))
    for round in (voting, other):
        setting_up.open_vote(round, by="clerk")
    batch = entering.enter(other, b"projects\nA", "A list at the door", by="clerk")
    upload = uploads.keep(other, SimpleUploadedFile("a.csv", b"projects\nB"))

    def changes_nothing(round, tool, data):
        before = list(Change.objects.values())
        answer = clerk.post(tool_url(tool, round), data | {"confirmed": ""})
        return answer.status_code < 500 and list(Change.objects.values()) == before

    assert changes_nothing(taking, "ideas", {"idea": waiting.as_seen, "decline": "", "reason": "No"})
    assert changes_nothing(taking, "ideas_list", {"idea": waiting.as_seen, "accept": ""})
    assert changes_nothing(taking, "ideas_decided", {"hide": listed.as_seen})
    assert changes_nothing(taking, "ideas_decided", {"reconsider": listed.as_seen})
    query = {"idea": waiting.pk, "version": waiting.version}
    assert clerk.get(tool_url("idea_picture", taking, query=query)).status_code == 404
    assert changes_nothing(voting, "paper", {"undo": batch.pk})
    assert changes_nothing(voting, "paper", {"token": upload, "safeguard": "A list"})
    for round in (voting, other):
        votes.seal(round)
    news = delivering.report(other, *votes.ids(other, "A"), "under_way", "Begun", by="clerk")
    assert changes_nothing(voting, "winners", {"project": news.project_id, "status": "done"})
    assert changes_nothing(voting, "winners", {"remove": news.pk})
    assert not changes_nothing(other, "winners", {"remove": news.pk})


def test_no_tab_opens_a_preview(admin_client, round):
    preview = previews.make_preview(round)
    assert {admin_client.post(tool_url(tool.name, preview)).status_code for tool in TOOLS} == {404}
