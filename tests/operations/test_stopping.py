"""Whatever is asked to stop does so within seconds, and leaves no process behind."""

import os
import signal
import subprocess
import sys

import pytest

from tests.processes import running, serving, wait_until

SUPERVISOR = [sys.executable, "-m", "fairfeed_web.core.jobs.supervisor"]
DEAF = "import signal, time; signal.signal(signal.SIGTERM, signal.SIG_IGN); print('up', flush=True); time.sleep(99)"


def living(leader):
    """The processes of its group."""
    table = subprocess.run(["ps", "-A", "-o", "pgid=,pid=,stat="], capture_output=True, text=True, check=True)
    rows = map(str.split, table.stdout.splitlines())
    return [int(pid) for group, pid, state in rows if int(group) == leader.pid and state[0] != "Z"]


def test_sigterm_to_the_whole_group_ends_the_demo(install):
    site = install("sqlite")
    site.open_round()
    with serving(site.folder, "demo", site.folder / "proposals.csv", **site.variables) as demo:
        wait_until(lambda: list(site.folder.glob("*.alive")))
        assert len(living(demo)) >= 5
        os.killpg(demo.pid, signal.SIGTERM)
        wait_until(lambda: not living(demo), seconds=20)
        assert demo.wait() == 0


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_a_worker_that_does_not_stop_is_killed(tmp_path, send):
    with running([*SUPERVISOR, sys.executable, "-c", DEAF], log := tmp_path / "log") as supervisor:
        wait_until(lambda: "up" in log.read_text())
        for _ in range(2):
            send(supervisor.pid, signal.SIGTERM)
        assert supervisor.wait(15) == 0
        assert living(supervisor) == []


def test_a_demo_that_is_killed_takes_its_worker_along(tmp_path):
    sleeper = [sys.executable, "-c", "import time; print('up', flush=True); time.sleep(99)"]
    parent = [sys.executable, "-c", "import subprocess, sys; subprocess.run(sys.argv[1:])"]
    with running([*parent, *SUPERVISOR, *sleeper], log := tmp_path / "log") as demo:
        wait_until(lambda: "up" in log.read_text())
        demo.kill()
        wait_until(lambda: not living(demo), seconds=15)


def test_a_worker_does_not_wait_for_ever_for_a_process_that_hangs(install):
    with install("sqlite").working() as worker:
        wait_until(lambda: "beat: Starting" in worker.log.read_text())
        children = set(living(worker)) - {worker.pid}
        for child in children:
            os.kill(child, signal.SIGSTOP)
        worker.terminate()
        assert worker.wait(25) == 1
        assert "did not stop" in worker.log.read_text()
        wait_until(lambda: not living(worker), seconds=10)
