import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest_django.asserts import assertContains, assertNotContains

from fairfeed_web.core.errors import Refusal
from fairfeed_web.feed import ratings
from fairfeed_web.ideas import reviewing, sending, stage
from fairfeed_web.ideas._contacts import contact_details
from fairfeed_web.ideas.drafts import Draft
from fairfeed_web.ideas.models import Idea, Picture, Setup
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.results.sealing import seals
from fairfeed_web.rounds import catalogue, phases, record, stages
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.checklist import checklist
from fairfeed_web.rounds.models import Round
from tests import factories
from tests.clients import Api, agree, form_values
from tests.ideas.sending import accepted, declined, fresh, open_the_rating, picture, send

WORDS = "Wooden benches along the river promenade"


def accept_form(page):
    return form_values(page, "title") | {"accept": ""}


def statuses():
    return list(Idea.objects.order_by("pk").values_list("status", flat=True))


def test_a_clerk_edits_and_accepts_and_is_led_to_the_next(
    round, clerk, client, django_capture_on_commit_callbacks, monkeypatch
):
    monkeypatch.setattr("fairfeed_web.interests.hooks.enqueue", lambda *job: indexed.append(job))
    round.topics.create(name="Green")
    first = send(round, "Benches", description="Ask anna@example.org", place="Quay", picture=picture())
    send(round, "Lamps")
    page, indexed = clerk.get(url := tool_url("ideas", round)), []
    assertContains(page, "Contact details?")
    assert clerk.get(tool_url("idea_picture", round), {"idea": first.pk, "version": 1}).content == picture()
    with django_capture_on_commit_callbacks(execute=True):
        page = clerk.post(
            url, accept_form(page) | {"description": "Six", "topic": "Green", "cost": "900"}, follow=True
        )

    proposal = fresh(first).proposal
    assert page.context["card"].idea.title == "Lamps"
    assert (proposal.description, proposal.cost, proposal.topic_list[0].name) == ("Six", 900, "Green")
    assert b"".join(client.get(proposal.picture.url).streaming_content) == picture()
    assert indexed
    assert not Picture.objects.exists()
    assert proposal.pk in catalogue.catalogue_of(fresh(round))
    assert [change.kind for change in round.changes.all()] == ["added", "opened"]
    assert not round.log.filter(text__contains="anna").exists()


def test_what_staff_saw_is_what_they_accept(round, clerk):
    idea = send(round, "Benches", picture=picture())
    page = clerk.get(url := tool_url("ideas", round))
    sending.change(idea.citizen, idea.pk, Draft("Rude words", picture=picture()))
    assert clerk.get(tool_url("idea_picture", round), {"idea": idea.pk, "version": 1}).status_code == 404
    page = clerk.post(url, accept_form(page))
    assertContains(page, "has changed since you saw it", status_code=409)
    assert (accept_form(page)["title"], statuses()) == (["Rude words"], ["waiting"])


def test_the_second_clerk_is_told_what_the_first_decided(round, clerk):
    idea = send(round)
    page = clerk.get(url := tool_url("ideas", round))
    reviewing.decline(round, [idea], "No.", by="maria")
    assertContains(clerk.post(url, accept_form(page)), "has been declined by maria", status_code=409)
    assert not round.proposals.exists()


def test_likely_duplicates_stand_side_by_side(round, clerk):
    first, second, third = (send(round, WORDS) for _ in range(3))
    page = clerk.get(url := tool_url("ideas", round))
    assert [card.idea for card in page.context["others"]] == [second, third]
    page = clerk.post(url, {"idea": first.as_seen, "twin": second.as_seen}, follow=True)
    [proposal] = page.context["proposals"]
    clerk.post(url, {"idea": third.as_seen, "duplicate_of": proposal.external_id})

    assert statuses() == ["declined", "accepted", "declined"]
    assert fresh(first).duplicate_of == fresh(third).duplicate_of == fresh(second).proposal


