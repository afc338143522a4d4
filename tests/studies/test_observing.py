import pytest

from fairfeed_web.feed import tallies
from fairfeed_web.studies import tables
from fairfeed_web.studies.models import Answer, Judgement
from tests.clients import Api
from tests.studies.scripts import enrol, take_part


def test_her_edits_are_recorded_once(round, study):
    api = Api(round).join(consent=True)
    api.post("interpret/", {"text": "trees, benches, no murals"})
    api.declare(want=["Trees", "murals", "Transport", "ponds"])
    api.declare(want=["something else"])
    edits = {row["phrase"]: row["edit"] for row in tables.tables(study, free_text=True)["signals"]}
    assert edits == {
        "trees": "kept",
        "benches": "removed",
        "murals": "flipped",
        "transport": "tapped",
        "ponds": "added",
    }


@pytest.mark.parametrize(
    ("want", "strata"),
    [
        (["Green"], [(False, 16)] * 3 + [(True, 8)] * 3),
        (["zeppelins"], [(False, 24)] * 6),
        (["Green", "Culture", "Transport"], [(True, 24)] * 6),
    ],
)
def test_the_check_draws_from_matched_and_unmatched_proposals(round, study, want, strata):
    enrol(round, want)
    assert sorted(Judgement.objects.values_list("matched", "stratum_size")) == strata


def test_the_check_is_blind_and_adds_no_exposure(round, study):
    api = Api(round).join(consent=True)
    api.declare(want=["Green"])
    check = api.get("study/").json()["participation"]["check"]
    assert "matched" not in check[0]
    for marks in (
        {"interesting": [check[0]["id"]], "uninteresting": []},
        {"interesting": [], "uninteresting": [check[0]["id"]]},
    ):
        api.post("study/check/", marks)
    assert list(Judgement.objects.values_list("interesting", flat=True)) == [True] + [None] * 5
    assert tallies.stored(round) == {}
    assert api.get("feed/").json()["remaining"] == 24


def test_the_completion_code_comes_only_after_the_feed_and_the_questions(round, study):
    api = Api(round).join(consent=True)
    assert api.post("study/answers/", {"answers": {}}).json()["code"] == "too_early"
    assert study.completion_code not in api.get("study/").content.decode()
    assert take_part(round).get("study/").json()["participation"]["completion_code"] == study.completion_code


@pytest.mark.parametrize("answers", [{"trust_fair": 6}, {"comment": "x" * 2001}, {"unknown": 1}])
def test_a_bad_answer_is_named_and_nothing_is_stored(round, study, answers):
    api = Api(round).join(consent=True)
    api.rate(api.cards()[0]["id"], 1)
    response = api.post("study/answers/", {"answers": {"agency_voice": 3, **answers}})
    assert response.status_code == 400
    assert response.json()["detail"].startswith(("trust_fair:", "comment:", "answers:"))
    assert not Answer.objects.exists()
