"""What the released version stored opens whole: on SQLite from its backup, and on PostgreSQL in place."""

import pytest

from tests.factories import CHECKOUT
from tests.services import Postgres
from tests.upgrades.running import run


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    if request.param == "sqlite":
        yield {}
    else:
        with Postgres() as server:
            yield {"DATABASE_URL": server.create("town")}


def test_rounds_a_study_a_job_and_a_backup_of_format_version_1_hold(releases, database, tmp_path):
    facts = run("before.py", releases[1], tmp_path, database | {"FAIRFEED_DATA_DIR": str(tmp_path / "data")})
    said = run(
        "after.py", CHECKOUT, tmp_path, database | {"FAIRFEED_DATA_DIR": str(tmp_path / "backup")}, facts
    )
    assert said.count("No differences.") == 3


def test_a_round_that_format_version_2_began_keeps_its_order_and_its_seal(releases, database, tmp_path):
    environment = database | {"FAIRFEED_DATA_DIR": str(tmp_path / "data"), "FAIRFEED_EMBEDDINGS": "on"}
    facts = run("before_2.py", releases[2], tmp_path, environment)
    assert run("after_2.py", CHECKOUT, tmp_path, environment, facts).count("No differences.") == 2
