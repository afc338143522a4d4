import json
import sqlite3

from tests.lab.scenarios import SMALL
from tests.processes import PROGRAM, environment, fairfeed, running, wait_until
from tests.services import Redis


def test_simulate_needs_no_database_and_writes_its_report(tmp_path):
    (tmp_path / "s.toml").write_text(SMALL)
    result = fairfeed(tmp_path, "simulate", tmp_path / "s.toml", "--json", "--report", tmp_path / "out")
    assert set(json.loads(result.stdout)["policies"][0]["metrics"]["coverage"]) >= {"mean", "low", "high"}
    assert (tmp_path / "out" / "runs.csv").exists()
    assert not list(tmp_path.glob("*.sqlite3"))


def test_a_bad_scenario_is_one_line_that_names_the_field(tmp_path):
    (tmp_path / "s.toml").write_text(SMALL.replace("0.1", "7"))
    result = fairfeed(tmp_path, "simulate", tmp_path / "s.toml")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert "policies[2].reject_rate" in result.stderr


def test_two_real_workers_on_real_redis_give_the_local_numbers(tmp_path):
    scenario = tmp_path / "s.toml"
    scenario.write_text(SMALL.replace("300", "20000").replace("replications = 2", "replications = 8"))
    local = fairfeed(tmp_path, "simulate", scenario, "--json")
    fairfeed(tmp_path, "migrate")

    with Redis(tmp_path).start() as redis:
        env, log = environment(tmp_path, REDIS_URL=redis.url), tmp_path / "workers.log"
        for _ in range(2):
            redis.enter_context(running([*PROGRAM, "worker", "--concurrency=1", "--verbosity=2"], log, env))
        wait_until(lambda: log.read_text().count(" ready.") == 2)
        queued = fairfeed(tmp_path, "simulate", scenario, "--json", "--queue", REDIS_URL=redis.url)

    assert json.loads(queued.stdout) == json.loads(local.stdout)
    workers = sqlite3.connect(tmp_path / "fairfeed.sqlite3").execute("SELECT DISTINCT worker FROM lab_part")
    assert len(workers.fetchall()) == 2