@pytest.mark.parametrize(
    ("sent", "said"),
    [
        ({"decline": ""}, "Give a reason"),
        ({"decline": "", "own_reason": "x" * 501}, "at most 500"),
        ({"duplicate_of": "\x00nothing"}, "no proposal of this round"),
        ({"accept": "", "title": "A", "cost": "-1"}, "greater than or equal to 0"),
        ({"twin": "9" * 40}, "has no idea"),
    ],
)
def test_a_bad_decision_is_named_and_changes_nothing(round, clerk, sent, said):
    page = clerk.post(tool_url("ideas", round), {"idea": send(round).as_seen, **sent})
    assert said in page.text
    assert statuses() == ["waiting"]


def test_many_are_accepted_at_once_or_not_at_all(round, clerk):
    ideas = [send(round, title) for title in (WORDS, WORDS, "Ring 555 123 4567", "Lamps", "A fountain")]
    form = form_values(clerk.get(url := tool_url("ideas_list", round), {"tick": "all"}), "idea")
    assert form["idea"] == [ideas[n].as_seen for n in (0, 3, 4)]
    sending.withdraw(ideas[4].citizen, ideas[4].pk)
    page = clerk.post(url, form | {"accept": ""})
    assertContains(page, "withdrawn by its author", status_code=409)
    assert not round.proposals.exists()

    clerk.post(url, form_values(page, "idea") | {"accept": ""})
    clerk.post(url, {"idea": [ideas[1].as_seen, ideas[2].as_seen], "decline": "", "reason": "No."})
    assert statuses() == ["accepted", "declined", "declined", "accepted", "withdrawn"]
    assert list(round.ideas.listed()) == [ideas[1]]


def test_the_number_of_queries_does_not_grow_with_the_ideas(round, clerk):
    def queries(count):
        ideas = Idea.objects.bulk_create(Idea(round=round, title=f"Idea {n}") for n in range(count))
        clerk.get(tool_url("ideas", round))
        with CaptureQueriesContext(connection) as made:
            clerk.get(tool_url("ideas_list", round))
            reviewing.accept(round, ideas, by="clerk")
        return len(made)

    assert queries(2) == queries(40)


def test_a_slip_is_taken_back_with_its_picture(round, clerk, django_capture_on_commit_callbacks, monkeypatch):
    monkeypatch.setattr("fairfeed_web.interests.hooks.enqueue", lambda *job: None)
    with django_capture_on_commit_callbacks(execute=True):
        idea = accepted(round, picture=picture())
    url, file = tool_url("ideas_decided", round), idea.proposal.picture
    with django_capture_on_commit_callbacks(execute=True):
        agree(clerk, url, clerk.post(url, {"reconsider": idea.as_seen}))
    assert (statuses(), sending.picture_of(idea), round.proposals.count()) == (["waiting"], picture(), 0)
    assert not file.storage.exists(file.name)

    reviewing.decline(round, [fresh(idea)], "No.", by="clerk")
    assert not Picture.objects.exists()
    clerk.post(url, {"hide": fresh(idea).as_seen})
    assertContains(clerk.get(url, {"q": "bench"}), "Only counted in public")
    clerk.post(url, {"reconsider": fresh(idea).as_seen})
    assert statuses() == ["waiting"]


def test_staff_set_the_limit_districts_and_stock_reasons(round, clerk, client):
    url = tool_url("ideas_settings", round)
    clerk.post(url, form_values(clerk.get(url)) | {"per_citizen": 5, "districts": "North\r\n\r\nSouth"})
    assert Setup.of(round).reasons == []  # so they go on following the round's language
    clerk.post(url, form_values(clerk.get(url)) | {"reasons": "The county owns it."})
    send(round)
    assertContains(clerk.get(tool_url("ideas", round)), 'value="The county owns it."')
    assertContains(client.get("/r/town/ideas/new/"), 'value="South"')
    assertContains(client.get("/r/town/changes/"), "3 → 5")


def test_only_clerks_review_and_only_where_there_is_the_stage(round, clerk, client):
    client.force_login(User.objects.create(username="other", is_staff=True))
    for tool in ("ideas", "ideas_list", "ideas_decided", "ideas_settings", "idea_picture"):
        assert client.get(tool_url(tool, round)).status_code == 403
    assertContains(clerk.get(tool_url("checklist", round)), "Many at once")
    assertNotContains(clerk.get(tool_url("checklist", factories.make_round("plain", 0))), "Many at once")


