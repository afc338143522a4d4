"""An installation of FairFeed, handled from outside as its operator would."""

import itertools
import json
import os
import signal
import sys
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from subprocess import PIPE, Popen, run

import psycopg

from tests.factories import CHECKOUT
from tests.operations.clients import PASSWORD, Round
from tests.processes import PROGRAM, environment, running, serving, wait_until

PROPOSALS = 50
numbers = itertools.count(1)
consoles = ExitStack()


class Site:
    def __init__(self, folder, **variables):
        self.folder, self.variables = folder, {"FAIRFEED_EMBEDDINGS": "off", **variables}
        self.url = None

    @cached_property
    def console(self):
        env = self.shell_environment() | {
            "DJANGO_SETTINGS_MODULE": "fairfeed_web.settings",
            "DJANGO_SUPERUSER_PASSWORD": PASSWORD,
        }
        command = [sys.executable, "-m", "tests.operations.console"]
        console = consoles.enter_context(Popen(command, env=env, stdin=PIPE, stdout=PIPE, text=True))
        consoles.callback(console.kill)
        return console

    def command(self, *arguments):
        print(json.dumps(list(map(str, arguments))), file=self.console.stdin, flush=True)
        status, stdout, stderr = json.loads(self.console.stdout.readline())
        assert status == 0, stdout + stderr
        return stdout

    def shell_environment(self, *programs):
        """For a command that is written out in a file: `fairfeed` and `python` are those under test."""
        path = os.pathsep.join(map(str, [Path(sys.executable).parent, *programs, os.environ["PATH"]]))
        return environment(self.folder, **self.variables, PATH=path, PYTHONPATH=str(CHECKOUT))

    def add_admin(self):
        self.command("createsuperuser", "--no-input", "--username=admin", "--email=admin@example.org")

    def open_round(self):
        slug = f"round-{next(numbers)}"
        file = self.folder / "proposals.csv"
        file.write_text("id,title\n" + "".join(f"{n},Trees for street {n}\n" for n in range(PROPOSALS)))
        self.command("import_proposals", file, "--round", slug, "--language=en", "--open")
        return Round(self, slug)

    @contextmanager
    def serving(self, workers=2):
        with serving(self.folder, "serve", f"--workers={workers}", **self.variables) as server:
            self.url = server.url
            yield server

    @contextmanager
    def working(self):
        log = self.folder / f"worker-{next(numbers)}.log"
        command = [*PROGRAM, "worker", "--concurrency=1", "--verbosity=2"]
        with running(command, log, environment(self.folder, **self.variables)) as worker:
            worker.log = log
            wait_until(lambda: " ready." in log.read_text())
            yield worker

    def connect(self):
        """To its PostgreSQL, for arranging a fault."""
        return psycopg.connect(self.variables["DATABASE_URL"], autocommit=True)

    def sql(self, statement):
        with self.connect() as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def waiting_for_locks(self):
        return self.sql(
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )[0][0]


def kill(process):
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def succeeds(command, env):
    return run(command, env=env, capture_output=True, timeout=120).returncode == 0
