import pytest
from django.core.exceptions import ImproperlyConfigured

from fairfeed_web import environment as env
from tests.processes import fairfeed


def test_the_secret_key_is_generated_once_and_kept_private(tmp_path):
    key = env.secret_key(tmp_path)
    assert len(key) >= 50
    assert env.secret_key(tmp_path) == key
    assert (tmp_path / "secret_key").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("read", "value"), [(env.switch, "maybe"), (env.number, "soon"), (env.number, "nan")]
)
def test_a_malformed_value_names_its_variable(monkeypatch, read, value):
    monkeypatch.setenv("FAIRFEED_X", value)
    with pytest.raises(ImproperlyConfigured, match="FAIRFEED_X"):
        read("FAIRFEED_X", 1)


def test_a_bad_database_url_is_one_line_on_standard_error(tmp_path):
    result = fairfeed(tmp_path, "export_proposals", "--round", "x", DATABASE_URL="mysql://localhost/x")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert "DATABASE_URL" in result.stderr


def test_commands_work_with_nothing_but_a_data_folder(tmp_path):
    (tmp_path / "p.csv").write_text("title\nBenches\n")
    assert fairfeed(tmp_path, "import_proposals", tmp_path / "p.csv", "--round", "x").returncode == 0
    assert '"title": "Benches"' in fairfeed(tmp_path, "export_proposals", "--round", "x").stdout


def test_healthz_makes_one_query(client, db, django_assert_num_queries):
    with django_assert_num_queries(1):
        assert client.get("/healthz").status_code == 200
