"""Ideas against imports, blackouts, erasure and the life of a round."""

import base64
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from fairfeed_web.citizens import privacy
from fairfeed_web.core.errors import Refusal
from fairfeed_web.feed import ratings
from fairfeed_web.ideas import reviewing, sending, stage
from fairfeed_web.ideas.models import Idea, Picture, Setup
from fairfeed_web.ideas.reviewing import Wording
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.imports import _undoing, exporting, files, importing
from fairfeed_web.imports._merging.plan import Choices
from fairfeed_web.rounds import copying, phases, previews, record, topics
from fairfeed_web.rounds.models import Proposal
from fairfeed_web.studies import designing, enrolment
from tests import factories
from tests.ideas.sending import accepted, declined, fresh, open_the_rating, picture, round_for_ideas, send


def load(round, content, name="proposals.csv", **choices):
    file = files.read_proposals(content, name)
    return importing.import_file(fresh(round), file, name, by="clerk", choices=Choices(**choices))


def everything():
    return repr(list(Idea.objects.values()))


@pytest.mark.parametrize("format", exporting.FORMATS)
def test_a_round_trip_neither_overwrites_nor_doubles(round, format):
    accepted(round, "=1+1 <b>benches</b> &amp; more", description="One\n\n<i>Two</i>", place="Quay")
    accepted(round, "Lamps", district="North")
    before = exporting.export_proposals(round, "json")
    outcome = load(round, exporting.export_proposals(round, format), f"again.{format}", take_all=True)
    assert (outcome.added, outcome.updated, exporting.export_proposals(round, "json")) == (0, 0, before)


def test_a_file_may_add_a_cost_and_its_undo_keeps_the_proposal(round):
    proposal = accepted(round, "Benches by the river").proposal
    load(
        round,
        f"id,title,cost\n{proposal.external_id},Benches by river,900\n7,Lamps,5".encode(),
        take_all=True,
    )
    assert (fresh(proposal).title, fresh(proposal).cost) == ("Benches by the river", 900)
    _undoing.undo_import(round, by="clerk")
    assert list(round.proposals.values_list("pk", "cost")) == [(proposal.pk, None)]


def test_no_import_takes_an_accepted_ideas_number(round):
    idea = send(round, "Benches")
    load(round, f"id,title\nidea-{idea.pk},From another site".encode())
    [proposal] = reviewing.accept(round, [idea], by="clerk")
    assert proposal.external_id == f"idea-{idea.pk}-2"
    with pytest.raises(Refusal, match="a citizen sent in"):
        load(round, f"id,title,cost\n{proposal.external_id},A motorway,5".encode())


def test_a_blackout_reaches_her_original_and_every_other_idea(round):
    name = "Zdenka Okonkwo"
    own = send(round, "Benches", description=f"Ask {name}, flat 4b", place="Her garden")
    [proposal] = reviewing.accept(round, [own], wording=Wording("Benches", f"Ask {name}"), by="clerk")
    listed, waiting = (
        declined(round, f"Thank {name}", reason=f"{name} said no."),
        send(round, f"Lamps for {name}"),
    )
    with record.changing(round):
        Proposal.objects.filter(pk=proposal.pk).update(description="Ask the city")
    record.black_out(round.changes.get(kind="rewritten"), by="clerk")

    assert not any(word in everything() for word in ("Zdenka", "Okonkwo", "flat 4b", "garden"))
    assert (fresh(listed).title, fresh(waiting).title) == ("Thank █████", "Lamps for █████")
    assert accepted(round, f"Trees for {name}").proposal.title == "Trees for █████"
    assert declined(round, f"Statue of {name}").title == "Statue of █████"


@pytest.mark.parametrize("is_purge", [False, True])
def test_erasure_leaves_the_proposal_and_the_counts_and_nothing_of_hers(round, is_purge):
    her = factories.make_citizen(round)
    edited = send(round, "Secret one", citizen=her)
    reviewing.accept(round, [edited], wording=Wording("Benches"), by="clerk")
    declined(round, "Secret two", citizen=her)
    send(round, "Secret three", place="Secret", picture=picture(), citizen=her)
    hers = privacy.data_of(her)["ideas"]
    assert [idea["status"] for idea in hers] == ["accepted", "declined", "waiting"]
    assert base64.b64decode(hers[2]["picture_webp_base64"]) == picture()

    if is_purge:
        open_the_rating(round)
        phases.close_now(round, by="clerk")
        privacy.purge(round, by="clerk")
    else:
        privacy.erase(her)
    assert "Secret" not in everything()
    assert not Picture.objects.exists()
    assert list(Idea.objects.order_by("pk").values_list("status", "citizen", "sent_at__hour")) == [
        ("accepted", None, 0), ("declined", None, 0), ("withdrawn", None, 0),
    ]  # fmt: skip
    assert round.proposals.get().title == "Benches"


