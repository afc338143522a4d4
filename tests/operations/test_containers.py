"""What can be known of the container files by reading them."""

import re
import tomllib

import pytest

from tests.factories import CHECKOUT
from tests.operations import compose

REQUIRED = {"POSTGRES_PASSWORD": "p", "FAIRFEED_SECRET_KEY": "k", "FAIRFEED_HOSTS": "h"}
IMAGE = (CHECKOUT / "Dockerfile").read_text().split("\nFROM ")[-1]


@pytest.mark.parametrize("name", REQUIRED)
def test_compose_has_no_default_for(name):
    with pytest.raises(LookupError, match=name):
        compose.read({key: value for key, value in REQUIRED.items() if key != name})
    assert set(re.findall(rf"\$\{{{name}(..)", compose.TEXT)) == {":?"}


def test_every_service_is_watched_and_restarted_and_only_the_web_server_has_a_port():
    services = compose.read(REQUIRED)["services"]
    assert list(services) == ["web", "worker", "postgres", "redis"]
    assert all(
        each["healthcheck"]["test"] and each["restart"] == "unless-stopped" for each in services.values()
    )
    assert [port for each in services.values() for port in each.get("ports", [])] == ["127.0.0.1:8000:8000"]
    assert "redis" not in services["web"]["depends_on"]


def test_the_database_and_the_data_folder_are_volumes():
    file = compose.read(REQUIRED)
    services, folder = file["services"], re.search(r"FAIRFEED_DATA_DIR=(\S+)", IMAGE)[1]
    assert services["web"]["volumes"] == services["worker"]["volumes"] == [f"data:{folder}"]
    assert services["postgres"]["volumes"] == ["postgres:/var/lib/postgresql/data"]
    assert set(file["volumes"]) == {"data", "postgres"}


def test_nothing_runs_as_root():
    assert re.findall(r"^USER (\S+)", IMAGE, re.MULTILINE) == ["fairfeed"]
    assert not any("user" in service for service in compose.read(REQUIRED)["services"].values())
    # These images drop root only for the command that they know.
    services = compose.read(REQUIRED)["services"]
    assert [services[name]["command"][0] for name in ("postgres", "redis")] == ["postgres", "valkey-server"]


def test_the_build_gets_all_that_the_package_needs_and_nothing_else():
    first, *rules = (CHECKOUT / ".dockerignore").read_text().split()
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())
    packaged = project["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    admitted = {rule.strip("!/") for rule in rules if rule.startswith("!")}
    assert first == "*"
    assert admitted == {*packaged, "LICENSE", "README.md", "pyproject.toml", "requirements.txt"}
