import re
from pathlib import Path

import pytest

from simulation.files import load
from simulation.replay_terms import CAVEAT
from simulation.report import report_files
from simulation.runner import play, run_locally
from simulation.scenario import ScenarioError, parse
from simulation.summary import summarise
from simulation.tables import as_text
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
    assert [name for name in files if name.endswith(".png")] == ["replay.png", "support.png", "exposure.png"]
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
