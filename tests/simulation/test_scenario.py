import json
import subprocess
import sys
from pathlib import Path

import pytest

from simulation.measuring.metrics import ALL_METRICS
from simulation.scenario import MAX_BYTES, PARAMETERS, ScenarioError, parse, parse_toml
from simulation.scenario.presets import presets

FILE = """
title = "Größe"
pool = "synthetic"
pools = 2
replications = 3
citizens = 100
proposals = 30
browsing = "adaptive"

[sweep]
attack.identities = [1, 5]
reject_rate = [0, 0.1, 0.3]

[[policies]]
feed = "random"

[[policies]]
name = "attacked"
browsing = "fixed"
reject_rate = 0.9
attack = { kind = "early_rejects", identities = 3 }
"""
ONE = [{"feed": "random"}]


def test_the_sweep_outranks_the_policy_which_outranks_the_top_level():
    control, attacked = parse_toml(FILE).cases[-1]
    assert (control.policy, control.behaviour.browsing, control.rules.attack) == ("random", "adaptive", None)
    assert attacked.behaviour.browsing == "fixed"
    assert (attacked.rules.reject_rate, attacked.rules.attack.identities) == (0.3, 5)


def test_size_counts_every_run_of_the_grid():
    scenario = parse_toml(FILE)
    assert scenario.run_count == 2 * 3 * 6 * 2
    assert (
        parse_toml(
            FILE.replace("early_rejects", "seating").replace("identities = 3", "search_up_to = 9")
        ).work
        > scenario.work
    )
    calm = parse({"pool": "synthetic", "citizens": 100, "proposals": 30, "pools": 2, "policies": [{}]})
    assert calm.work == calm.run_count * 100 * 30


@pytest.mark.parametrize("scenario", [parse_toml(FILE), *presets().values()], ids=lambda each: each.title)
def test_a_scenario_survives_json_and_toml(scenario):
    assert parse(json.loads(json.dumps(scenario.to_dict()))) == scenario
    assert parse_toml(scenario.to_toml()) == scenario


def test_a_database_that_reorders_keys_does_not_reorder_runs():
    data = parse_toml(FILE).to_dict()
    reordered = data | {"sweep": dict(reversed(data["sweep"].items()))}
    assert parse(reordered).cases == parse(data).cases


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_saved_on_windows_are_read(encoding):
    assert parse_toml(FILE.replace("\n", "\r\n").encode(encoding)) == parse_toml(FILE)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"replicatons": 3}, "replicatons: unknown key. Did you mean replications?"),
        ({"replications": True}, "replications: should be a valid integer"),
        ({"seed": -1}, "seed: should be greater than or equal to 0 (got -1)."),
        ({"title": "a\0b"}, "title: "),
        ({"fit_slope": float("nan")}, "fit_slope: "),
        ({"threshold_min": 0.99}, "threshold_min: must not be above threshold_max"),
        ({"citizens": 500}, "citizens: the paper's pool has 7,134 citizens."),
        ({"pools": 2}, "pools: the paper has one pool."),
        ({"pool": "Warsaw.csv"}, "pool: should be 'paper', 'synthetic' or a Pabulib"),
        ({"policies": []}, "policies: needs"),
        ({"policies": ONE * 2}, "policies[2].name: 'random' is taken."),
        ({"policies": [{"name": "a\nb"}]}, "policies[1].name: must be one line"),
        ({"policies": [{"feed": "best"}]}, "policies[1].feed: must be one of"),
        ({"policies": [{"citizens": 5}]}, "policies[1].citizens: is shared by all policies."),
        ({"policies": [{"rejct_rate": 1}]}, "policies[1].rejct_rate: unknown key. Did you mean reject_rate?"),
        (
            {"policies": [*ONE, {"reject_rate": 2}]},
            "policies[2].reject_rate: should be less than or equal to 1",
        ),
        ({"policies": [{"attack": {"kind": "bribe"}}]}, "policies[1].attack.kind: must be one of"),
        ({"policies": [{"attack": {"identities": 3}}]}, "policies[1].attack: needs a kind"),
        ({"policies": [{"attack": {"kind": "comment_flood", "x": 1}}]}, "policies[1].attack.x: unknown key"),
        (
            {"sweep": {"reject_rate": [0.1, 7]}},
            "sweep.reject_rate: should be less than or equal to 1 (got 7).",
        ),
        ({"sweep": {"reject_rate": [0.1]}, "reject_rate": 7}, "reject_rate: should be less"),
        ({"sweep": {"reject_rate": 0.1}}, "sweep.reject_rate: must be a list"),
        ({"sweep": {"reject_rate": [0, 0.0]}}, "sweep.reject_rate: lists a value twice."),
        ({"sweep": {"seed": [1, 2]}}, "sweep.seed: cannot be swept."),
        ({"sweep": {"citizens": [7134, 9]}}, "sweep.citizens: the paper's pool"),
        ({"sweep": {"attack.identities": [1]}}, "sweep.attack.identities: no policy has an attack."),
        ({"sweep": {"fit_slope": list(range(50)), "floor_min": list(range(50))}}, "sweep: has 2,500 points"),
        (
            {"pool": "synthetic", "pools": 900, "replications": 900},
            "pools × replications × policies: 810,000",
        ),
        ({"pool": "synthetic", "citizens": 10**6, "proposals": 20_000, "pools": 9}, "citizens × proposals ×"),
    ],
)
def test_a_refusal_is_one_line_that_names_the_field(changes, message):
    with pytest.raises(ScenarioError) as refusal:
        parse({"policies": ONE} | changes)
    assert str(refusal.value).startswith(message)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("seed = ", "not valid TOML"),
        ("seed = " + "[" * 5000, "not valid TOML"),
        ("seed = 0x" + "f" * 5000, "not valid TOML"),
        ('title = "ö"'.encode("latin-1"), "Save it as UTF-8"),
        ("#" * (MAX_BYTES + 1), "larger than the limit"),
    ],
    ids=["unfinished", "deep", "long number", "latin-1", "large"],
)
def test_an_unreadable_file_says_why(content, message):
    with pytest.raises(ScenarioError, match=message):
        parse_toml(content)


def test_presets_explain_themselves_and_the_quick_one_comes_first():
    assert next(iter(presets())) == "quick"
    assert all(scenario.title and scenario.description for scenario in presets().values())


def test_the_manual_lists_every_key_and_metric_and_its_example_is_valid():
    manual = (Path(__file__).parents[2] / "docs" / "simulation-reference.md").read_text(encoding="utf-8")
    assert [name for name in (*PARAMETERS, *ALL_METRICS) if f"`{name}`" not in manual] == []
    assert parse_toml(manual.split("```toml")[1].split("```")[0]).sweep


def test_what_the_web_server_imports_loads_no_heavy_library():
    code = "import sys, simulation.scenario.presets, simulation.reporting.tables; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numba", "scipy", "matplotlib"} & set(loaded.split())
