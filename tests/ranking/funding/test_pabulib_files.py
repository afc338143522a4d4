from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest
from pabulib.checker import Checker

from ranking.funding import Election, InvalidElection, Rule, count, pabulib
from tests.factories import shared_file
from tests.ranking.funding.elections import election, random_election

FILE = """META
key;value
num_projects;3
num_votes;3
budget;100
vote_type;approval
rule;greedy
PROJECTS
project_id;cost;votes;selected;name
a;60;3;1;Trees
b;50;2;0;Pool
c;40;1;1;Ławki
VOTES
voter_id;vote
1;a,b,c
2;a,b
3;a
"""
META = {
    "description": "Town budget",
    "country": "Poland",
    "unit": "Town",
    "instance": 2026,
    "date_begin": "01.03.2026",
    "date_end": "20.03.2026",
    "currency": "PLN",
    "min_length": 2,
    "max_length": 50,
}


def read(old="", new=""):
    assert old in FILE
    return pabulib.read(FILE.replace(old, new).encode())


def write(election, outcome, **options):
    receipts = [f"R{number}" for number in range(len(election.ballots))]
    return pabulib.write(
        election, outcome, **{"meta": META, "projects": {}, "voter_ids": receipts, **options}
    )


def errors(content):
    [report] = (
        file["results"] for file in Checker().process_files([content.decode()]).values() if "results" in file
    )
    return report["errors"]


def recount(content):
    found = pabulib.read(content)
    return count(found.election, found.rule, comparison=found.comparison)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_file_saved_on_windows_is_the_same_election(encoding):
    found = pabulib.read(FILE.replace("\n", "\r\n").encode(encoding))
    assert found.election == election(100, {"a": 60, "b": 50, "c": 40}, "abc ab a")
    assert (found.rule, found.winners, found.notes) == (Rule.GREEDY, {"a", "c"}, [])


@pytest.mark.parametrize("budget", ["100.5", "100,50", "1.005e2"])
def test_decimals_are_read_exactly(budget):
    assert read("budget;100", f"budget;{budget}").election.budget == Decimal("100.5")


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("3;a\n", "3;a, a,\n", "more than once"),
        ("2;a,b\n", "2;\n", "Empty ballots"),
        ("a;60;3", "a;60;30", "votes column differs for: 'a'"),
        ("num_votes;3", "num_votes;4", "num_votes is 4"),
        ("num_projects;3", "num_projects;4", "num_projects is 4"),
        ("b;50;2;0", "b;50;2;2", "outside the rule"),
        ("b;50", "b;999999999", "Withdrawn"),
        ("approval", "choose-1", "choose-1"),
        ("rule;", "max_length;1\nrule;", "max_length of 1, which count: 2"),
        ("rule;", "budget_per_category;50,50\nrule;", "ignores budget_per_category"),
    ],
)
def test_an_oddity_is_noted_and_counted(old, new, note):
    found = read(old, new)
    assert note in " ".join(found.notes)
    assert set(count(found.election, found.rule).funded) == found.winners == {"a", "c"}


def test_a_withdrawn_project_does_not_stop_the_count():
    assert count(read("b;50", "b;999999999").election, Rule.GREEDY_NO_SKIP).funded == ("a", "c")


