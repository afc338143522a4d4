import json
import multiprocessing

import pytest

from simulation.playing.runner import run_locally, run_slice
from simulation.scenario import parse

SMALL = {
    "pool": "synthetic",
    "pools": 2,
    "replications": 2,
    "citizens": 150,
    "proposals": 40,
    "sweep": {"reject_rate": [0, 0.5]},
    "policies": [{"name": "one"}, {"name": "twin"}, {"feed": "random"}],
}


@pytest.fixture(scope="module")
def rows():
    return run_locally(parse(SMALL))


def test_there_is_one_plain_row_for_each_run(rows):
    assert len({(row["policy"], row["reject_rate"], row["pool"], row["replication"]) for row in rows}) == 24
    assert json.loads(json.dumps(rows, allow_nan=False)) == rows


def test_slices_give_the_same_numbers_in_any_order(rows):
    late, early = run_slice(parse(SMALL), 7, 99), run_slice(parse(SMALL), 0, 7)
    assert early + late == rows


def test_two_workers_give_the_same_numbers_and_count_every_run(rows):
    progress = []
    assert run_locally(parse(SMALL), workers=2, on_progress=progress.append) == rows
    assert sum(progress) == len(rows)


def test_policies_share_pools_and_seeds(rows):
    one, twin = ([row | {"policy": ""} for row in rows if row["policy"] == name] for name in ("one", "twin"))
    assert one == twin


def test_pools_replications_seeds_and_sweep_values_each_change_the_numbers(rows):
    own = [row for row in rows + run_locally(parse(SMALL | {"seed": 2})) if row["policy"] == "one"]
    assert len({row["best_possible_quality"] for row in own}) == 4
    assert len({row["exposure_gini"] for row in own}) == 16


def test_an_interrupt_leaves_no_worker_behind():
    def interrupt(_):
        raise KeyboardInterrupt

    before = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt):
        run_locally(parse(SMALL), workers=2, on_progress=interrupt)
    assert set(multiprocessing.active_children()) <= before