def test_staff_hear_of_undecided_ideas_and_missing_costs_and_the_seal_stands(round, clerk):
    winner, late = accepted(round, "Benches"), send(round, "Lamps")
    stages.close_now(round, IDEAS, by="clerk")
    assertContains(clerk.post(tool_url("checklist", round), {"open": ""}), "1 idea is waiting for review.")
    open_the_rating(round)
    ratings.rate(factories.reloaded(winner.citizen), winner.proposal_id, 1)
    with pytest.raises(Refusal, match="withdraw its proposals instead"):
        reviewing.reconsider(round, winner, by="clerk")
    phases.close_now(round, by="clerk")

    with pytest.raises(Refusal, match="sealed"):
        reviewing.accept(round, [late], by="clerk")
    reviewing.decline(round, [late], "It came too late.", by="clerk")
    assert seals.differences(round, round.seals.get()) == []
    assert any("no cost yet" in item.text and "Benches" in item.text for item in checklist(round))


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Ring +49 (0)89 233-12345 or (617) 555-0123.", ["+49 (0)89 233-12345", "(617) 555-0123"]),
        ("tel. 600 123 456, 06.12.34.56.78", ["600 123 456", "06.12.34.56.78"]),
        ("anna.k@example.org, bob (at) example.org", ["anna.k@example.org", "bob (at) example.org"]),
        ("From 12.03.2026, in 2026-2028, for 1 500 000 or 2.000.000 (see https://example.org/12345678)", []),
    ],
)
def test_contact_details_are_flagged_but_dates_and_amounts_are_not(text, found):
    assert contact_details(Idea(title="Benches", description=text)) == found


def test_the_commands_run_the_stage(db, capsys):
    call_command("open_ideas", "--round", "town", "--language", "de")
    round = Round.objects.get(language="de")
    first, second, _ = send(round, "Bänke\x1b[2J"), send(round, "Burg"), send(round, "Ruf 0171 2345678 an")
    call_command("close_ideas", "--round", "town")
    call_command("review_ideas", "--round", "town")
    assert f"{first.pk}\t1\tBänke [2J\t" in capsys.readouterr().out
    for arguments, said in [
        (["--accept", f"{first.pk}", "999999"], "no idea 999999"),
        (["--accept", f"{first.pk}:2"], "has changed"),
        (["--accept", "all", "x"], "Expected"),
        (["--decline", f"{second.pk}"], "--reason"),
        (["--reason", "No."], "go with --decline"),
    ]:
        with pytest.raises(CommandError, match=said):
            call_command("review_ideas", "--round", "town", *arguments)
    assert statuses() == ["waiting"] * 3

    call_command("review_ideas", "--round", "town", "--decline", f"{second.pk}", "--reason", "Zu teuer.")
    call_command("review_ideas", "--round", "town", "--accept", "all")
    assert "may hold contact details" in capsys.readouterr().err
    assert statuses() == ["accepted", "declined", "accepted"]


def test_a_command_that_is_refused_creates_and_changes_nothing(round):
    declined(round)
    for arguments in (["--round", "new", "--language", "zzz"], ["--round", "town", "--access", "code"]):
        with pytest.raises(CommandError):
            call_command("open_ideas", *arguments)
    assert list(Round.objects.values_list("slug", "access")) == [("town", "guest")]


def test_a_topic_that_she_did_not_choose_stays_a_suggestion(round, clerk):
    factories.import_csv(round, f"id,title,topics\n1,{WORDS},Leisure")
    idea = send(fresh(round), WORDS)
    for tool in ("ideas", "ideas_list"):
        assertContains(clerk.get(tool_url(tool, round)), "Suggested topic: <bdi>Leisure")
    sending.change(idea.citizen, idea.pk, Draft(WORDS, topic="Leisure"))
    assertNotContains(clerk.get(tool_url("ideas", round)), "Suggested topic")


