import gc
import os

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client
from hypothesis import HealthCheck, settings

from tests import factories
from tests.clients import Api

SLOWEST = ("operations", "simulation/test_engine", "browser", "bad_input", "lab", "upgrades", "rounds/record")

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI has Chromium, the services and the data, so a skip there means that something is broken."""
    report = yield
    if report.skipped and os.environ.get("TESTS_MUST_NOT_SKIP") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"Skipped, which CI forbids: {report.longrepr}"
    return report


def pytest_collection_finish():
    """All that is imported by now stays, so the garbage collector need not walk it again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def round(db):
    return factories.make_round()


@pytest.fixture
def ids(round):
    return factories.proposal_ids(round)


@pytest.fixture
def citizen(round):
    return factories.make_citizen(round)


@pytest.fixture
def api(round):
    return Api(round).join()


@pytest.fixture
def clerk(db, settings, tmp_path):
    """A browser signed in as a member of the Clerks group, who is no superuser."""
    settings.DATA_DIR = tmp_path
    user = User.objects.create(username="clerk", is_staff=True)
    user.groups.add(Group.objects.get(name="Clerks"))
    client = Client()
    client.force_login(user)
    return client


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays on one core, as do all tests that share an installation. The slowest start first."""
    items.sort(key=lambda item: [item.nodeid.startswith(f"tests/{name}") for name in SLOWEST], reverse=True)
    for item in items:
        shares_a_site = item.path.parent.name == "operations" and item.path.stem != "test_production"
        item.add_marker(
            pytest.mark.xdist_group(
                "operations" if shares_a_site else item.nodeid.partition("::")[0].replace("/", ".")
            )
        )
        if {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
