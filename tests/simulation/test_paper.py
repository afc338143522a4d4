import json

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from fairfeed_web.lab.management.commands import reproduce_paper
from simulation.paper import attacks, comparison
from simulation.paper.experiments import run_experiments, scenarios
from simulation.paper.figures import figures

LADDER = attacks.Tally(supports=np.arange(100, 0, -1) * 10.0, rejects=np.zeros(100))


@pytest.fixture(scope="module")
def results():
    return run_experiments(scenarios(replications=16))


def test_the_published_figures_are_reproduced(results):
    sections = figures(results)
    del sections["Rejects with the live D21 gate"]
    judged = [figure for section in sections.values() for figure in section if figure.paper.accepted]
    assert len(judged) == 34
    assert [figure.name for figure in judged if not figure.agrees] == []


def test_the_live_gate_falls_short_of_the_paper_and_the_table_says_why(results):
    sections = figures(results)
    quality = sections["Rejects with the live D21 gate"][0]
    assert quality.agrees is False
    assert "D21" in quality.note
    assert max(map(len, comparison.as_text(sections).splitlines())) <= 100


def test_a_seating_ballot_pays_the_gate_exactly():
    ballot = attacks.seating_ballot(100, target=40, rivals=np.arange(10, 20))
    assert (ballot.supports.sum(), ballot.rejects.sum()) == pytest.approx((20, 10))
    assert not (ballot.supports * ballot.rejects).any()


def test_seating_costs_the_gap_to_twentieth_place_and_less_with_rejects():
    quality = np.arange(100.0)  # the weakest contenders are ranks 21 to 28, 10 to 80 supports short
    assert attacks.identities_to_seat(LADDER, quality, with_rejects=False) == 45
    # Rivals lose 1 and bystanders gain 19/89 with each identity, so rank 24 needs 26 and rank 25 needs 36.
    assert attacks.identities_to_seat(LADDER, quality, with_rejects=True) == 31


def test_half_the_shortlist_goes_when_eleventh_place_falls_behind_thirtieth():
    assert attacks.identities_to_displace_half(LADDER) == 191


def test_the_command_prints_json_and_draws_five_charts(results, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(reproduce_paper, "run_experiments", lambda plan, on_progress: results)
    call_command("reproduce_paper", "--json", "--report", tmp_path)
    printed = json.loads(capsys.readouterr().out)
    assert printed == json.loads((tmp_path / "figures.json").read_bytes())
    assert printed["figures"][0]["accepted"] == [4.95, 5.45]
    assert len(list(tmp_path.glob("*.png"))) == 5


def test_the_command_refuses_a_file_as_its_folder(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(CommandError, match="cannot write to the folder"):
        call_command("reproduce_paper", "--report", tmp_path / "taken")