def test_only_nearly_the_same_title_is_called_a_likely_duplicate(round, clerk):
    accepted(round, WORDS)
    similar, same = send(fresh(round), "Seats", description=WORDS), send(fresh(round), WORDS)
    page = clerk.get(tool_url("ideas", round), {"idea": similar.pk})
    assert page.context["proposals"]
    assertNotContains(page, "Likely duplicate")
    assertContains(clerk.get(tool_url("ideas", round), {"idea": same.pk}), "Likely duplicate", 1)


def test_settings_that_another_clerk_has_changed_are_not_saved_over(round, clerk):
    stale = form_values(clerk.get(url := tool_url("ideas_settings", round)), "per_citizen")
    stage.set_up(round, districts=["North"], by="maria")
    refused = clerk.post(url, stale | {"per_citizen": "5"})
    assert Setup.of(round).districts == ["North"]
    clerk.post(url, form_values(refused, "per_citizen"))
    assert (Setup.of(round).per_citizen, Setup.of(round).districts) == (5, ["North"])


def test_the_command_lists_no_unread_idea_as_declined(round):
    send(round)
    with pytest.raises(CommandError, match="read each one"):
        call_command("review_ideas", "--round=town", "--decline", "all", "--reason", "Too late.")
    assert statuses() == ["waiting"]


def test_the_command_says_what_it_published_unseen(round, capsys):
    changed, pictured = send(round), send(round, "Lamps", picture=picture())
    sending.change(changed.citizen, changed.pk, Draft("Something else"))
    call_command("review_ideas", "--round=town", "--accept", str(changed.pk), pictured.as_seen)
    warnings = capsys.readouterr().err
    assert f"idea-{changed.pk} is public, and has changed" in warnings
    assert f"idea-{pictured.pk} is public, and has a picture" in warnings


@pytest.mark.parametrize("way", ["alone", "among many", "as a twin"])
def test_contact_details_are_published_only_after_a_question(round, clerk, way):
    idea, other = send(round, description="Ring 0171 2345678"), send(round, "Lamps")
    url = tool_url("ideas_list" if way == "among many" else "ideas", round)
    sent = {
        "alone": accept_form(clerk.get(tool_url("ideas", round))),
        "among many": {"idea": [idea.as_seen, other.as_seen], "accept": ""},
        "as a twin": {"idea": other.as_seen, "twin": idea.as_seen},
    }
    question = clerk.post(url, sent[way])
    assertContains(question, "may be contact details: 0171 2345678")
    assert statuses() == ["waiting", "waiting"]
    agree(clerk, url, question)
    assert fresh(idea).proposal.description == "Ring 0171 2345678"


def test_an_acceptance_that_is_taken_back_leaves_none_of_its_text(round, clerk, client):
    idea = accepted(round, "Ring 0171 2345678", description="Ask Anna")
    with record.changing(round):
        round.proposals.update(description="Ask")
    question = clerk.post(url := tool_url("ideas_decided", round), {"reconsider": idea.as_seen})
    [consequence] = question.context["consequences"]
    assert "goes back to review" in consequence
    agree(clerk, url, question)

    assert "deleted" in round.changes.values_list("kind", flat=True)
    for page in (
        client.get("/r/town/changes/"),
        Api(round).get("changes/"),
        clerk.get(tool_url("log", round)),
    ):
        assertNotContains(page, "2345678")
        assertNotContains(page, "Anna")
    assert (fresh(idea).status, fresh(idea).description) == ("waiting", "Ask Anna")


def test_the_close_warns_of_a_waiting_idea_and_then_nothing_offers_to_accept_it(round, clerk):
    accepted(round, "Lamps"), send(round, WORDS), send(round, WORDS)
    open_the_rating(round)
    assertContains(clerk.get(tool_url("close", round)), "2 ideas are waiting for review.")
    phases.close_now(round, by="clerk")
    for tool in ("ideas", "ideas_list"):
        assertContains(page := clerk.get(tool_url(tool, round)), 'name="decline"')
        assertNotContains(page, 'name="accept"')
        assertNotContains(page, 'name="twin"')
