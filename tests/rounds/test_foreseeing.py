"""A preview or a dry run only reads. On SQLite, even an empty transaction would hold up every rating."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fairfeed_web.imports import files, importing
from fairfeed_web.rounds.admin.tools import tool_url
from tests.factories import import_csv, make_round

CHANGES = """id,title,topics,cost
0,Plant trees 0,green,
1,Bike lane 1,Transport;Safety,
2,Renamed,Culture,
3,Plant trees 3,Shade,
new,Ferry,Safety,5 €"""
OUTCOME = "1 added, 3 updated, 1 unchanged, 20 not in the file and kept"


def verbs(queries):
    return {query["sql"].split()[0] for query in queries}


def test_what_is_foreseen_is_what_happens(round):
    foreseen = importing.foresee(round, files.read_proposals(CHANGES.encode(), "p.csv"))
    assert str(foreseen) == str(import_csv(round, CHANGES)) == OUTCOME


@pytest.mark.parametrize(("size", "outcome"), [(24, OUTCOME), (0, "currency will be set to EUR")])
def test_the_preview_only_reads(clerk, size, outcome):
    url = tool_url("import", make_round(size=size))
    with CaptureQueriesContext(connection) as queries:
        page = clerk.post(url, {"file": SimpleUploadedFile("p.csv", CHANGES.encode())})
    assert outcome in page.text
    assert verbs(queries) == {"SELECT"}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("slug", "outcome"), [("town", OUTCOME), ("new", "5 added")])
def test_a_dry_run_only_reads(round, tmp_path, capsys, slug, outcome):
    (tmp_path / "p.csv").write_text(CHANGES)
    with CaptureQueriesContext(connection) as queries:
        call_command("import_proposals", tmp_path / "p.csv", "--round", slug, "--dry-run", "--open")
    assert outcome in capsys.readouterr().out
    assert verbs(queries) == {"SELECT"}
