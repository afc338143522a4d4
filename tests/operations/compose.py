"""docker-compose.yml without Docker: its commands, health checks and environment, as plain processes."""

import re
from contextlib import ExitStack

import yaml

from tests.factories import CHECKOUT
from tests.operations.sites import Site, succeeds
from tests.processes import free_port, running, wait_until
from tests.services import Postgres, Redis

TEXT = (CHECKOUT / "docker-compose.yml").read_text()


def read(dot_env):
    def fill(match):
        name, kind, rest = match.groups()
        if kind == "?" and name not in dot_env:
            raise LookupError(rest)
        return dot_env.get(name, rest)

    def filled(part):
        if isinstance(part, dict):
            return {key: filled(value) for key, value in part.items()}
        if isinstance(part, list):
            return list(map(filled, part))
        return re.sub(r"\$\{(\w+):([?-])([^}]*)\}", fill, part) if isinstance(part, str) else part

    return filled(yaml.safe_load(TEXT))


class Deployment(ExitStack):
    """Each service gets a free port on loopback, and Redis stands in for Valkey. Nothing else is changed."""

    def __init__(self, folder, **dot_env):
        super().__init__()
        self.folder, self.dot_env, self.port = folder, dot_env, free_port()
        self.services = read(dot_env)["services"]

    def start_databases(self):
        service = self.services["postgres"]
        user = service["environment"]["POSTGRES_USER"]
        self.postgres = self.enter_context(Postgres(*service["command"][1:], user=user))
        self.postgres.create(user)  # as the image does
        self.redis = self.enter_context(Redis(self.folder).start())

    def site(self, name="web"):
        variables = {key: self._moved(value) for key, value in self.services[name]["environment"].items()}
        # In a container the proxy is not on loopback, where gunicorn would believe it unasked.
        site = Site(self.folder, **self.dot_env | variables, FORWARDED_ALLOW_IPS="192.0.2.1")
        site.url = f"http://127.0.0.1:{self.port}"
        return site

    def start(self, name):
        log, env = self.folder / f"{name}.log", self.site(name).shell_environment()
        process = self.enter_context(
            running(list(map(self._moved, self.services[name]["command"])), log, env)
        )
        wait_until(lambda: process.poll() is not None or self.healthy(name), seconds=180)
        assert process.poll() is None, log.read_text()
        return process

    def healthy(self, name):
        kind, program, *arguments = map(self._moved, self.services[name]["healthcheck"]["test"])
        assert kind == "CMD"
        port = {"postgres": self.postgres.port, "redis": self.redis.port}.get(name)
        command = [program, *(["-p", str(port)] if port else []), *arguments]
        return succeeds(command, self.site().shell_environment(self.postgres.programs))

    def _moved(self, text):
        places = {
            "@postgres/": f"@127.0.0.1:{self.postgres.port}/",
            "//redis:6379/": f"//127.0.0.1:{self.redis.port}/",
            "--host 0.0.0.0 --port 8000": f"--host 127.0.0.1 --port {self.port}",
            "valkey-cli": "redis-cli",
            "127.0.0.1:8000": f"127.0.0.1:{self.port}",
        }
        for in_compose, here in places.items():
            text = text.replace(in_compose, here)
        assert not re.search(r"0\.0\.0\.0|\b(8000|6379|5432)\b|(@|//)(postgres|redis)\b", text), text
        return text
