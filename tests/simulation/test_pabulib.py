import pytest

from simulation.elections import pabulib
from simulation.elections.pabulib import read_election
from simulation.scenario import ScenarioError
from tests.simulation.elections import ELECTION


@pytest.mark.parametrize(
    "content",
    [
        ELECTION.encode(),
        ELECTION.encode("utf-8-sig"),
        ELECTION.encode("utf-16"),
        ELECTION.replace("\n", ";;\r\n").encode("cp1252"),
        ELECTION.replace(";", "\t").encode(),
        ELECTION.replace("a;1,2", "\na; 1, 2,2 ").encode(),
    ],
)
def test_ballots_and_categories_are_read_however_the_file_was_saved(content):
    election = read_election(content)
    assert election.approved.sum(axis=0).tolist() == [5, 4, 2, 1]
    assert election.categories.tolist() == [[0, -1], [0, 1], [1, -1], [-1, -1]]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (ELECTION.replace("approval", "ordinal"), "vote_type is 'ordinal'"),
        (ELECTION.replace("vote_type;approval", ""), "has no vote_type"),
        (ELECTION.split("a;1")[0], "It has no votes"),
        (ELECTION.split("VOTES")[0], "No line reads VOTES"),
        (ELECTION.split("a;1")[0] + "a;1\nb;2", "nothing to find"),
        (ELECTION.replace("d;2", "d;9"), "Line 16 votes for '9'"),
        (ELECTION.replace("d;2", "d;2;3"), "Line 16 has more cells"),
        (ELECTION.replace("4;400", "3;400"), "Line 10 needs a project_id of its own"),
        (ELECTION.replace(";vote\n", ";choice\n"), "no column named vote"),
        (ELECTION.replace("green,culture", ",".join(map(str, range(21)))), "20 on one project"),
        (ELECTION + ELECTION, "second META"),
        (ELECTION + 'g;"1', "Line 19 is not readable"),
        ("", "No line reads META"),
    ],
    ids=range(13),
)
def test_a_file_that_cannot_be_replayed_says_why(text, reason):
    with pytest.raises(ScenarioError, match=reason):
        read_election(text.encode())


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_LINES", "MAX_CELLS", "MAX_PROPOSALS"])
def test_a_file_too_large_is_told_the_limit(monkeypatch, limit):
    monkeypatch.setattr(pabulib, limit, 3)
    with pytest.raises(ScenarioError, match=r"limit (of|is) 3\b"):
        read_election.__wrapped__(ELECTION.encode())


def test_missing_and_empty_ballots_are_noted():
    election = read_election(ELECTION.replace("d;2\n", "").replace("c;1,4", "c;").encode())
    assert election.voters == 4
    assert election.notes[:2] == (
        "The file has 5 ballots, but its num_votes is '6'.",
        "Empty ballots are left out: 1.",
    )
