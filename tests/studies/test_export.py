import json
import re
import zipfile

import pandas as pd
import pytest
from django.core.management import CommandError, call_command

from fairfeed_web.citizens import codes, revoking
from fairfeed_web.citizens.models import VoterCode
from fairfeed_web.studies.models import Participant
from tests.factories import close
from tests.studies.scripts import take_part


@pytest.fixture
def export(round, study, capsys):
    for code in codes.issue(round, 4, by="clerk").codes:
        take_part(round, code=code)
    Participant.objects.update(panel_id="PANEL-7")

    def export(*arguments):
        call_command("export_study", "--round=town", *map(str, arguments))
        return capsys.readouterr().out

    return export


def test_the_tables_load_in_pandas_join_up_and_are_all_in_the_codebook(export, tmp_path):
    export("--format=csv", "--output", tmp_path / "study", "--free-text")
    frames = {path.stem: pd.read_csv(path) for path in (tmp_path / "study").iterdir()}
    described = frames.pop("codebook").groupby("table")["column"].apply(list).to_dict()
    assert described == {name: list(frame.columns) for name, frame in frames.items()}
    joined = (
        frames["ratings"].merge(frames["participants"], validate="many_to_one").merge(frames["proposals"])
    )
    assert joined.groupby("arm")["value"].sum().tolist() == [6, 6]
    assert frames["checks"].groupby("participant")["weight"].sum().tolist() == pytest.approx([24] * 4)
    assert frames["answers"]["point"].mean() == 4
    assert frames["answers"]["text"].dropna().str.startswith("'=").all()


def test_free_text_and_panel_ids_come_only_on_request(export):
    private = re.compile("granddaughter|neighbour|PANEL")
    assert not private.search(export())
    assert set(private.findall(export("--free-text"))) == {"granddaughter", "neighbour"}
    assert set(private.findall(export("--panel-ids"))) == {"PANEL"}


def test_nothing_points_to_a_voter_code(export):
    text = export("--free-text")
    data = json.loads(text)
    assert not any(digest in text for digest in VoterCode.objects.values_list("digest", flat=True))
    assert not re.search(r"\d{4}-\d\d-\d\d", text)
    for table in ("participants", "ratings", "signals", "checks", "answers"):
        names = [row["participant"] for row in data[table]]
        assert names == sorted(names)


def test_a_revoked_citizen_is_left_out(export, round):
    revoking.set_revoked(round, VoterCode.objects.filter(serial=1), True, label="it", by="clerk")
    data = json.loads(export())
    assert (len(data["participants"]), len(data["ratings"])) == (3, 9)


def test_a_purge_takes_the_words_and_leaves_the_numbers(export, round):
    before = export()
    close(round)
    call_command("purge_round", "--round=town")
    assert not re.search("granddaughter|neighbour|PANEL", export("--free-text", "--panel-ids"))
    assert export() == before


def test_csv_comes_as_one_table_or_an_archive(export, tmp_path):
    assert export("--format=csv", "--table=ratings").count("\n") == 13
    export("--format=csv", "--output", tmp_path / "study.zip")
    assert "codebook.csv" in zipfile.ZipFile(tmp_path / "study.zip").namelist()


def test_a_round_without_a_study_is_named(round):
    with pytest.raises(CommandError, match="has no study"):
        call_command("export_study", "--round=town")