def test_a_semicolon_in_the_last_text_does_no_harm():
    assert read("Pool", "Pool; heated").election == read().election


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("approval", "cumulative", "vote_type is 'cumulative'"),
        ("vote_type;approval\n", "", "no vote_type"),
        ("VOTES\n", "", "VOTES section is missing"),
        ("budget;100\n", "", "budget is missing"),
        ("budget;100\n", "budget;100\nbudget;5\n", "gives budget on line"),
        ("budget;100", "budget;100,000", "two ways"),
        ("b;50", "b;-50", "Line 11: the cost of project 'b' is '-50'"),
        ("b;50", "b;NaN", "Line 11: the cost"),
        ("b;50", "b;1e99", "at most 15 digits"),
        ("b;50", "a;50", "Line 11 repeats the project_id 'a'"),
        ("2;0;Pool", "2;yes;Pool", "Line 11: selected is 'yes'"),
        (";cost;", ";price;", "column named cost"),
        ("Pool", '"Pool', "Line 11 is not readable"),
        ("Pool", "Po\0ol", "NUL"),
        ("2;a,b", "2;a,z", "Line 16 votes for 'z'"),
        ("2;a,b", "2;a;b", "Line 16 has more cells"),
        ("3;a\n", "3", "Line 17 ends before its vote"),
        ("3;a\n", "", "2 ballots, but num_votes is 3"),
        ("3;a\n", "2;a\n", "voter_id '2' has more than one ballot"),
        ("vote\n1;a,b,c", "vote;weight\n1;a,b,c;2", "Line 15 has a weight"),
        ("greedy", "greedy-threshold", "no min_project_score_threshold"),
        ("rule;", "min_project_score_threshold;few\nrule;", "'few', and must be a whole number"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(old, new, message):
    with pytest.raises(InvalidElection, match=message):
        read(old, new)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_LINES", "MAX_PROJECTS"])
def test_a_file_has_limits(monkeypatch, limit):
    monkeypatch.setattr(f"ranking.funding.pabulib._reading.{limit}", 2)
    with pytest.raises(InvalidElection, match="limit of 2"):
        read()


@pytest.mark.parametrize("rule", Rule)
def test_what_we_write_passes_the_checker_and_counts_to_the_same_outcome(rule):
    declared = Counter()
    for seed in range(60):
        election = random_election(seed, cents=seed % 2)
        election = replace(election, threshold=seed % 5 // 2, voters=len(election.ballots) + seed % 3)
        if seed % 10 == 0:
            election = replace(election, budget=1000)
        outcome = count(election, rule, comparison=seed % 4 == 0)
        content = write(election, outcome)
        assert not errors(content), seed
        assert recount(content) == outcome, seed
        declared[pabulib.read(content).meta["rule"]] += 1
    assert declared["unknown"] < 30


def test_a_real_election_keeps_pabulibs_name_for_its_rule():
    found = pabulib.read(shared_file("pabulib/Netherlands_Assen_2024.pb").read_bytes())
    content = write(found.election, count(found.election, found.rule), projects=found.projects)
    assert pabulib.read(content).meta["rule"] == "equalshares/add1"
    assert pabulib.read(content).winners == found.winners


def test_a_vote_without_ballots_can_be_written():
    empty = Election({"a": 60, "b": 50}, [], 100)
    content = write(empty, outcome := count(empty, Rule.EQUAL_SHARES))
    assert not errors(content)
    assert recount(content) == outcome


def test_awkward_ids_and_texts_stay_what_they_are():
    ids = ["a,b", "VOTES", '5% "x";', "=1"]
    awkward = Election(dict.fromkeys(ids, Decimal("1.125")), [ids, ids], 3, seed=7)
    content = write(
        awkward,
        outcome := count(awkward, Rule.GREEDY),
        projects={"a,b": {"name": "=SUM(A1)\nVOTES\n\0\ud800", "district": "North"}},
        comments=["#9: Counted by FairFeed with rule=greedy, threshold=9, voters=9, seed=9."],
    )
    assert not errors(content)
    assert recount(content) == outcome
    assert pabulib.read(content).projects["a,b"]["name"] == "'=SUM(A1) VOTES ?"


def test_the_file_does_not_show_in_which_order_people_voted():
    vote = election(100, {"a": 60, "b": 50}, "ba a")
    content = write(
        vote, count(vote, Rule.GREEDY), voter_ids=["Z", "A"], voting_methods=["internet", "paper"]
    )
    assert content.endswith(b"A;a;paper\nZ;a,b;internet\n")
