import re
from pathlib import Path

import numpy as np
import pytest

from simulation.elections.replay_terms import CAVEAT
from simulation.playing.replay import played
from simulation.playing.runner import play, run_locally
from simulation.reporting.report import report_files
from simulation.reporting.summary import summarise
from simulation.reporting.tables import as_text
from simulation.scenario import ScenarioError, parse
from simulation.scenario.files import load
from tests.simulation.elections import ELECTION

REAL = Path(__file__).resolve().parents[3] / "shared" / "data" / "pabulib"


def replay(text=ELECTION, **keys):
    return parse({"pool": "town.pb", "replications": 2, "policies": [{}]} | keys, text.encode())


def test_voters_who_read_everything_give_the_real_result():
    row, outcome = play(replay(mean_cards=500, reject_rate=1), 0)
    assert (outcome.supports.tolist(), outcome.rejects.sum()) == ([5, 4, 2, 1], 0)
    assert (row["supports_found"], row["top_agreement"], outcome.shortlist.tolist()) == (1, 1, [0, 1])


def test_a_voter_enters_by_what_she_approved_and_declares_its_categories():
    head = ELECTION.split("a;1")[0].replace("green,culture", "green").replace("Benches;", "Benches;culture")
    text = head + "a;1,2\nb;3,4\n" * 100
    found = {
        feed: play(replay(text, feed=feed, budget_max=1), 0)[0]["supports_found"]
        for feed in ("fairfeed", "random")
    }
    assert found == {"fairfeed": 1, "random": pytest.approx(1 / 3, abs=0.1)}


def test_every_output_has_the_caveat_and_none_a_metric_of_quality():
    scenario = replay(reject_rate=0.1)
    rows = run_locally(scenario)
    summary = summarise(scenario, rows)
    files = {file.name: file.content for file in report_files(scenario, rows, summary)}
    assert [name for name in files if name.endswith(".png")] == [
        "replay.png",
        "support.png",
        "exposure.png",
        "kept.png",
    ]
    for text in (as_text(summary), files["runs.csv"].decode(), files["summary.json"].decode()):
        assert CAVEAT in " ".join(text.split())
        assert not re.search(r"(?<![a-z])quality|divisiveness", text.lower())
    assert "real top 2." in summary["notes"][-2]
    assert "no effect: reject_rate." in summary["notes"][-1]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"policies": [{"feed": "newest"}]}, "policies[1].feed: newest needs submission dates"),
        ({"browsing": "adaptive"}, "browsing: adaptive needs"),
        ({"attack": {"kind": "seating"}}, "attack: needs"),
        ({"pools": 2}, "pools: an election is one pool"),
    ],
)
def test_what_ballots_cannot_tell_is_refused(keys, message):
    with pytest.raises(ScenarioError, match=re.escape(message)):
        replay(**keys)


def test_only_loading_a_file_opens_its_pool_and_looks_beside_it(tmp_path):
    (tmp_path / "town.pb").write_text(ELECTION, encoding="utf-8")
    (tmp_path / "s.toml").write_text('pool = "town.pb"\n[[policies]]')
    assert load(str(tmp_path / "s.toml")).election.voters == 6
    with pytest.raises(ScenarioError, match="needs its Pabulib file"):
        run_locally(parse({"pool": str(tmp_path / "town.pb"), "policies": [{}]}))
    with pytest.raises(ScenarioError, match="--election"):
        load("replay")


@pytest.mark.skipif(not REAL.is_dir(), reason="the shared data folder is absent")
@pytest.mark.parametrize(
    ("city", "size"),
    [
        ("Toulouse", (7260, 183)),
        ("Wawer", (5452, 137)),
        ("Amsterdam", (5510, 97)),
        ("Assen", (84, 14)),
        ("Dieppe", (378, 16)),
    ],
)
def test_a_real_election_is_read_whole_and_replayed(city, size):
    scenario = load("replay", next(REAL.glob(f"*{city}*")))
    assert scenario.election.approved.shape == size
    assert 0 < play(scenario, 0)[0]["supports_found"] < 1


def test_a_thinned_replay_is_judged_against_all_the_ballots():
    scenario = replay(voters_per_proposal=0.25, mean_cards=500, replications=12)
    assert len(play(scenario, 0)[1].visits.cards) == 1
    rows = run_locally(scenario)
    assert min(row["top_agreement"] for row in rows) < 1  # her own ballot would agree with itself
    assert "takes 1 of the voters" in " ".join(summarise(scenario, rows)["notes"])


def test_entry_by_reach_is_lopsided_and_still_by_an_approved_proposal():
    text = ELECTION.split("a;1")[0] + "a;1,2,3\n" * 900
    entered = {}
    for entry in ("uniform", "by_reach"):
        scenario = replay(text, entry=entry)
        rounds = (played(scenario.election, scenario.cases[0][0], seed, entry) for seed in range(5))
        entered[entry] = np.array([np.bincount(round.pool.entry, minlength=4) for round in rounds])
        assert not entered[entry][:, 3].any()
    assert entered["uniform"].max() < 360 < entered["by_reach"].max(axis=1).mean()


@pytest.mark.parametrize("keys", [{"entry": "by_reach"}, {"voters_per_proposal": 15.5}])
def test_a_replays_keys_are_kept_and_are_refused_elsewhere(keys):
    assert keys.items() <= replay(**keys).to_dict().items()
    with pytest.raises(ScenarioError, match="is for replays"):
        parse(keys | {"policies": [{}]})


@pytest.mark.skipif(not REAL.is_dir(), reason="the shared data folder is absent")
@pytest.mark.parametrize(("entry", "lead"), [("uniform", -0.02), ("by_reach", 0.08)])
def test_the_jury_keeps_up_with_random_on_real_ballots_and_beats_it_when_authors_campaign(entry, lead):
    policies = [{"feed": "random"}, {"feed": "fairfeed_jury", "shortlist": "estimated"}]
    keys = {"entry": entry, "voters_per_proposal": 15.5, "replications": 20, "policies": policies}
    gaps = []
    for city in ("Toulouse", "Amsterdam", "Wawer"):
        scenario = parse({"pool": "city.pb"} | keys, next(REAL.glob(f"*{city}*")).read_bytes())
        gaps.append(
            summarise(scenario, run_locally(scenario))["differences"][0]["metrics"]["top_agreement"]["mean"]
        )
    assert np.mean(gaps) >= lead
