import json
import os
import subprocess
import sys

import pytest
from django.core.management import CommandError

from fairfeed_web.results.auditing.recounting import recount
from fairfeed_web.results.exporting import export, ratings_file
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.withdrawal import withdraw
from tests.factories import CHECKOUT
from tests.results.voting import proposal


@pytest.fixture
def document(closed):
    return json.loads(export(result_of(closed), "ratings"))


@pytest.fixture
def check(run, tmp_path):
    def check(content):
        path = tmp_path / "ratings.json"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return run("recount", path)

    return check


def test_the_recount_needs_no_database(document, tmp_path):
    path = tmp_path / "ratings.json"
    path.write_text(json.dumps(document))
    environment = os.environ | {"FAIRFEED_DATA_DIR": str(tmp_path / "data")}
    for name in ["DATABASE_URL", "DJANGO_SETTINGS_MODULE"]:
        environment.pop(name, None)
    command = [sys.executable, CHECKOUT / "manage.py", "recount", path]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[1:] == ["1\t4\t0\tPlant trees 0", "2\t3\t2\tPaint a mural 2"]
    assert not list(tmp_path.rglob("*.sqlite*"))


def test_a_withdrawn_proposal_still_pays_for_rejects_and_is_not_ranked(closed):
    withdraw(proposal(closed, "0"), "Built already", by="clerk")
    result = result_of(closed)
    assert recount(ratings_file.read(export(result, "ratings"))) == (result.ranking, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_on_windows_is_read(document, check, encoding):
    assert (
        "All 4 ballots have enough supports for their rejects"
        in check(json.dumps(document).encode(encoding))[1]
    )


def test_a_ballot_that_breaks_the_gate_is_named(document, check):
    document["ballots"].append({"number": 5, "supports": ["0"], "neutrals": [], "rejects": ["5"]})
    with pytest.raises(CommandError, match="Ballot 5 has too many rejects"):
        check(document)


def test_a_shortlist_that_the_ballots_do_not_give_is_named(document, check):
    with pytest.raises(CommandError, match="Place 2: the file says '1', but the ballots give '2'"):
        check(document | {"shortlist": ["0", "1"]})


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda file: file["ballots"][0]["neutrals"].append("9"), "'9', which is not listed"),
        (lambda file: file["ballots"][0]["rejects"].append("0"), "'0' more than once"),
        (lambda file: file["ballots"].append(file["ballots"][0]), "ballot 1 more than once"),
        (lambda file: file["proposals"].append(file["proposals"][0]), "proposal '0' more than once"),
        (lambda file: file["rules"].update(reject_cap=float("nan")), "rules.reject_cap"),
        (lambda file: file.pop("format"), "format: Field required"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(document, check, damage, cause):
    damage(document)
    with pytest.raises(CommandError, match=cause):
        check(document)


@pytest.mark.parametrize("content", [b"", b"[]", b"[" * 9999, b"PK\x03\x04\xff\xfe", b"id,title"], ids=len)
def test_another_kind_of_file_is_refused(check, content):
    with pytest.raises(CommandError, match="not a FairFeed ratings file"):
        check(content)


def test_an_oversize_file_is_refused(document, check, monkeypatch):
    monkeypatch.setattr(ratings_file, "MAX_BYTES", 100)
    with pytest.raises(CommandError, match="larger than 100 bytes"):
        check(document)
