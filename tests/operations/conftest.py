"""Each database is migrated once and then copied. Tests that break nothing share a server, with a round each."""

import shutil

import pytest

from tests.operations.sites import Site, consoles, numbers
from tests.services import Postgres


@pytest.fixture(scope="package", autouse=True)
def _close_consoles():
    with consoles:
        yield


@pytest.fixture(scope="package")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="package")
def install(request, tmp_path_factory):
    templates = {}

    def install(database, **variables):
        postgres = request.getfixturevalue("postgres") if database == "postgresql" else None
        if database not in templates:
            place = {"DATABASE_URL": postgres.create("migrated")} if postgres else {}
            templates[database] = Site(tmp_path_factory.mktemp("template"), **place)
            templates[database].command("migrate")
            templates[database].add_admin()
        folder = tmp_path_factory.mktemp(database)
        shutil.copytree(templates[database].folder, folder, dirs_exist_ok=True)
        if postgres:
            variables["DATABASE_URL"] = postgres.create(f"site{next(numbers)}", "migrated")
        return Site(folder, **variables)

    return install


@pytest.fixture(scope="package")
def on_postgresql(install):
    with (site := install("postgresql")).serving():
        yield site


@pytest.fixture(scope="package")
def on_sqlite(install):
    with (site := install("sqlite")).serving():
        yield site


@pytest.fixture(params=["postgresql", "sqlite"])
def engine(request):
    return request.param


@pytest.fixture
def site(request, engine):
    return request.getfixturevalue(f"on_{engine}")


@pytest.fixture
def round(site):
    return site.open_round()
