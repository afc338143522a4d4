import csv
import io
import json
from urllib.parse import unquote

import openpyxl
import pytest
from django.core.management import CommandError
from pabutools.election import Cost_Sat
from pabutools.election.pabulib import parse_pabulib_from_string
from pabutools.rules import method_of_equal_shares

from fairfeed_web.imports import files
from fairfeed_web.results.exporting import FORMATS, export
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.withdrawal import withdraw
from tests import factories
from tests.results.voting import change, proposal, vote

AWKWARD = {
    "1,2": ('Trees; "many"\nVOTES\u2028of them', 100),
    "votes": ("Grüne Straße", None),
    "None": ("A bench", 300),
    '50%; "x"': ("A well", 0),
}


def text_of(round, format):
    content = export(result_of(round), format)
    if format == "xlsx":
        return str(list(openpyxl.load_workbook(io.BytesIO(content)).active.values))
    return content.decode()


@pytest.fixture
def awkward(db):
    round = factories.make_round(size=0, shortlist_size=2, title="A; town\nPROJECTS")
    for number, (title, cost) in AWKWARD.items():
        round.proposals.create(external_id=number, title=title, cost=cost)
    round.proposals.create(external_id="gone", title="Gone")
    vote(round, supports=["1,2", "votes", "gone"])
    vote(round, supports=["1,2", "votes"], rejects=["None"])
    vote(round, supports=["1,2", "None", '50%; "x"'])
    vote(round, neutrals=["None"])
    withdraw(proposal(round, "gone"), "Built already", by="clerk")
    return round


def test_json_has_the_promised_keys_best_first_and_warns_while_open(voted, run):
    out, err = run("export_results", "--round", "town", "--format", "json")
    document = json.loads(out)
    assert (document["verified"], document["citizens"]) == (False, 4)
    assert (
        document["proposals"][2].items()
        >= {
            **{"external_id": "1", "title": "Bike lane 1", "supports": 3, "neutrals": 0, "rejects": 1},
            **{"exposure": 4, "net": 2, "rank": 3, "shortlisted": False, "tie": ""},
        }.items()
    )
    assert [row["external_id"] for row in document["proposals"] if row["shortlisted"]] == ["0", "2"]
    assert "has not closed" in err


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_flags_guests_and_simulated_ratings_only_when_true(round, format):
    change(round, access="code")
    vote(round, supports="0", verified=True)
    clean = text_of(round, format)
    vote(round, supports="0", simulated=True)
    for notice in ["Identities were not verified.", "Some ratings are simulated."]:
        assert notice not in clean
        assert notice in text_of(round, format)


def test_spreadsheets_keep_accents_and_run_no_formula(closed):
    closed.proposals.filter(external_id="0").update(title="=1+1 Grün")
    content = export(result_of(closed), "csv")
    assert content.startswith(b"\xef\xbb\xbf")
    assert next(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))["title"] == "'=1+1 Grün"
    cell = openpyxl.load_workbook(io.BytesIO(export(result_of(closed), "xlsx")))["Results"]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1 Grün", "s")


def test_pabutools_runs_equal_shares_on_awkward_text(awkward, run):
    out, _ = run("export_results", "--round", "town", "--format", "pb", "--budget", "300")
    instance, profile = parse_pabulib_from_string(out.decode())
    costs = {unquote(project.name): project.cost for project in instance}
    assert costs == {"1,2": 100, "votes": 100, "None": 300, '50%; "x"': 1}
    assert sorted(map(len, profile)) == [2, 2, 3]
    assert (instance.budget_limit, instance.meta["num_votes"]) == (300, "3")
    winners = method_of_equal_shares(instance, profile, sat_class=Cost_Sat)
    assert {unquote(project.name) for project in winners if project.cost > 1} == {"1,2", "votes"}


def test_our_own_reader_imports_the_pabulib_file(awkward):
    file = files.read_proposals(export(result_of(awkward), "pb"), "town.pb")
    titles = {unquote(row.external_id): row.title for row in file.rows}
    assert titles == {number: " ".join(title.split()) for number, (title, _) in AWKWARD.items()}


def test_without_costs_or_budget_the_budget_buys_as_many_as_the_shortlist_holds(closed):
    instance, _ = parse_pabulib_from_string(text_of(closed, "pb"))
    assert (instance.budget_limit, {project.cost for project in instance}) == (2, {1})


@pytest.mark.parametrize("budget", ["lots", "0", "NaN", "1e99"])
def test_a_bad_budget_writes_nothing(closed, run, tmp_path, budget):
    with pytest.raises(CommandError, match="Budget: "):
        run("export_results", "--round=town", "--format=pb", "--budget", budget, "--output", tmp_path / "x")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", FORMATS)
def test_a_round_without_proposals_exports(db, format):
    assert export(result_of(factories.make_round(size=0)), format)


def test_ballots_do_not_show_who_came_first(db):
    exported = []
    for slug, order in [("one", "01234"), ("two", "31420")]:
        round = factories.make_round(slug, size=6)
        for number in order:
            vote(round, supports=[number, "5"] if slug == "one" else ["5", number])
        exported.append(
            (json.loads(text_of(round, "ratings"))["ballots"], text_of(round, "pb").split("VOTES")[1])
        )
    assert exported[0] == exported[1]
    assert set(exported[0][0][0]) == {"number", "supports", "neutrals", "rejects"}
