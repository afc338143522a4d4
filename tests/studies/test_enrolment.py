from collections import Counter

import pytest
from django.core.management import CommandError, call_command
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from fairfeed_web.citizens import codes
from fairfeed_web.feed import batches, ratings, tallies
from fairfeed_web.rounds.models import Round
from fairfeed_web.studies import designing, enrolment, tables
from fairfeed_web.studies.models import Participant, Study
from tests.clients import Api
from tests.studies.scripts import enrol, take_part


def answer(client, word, version=1, query=""):
    return client.post(f"/r/town/study/consent/{query}", {"consent": word, "version": version})


def test_a_round_without_a_study_shows_none_of_it(client, round):
    pages = [client.get("/r/town/?pid=1"), client.post("/r/town/describe/", {"skip": ""}, follow=True)]
    for page in [*pages, client.get("/r/town/done/"), client.get("/r/town/how/")]:
        assertNotContains(page, "study")
    assert Api(round).join(consent=True).get("study/").status_code == 404


@pytest.mark.parametrize("arms", [2, 3, 5])
def test_every_block_holds_each_arm_equally_often_in_an_order_of_its_own(arms):
    blocks = [
        tuple(enrolment.arm_at(2 * arms * n + i, arms, seed=7) for i in range(2 * arms)) for n in range(30)
    ]
    assert all(Counter(block) == dict.fromkeys(range(arms), 2) for block in blocks)
    assert len(set(blocks)) > 4


def test_arms_fill_evenly(round, study):
    assert list(Counter(enrol(round).cohort.name for _ in range(12)).values()) == [6, 6]


def test_her_arm_is_kept_across_devices(round, study):
    [code] = codes.issue(round, 1, by="clerk").codes
    arms = [
        Api(round).join(code=code, consent=True).get("study/").json()["participation"]["arm"]
        for _ in range(4)
    ]
    assert arms == arms[:1] * 4
    assert len({enrol(round, panel_id="5f3").cohort_id for _ in range(4)}) == 1
    assert Study.objects.get().assigned == 2


def test_whoever_declines_takes_part_normally_and_is_in_no_study_data(client, study, ids):
    assertRedirects(client.get("/r/town/"), "/r/town/study/consent/?next=%2Fr%2Ftown%2F")
    assertRedirects(answer(client, "no"), "/r/town/")
    answer(client, "yes")  # she is asked once
    assertContains(client.post("/r/town/describe/", {"skip": ""}, follow=True), "Your feed")
    client.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1})
    assertContains(client.get("/r/town/done/"), "Thank you")
    data = tables.tables(study)
    assert data["participants"] == data["ratings"] == data["signals"] == []


@pytest.mark.parametrize("consent", [False, None])
def test_only_a_yes_enrols_through_the_api(round, study, consent):
    api = Api(round).join(consent=consent)
    assert api.get("study/").json()["participation"] is None
    assert api.post("study/withdraw/").json()["code"] == "not_a_participant"
    assert len(api.cards()) == 10


def test_she_is_recorded_with_the_text_that_she_read(client, study):
    designing.revise_consent(study, "New <words>", by="researcher")
    assertContains(client.get("/r/town/study/consent/"), "New &lt;words&gt;")
    answer(client, "yes", version=1)
    assert Participant.objects.get().consent.version == 1


def test_a_panel_id_survives_the_way_through_the_voter_code(client, round, study):
    Round.objects.update(access="code")
    [code] = codes.issue(round, 1, by="clerk").codes
    sign_in = client.get("/r/town/?PROLIFIC_PID=5f3", follow=True).redirect_chain[-1][0]
    client.post(client.post(sign_in, {"code": code}).url, {"consent": "yes", "version": 1})
    assert Participant.objects.get().panel_id == "5f3"


def test_the_rating_that_brought_her_moves_into_her_arm(client, round, study, ids):
    client.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1})
    answer(client, "yes")
    arm = Participant.objects.get().citizen.cohort_id
    assert tallies.stored(round) == tallies.recount(round) == {(arm, ids[0]): (1, 0, 0)}


def test_each_arm_ranks_on_its_own_tallies(round, ids):
    designing.create(round, ["fairfeed", "fairfeed"], by="researcher")
    one, same, other, _ = sorted((enrol(round, ["Green"]) for _ in range(4)), key=lambda c: c.cohort_id)
    for proposal, value in [(ids[1], 1), (ids[2], 1), (ids[0], -1)]:
        ratings.rate(one, proposal, value)
    assert ids[0] not in [card.proposal_id for card in batches.serve(same).cards]
    [card] = [card for card in batches.serve(other).cards if card.proposal_id == ids[0]]
    assert (card.penalty, card.exposure) == (0, 0)


def test_an_unexplained_arm_gets_no_reasons(client, round):
    designing.create(round, ["fairfeed:unexplained"], by="researcher")
    assert {(card["signal"], *card["reasons"]) for card in take_part(round).cards()} == {("",)}
    answer(client, "yes")
    client.post("/r/town/describe/", {"skip": ""})
    page = client.post("/r/town/study/check/", follow=True)
    assertContains(page, "Support")
    assertNotContains(page, "Why am I seeing")


@pytest.mark.parametrize("way_out", ["withdraw", "erase"])
def test_leaving_deletes_her_study_data_and_keeps_her_ratings(round, study, way_out):
    api = take_part(round)
    assert api.get("me/").json()["study"]["answers"][0]["point"] == 4
    response = api.post("study/withdraw/") if way_out == "withdraw" else api.client.delete(api.root + "me/")
    assert response.status_code == 204
    data = tables.tables(study)
    assert not any(data[name] for name in ("participants", "ratings", "signals", "checks", "answers"))
    assert tallies.stored(round) == tallies.recount(round)
    assert [cohort for cohort, _ in tallies.stored(round)] == [round.cohorts.get(name="").pk] * 3


@pytest.mark.parametrize(
    ("arms", "cause"), [("fairfeed,best", "no feed rule 'best'"), (",", "between 1"), ("random:x", "only by")]
)
def test_the_command_names_a_bad_arm_and_creates_nothing(round, arms, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("create_study", "--round=town", f"--arms={arms}")
    assert not Study.objects.exists()


def test_a_round_has_one_study(study):
    with pytest.raises(CommandError, match="a study already"):
        call_command("create_study", "--round=town", "--arms=random")