def test_a_copy_has_the_settings_a_preview_no_ideas_and_deleting_leaves_nothing(round):
    stage.set_up(round, per_citizen=5, by="clerk")
    accepted(round), send(round, "Lamps", picture=picture())
    copy, preview = (
        copying.copy_round(round, title="Next", slug="next", by="clerk"),
        previews.make_preview(round),
    )
    assert (Setup.of(copy).per_citizen, copy.timetable.of(IDEAS).opens_at) == (5, None)
    assert not copy.ideas.exists()
    assert not preview.ideas.exists()
    round.delete()
    assert not Idea.objects.exists()
    assert not Picture.objects.exists()


def test_a_waiting_idea_follows_its_topic(round):
    topic = round.topics.create(name="Green")
    idea = send(round, topic="Green")
    topics.rename(topic, "Parks", by="clerk")
    assert [each.name for each in reviewing.accept(round, [idea], by="clerk")[0].topic_list] == ["Parks"]


def test_at_the_same_moment_her_limit_holds_and_one_clerk_wins(transactional_db):
    def at_once(*acts):
        def attempt(act):
            try:
                return bool(act())
            except Refusal:
                return False
            finally:
                connection.close()

        with ThreadPoolExecutor(len(acts)) as pool:
            return sum(pool.map(attempt, acts))

    round = round_for_ideas()
    her = factories.make_citizen(round)
    assert at_once(*[lambda: send(round, "Twice", citizen=factories.reloaded(her))] * 3) == 3
    assert (
        at_once(
            *(lambda title=title: send(round, title, citizen=factories.reloaded(her)) for title in "ABCD")
        )
        == 2
    )
    idea = round.ideas.get(title="Twice")
    decisions = (
        lambda: reviewing.decline(fresh(round), [idea], "No.", by="maria"),
        lambda: reviewing.accept(fresh(round), [idea], by="ali"),
        lambda: sending.withdraw(factories.reloaded(her), idea.pk),
    )
    assert at_once(*decisions) == 1


def test_a_files_empty_cells_erase_nothing_of_an_accepted_idea(round):
    round.topics.create(name="Green")
    wording = Wording("Benches by the river", topic="Green", district="North", cost=900)
    [proposal] = reviewing.accept(round, [send(round)], wording=wording, by="clerk")
    load(round, b"title,topics,district,cost\nBenches by the river,,,\nLamps,Light,South,5")
    proposal = fresh(proposal)
    assert (proposal.district, proposal.cost, proposal.topics.count()) == ("North", 900, 1)


def test_a_namesake_with_an_id_of_its_own_leaves_an_accepted_idea_its_number(round):
    proposal = accepted(round, "Benches by the river").proposal
    load(round, b"id,title\n7,Benches by the river")
    assert fresh(proposal).external_id == proposal.external_id


def test_duplicates_of_a_deleted_proposal_wait_for_review_again(round):
    load(round, b"id,title\n7,Benches by the river")
    idea, erased = send(round), send(round)
    reviewing.decline(round, [idea, erased], duplicate_of=round.proposals.get(), by="clerk")
    privacy.erase(erased.citizen)
    _undoing.undo_import(round, by="clerk")
    assert (fresh(idea).status, fresh(idea).reason, fresh(erased).status) == ("waiting", "", "declined")


def test_who_sent_an_idea_can_enrol_in_a_study_and_counts_only_by_rating(round, client):
    factories.import_csv(round, "id,title\n7,Lamps")
    designing.create(round, ["fairfeed", "random"], by="clerk")
    her = send(round).citizen
    send(round, "Trees")
    open_the_rating(round)
    enrolment.answer(factories.reloaded(her), True)
    assert enrolment.participant_of(factories.reloaded(her))
    ratings.rate(factories.reloaded(her), round.proposals.get().pk, 1)
    phases.close_now(round, by="clerk")
    assert client.get("/api/v1/rounds/town/results/").json()["citizens"] == 1
