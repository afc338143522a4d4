import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from fairfeed_web.feed import ratings
from fairfeed_web.imports import exporting, files, importing
from fairfeed_web.rounds.models import Proposal, Round
from tests.factories import close, import_csv, make_round, shared_file

CSV = """id,title,description,topics,cost,submitted
007,=1+1 Bänke,"Two\nlines","Parks|Sport, play",1200.50,2026-05-03
8,B,,,,"""


@pytest.fixture
def run_import(db, tmp_path):
    def run(text, *options):
        (tmp_path / "p.csv").write_text(text)
        call_command("import_proposals", tmp_path / "p.csv", "--round", "town", *options)

    return run


def test_a_new_round_is_a_guest_fairfeed_draft_unless_told_otherwise(run_import):
    run_import(CSV)
    round = Round.objects.get()
    assert (round.access, round.feed_rule, round.phase, round.is_sample) == (
        "guest",
        "fairfeed",
        "draft",
        False,
    )
    run_import(CSV, "--open", "--feed", "random")
    round.refresh_from_db()
    assert (round.feed_rule, round.phase) == ("random", "open")


def test_importing_again_updates_and_keeps_ratings_and_missing_columns(round, citizen, ids):
    ratings.rate(citizen, ids[0], 1)
    outcome = import_csv(round, "id,title\n0,Better title\n1,Bike lane 1\nnew,New")
    assert str(outcome) == "1 added, 1 updated, 1 unchanged, 22 not in the file and kept"
    proposal = round.proposals.get(pk=ids[0])
    assert (proposal.title, proposal.topics.get().name, proposal.ratings.count()) == (
        "Better title",
        "Green",
        1,
    )


def test_a_row_without_an_id_is_recognised_after_its_description_changed(db):
    round = make_round(size=0)
    import_csv(round, "title,description\nBenches,Tree of them\nTrees,Ten")
    assert import_csv(round, "title,description\nBenches,Three of them\nTrees,Ten").updated == 1
    assert round.proposals.count() == 2


def test_a_dry_run_stores_nothing(run_import, capsys):
    run_import(CSV, "--dry-run")
    assert "2 added" in capsys.readouterr().out
    assert not Round.objects.exists()


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("id,title,submitted\n1,A,03/04/2026", [], "ambiguous"),
        (CSV, ["--round", "no spaces"], "slug"),
        (CSV, ["--language", "klingon"], "language"),
        (CSV, ["--column", "title=Nope"], "Nope"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(run_import, text, options, cause):
    with pytest.raises(CommandError, match=cause):
        run_import(text, *options)
    assert not Round.objects.exists()


def test_frozen_rules_and_closed_rounds_are_respected(run_import, round, citizen, ids):
    ratings.rate(citizen, ids[0], 1)
    with pytest.raises(CommandError, match="frozen: feed_rule"):
        run_import(CSV, "--feed", "newest")
    close(round)
    with pytest.raises(CommandError, match="has closed"):
        run_import(CSV)
    assert round.proposals.count() == 24


def test_the_json_export_has_the_documented_shape(run_import, tmp_path):
    run_import(CSV)
    call_command("export_proposals", "--round", "town", "--format", "json", "--output", tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_bytes())[0] == {
        "external_id": "007",
        "title": "=1+1 Bänke",
        "description": "Two\nlines",
        "topics": ["Parks", "Sport, play"],
        "cost": 1200.5,
        "district": "",
        "submitted": "2026-05-03T00:00:00+00:00",
        "eligible": True,
        "link": "",
        "latitude": None,
        "longitude": None,
    }


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_exported_spreadsheet_imports_unchanged(db, format):
    round = make_round(size=0, time_zone="Europe/Berlin")
    import_csv(round, CSV)
    file = files.read_proposals(exporting.export_proposals(round, format), f"out.{format}")
    assert importing.import_proposals(round, file).unchanged == 2
    assert round.proposals.get(external_id="007").cost == Decimal("1200.50")


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("tables/nyc_2012_2017_projects.csv", 1491),
        ("tables/stuttgart_2023_titles.csv", 1693),
        ("pabulib/Poland_Warszawa_2020_Wawer.pb", 137),
        ("awkward/decidim_proposals.csv", 3),
    ],
)
def test_a_real_file_imports_whole_twice(db, capsys, name, count):
    for _ in range(2):
        call_command("import_proposals", shared_file(name), "--round", "real")
    assert f"0 added, 0 updated, {count} unchanged." in capsys.readouterr().out
    assert Proposal.objects.count() == count


def test_a_file_whose_name_is_not_utf8_is_imported(db, tmp_path):
    path = tmp_path / "Vorschl\udce4ge.csv"
    path.write_text(CSV)
    call_command("import_proposals", path, "--round", "town")
    assert Proposal.objects.count() == 2
