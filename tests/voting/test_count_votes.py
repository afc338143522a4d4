"""No test here has the database, so any query would fail."""

import json

import pytest
from django.core.management import CommandError, call_command

from tests.factories import shared_file

FILE = """META
key;value
budget;100.50
vote_type;approval
rule;greedy
PROJECTS
project_id;cost;name;selected
a;60.25;Trees\x1b[2J;1
b;50;Pool;0
c;40;Benches;1
VOTES
voter_id;vote
1;a,b,c
2;a,b
3;a
"""


@pytest.fixture
def run(tmp_path, capsys):
    def run(*options, text=FILE):
        (path := tmp_path / "town.pb").write_text(text)
        call_command("count_votes", path, *options)
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("name", "rule", "winners"),
    [
        ("Poland_Wieliczka_2023_Green_Budget", "equal-shares", 30),
        ("Netherlands_Assen_2024", "equal-shares", 9),
        ("Poland_Gdynia_2020_Chylonia__small", "greedy-no-skip", 6),
        ("Poland_Lodz_2020_Andrzejow", "greedy", 5),
        ("Poland_Warszawa_2017_Rakowiec", "greedy", 12),
        ("Poland_Warszawa_2020_Wawer", "greedy", 16),
    ],
)
def test_it_finds_the_official_winners(name, rule, winners, capsys):
    call_command("count_votes", shared_file(f"pabulib/{name}.pb"), "--json")
    out, err = capsys.readouterr()
    assert (json.loads(out)["rule"], len(json.loads(out)["funded"])) == (rule, winners)
    assert "These are the winners that the file names." in err


def test_the_json_has_the_rule_the_money_and_the_winners(run):
    assert json.loads(run("--json")) == {
        "rule": "greedy",
        "budget": 100.5,
        "spent": 100.25,
        "funded": ["a", "c"],
    }


def test_the_table_says_why_and_cannot_steer_the_terminal(run):
    out = run()
    assert "2 of 3 projects are funded, for 100.25 of 100.50" in out
    assert "only 40.25 was left" in out
    assert "\x1b" not in out


def test_other_winners_in_the_file_are_named_after_the_result(run, capsys):
    with pytest.raises(CommandError, match=r"Only in the file: b\. Only in this count: c\.") as error:
        run("--json", text=FILE.replace("Pool;0", "Pool;1").replace("Benches;1", "Benches;0"))
    assert error.value.returncode == 1
    assert json.loads(capsys.readouterr().out)["funded"] == ["a", "c"]


def test_another_rule_may_give_other_winners(run):
    assert json.loads(run("--json", "--rule", "greedy-no-skip"))["funded"] == ["a"]


@pytest.mark.parametrize("rule", ["greedy-exclusive", "greedy-custom", "equalshares", "unknown", ""])
def test_a_rule_that_we_cannot_count_is_named_and_can_be_replaced(run, rule):
    text = FILE.replace("greedy", rule)
    with pytest.raises(CommandError, match=f"{rule or 'names no rule'}.* --rule"):
        run(text=text)
    assert "By equal-shares" in run("--rule", "equal-shares", text=text)


def test_another_kind_of_ballot_is_named():
    with pytest.raises(CommandError, match=r"Swoszowice\.pb: Its vote_type is 'ordinal'"):
        call_command("count_votes", shared_file("pabulib/Poland_Krakow_2018_Swoszowice.pb"))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CommandError, match=r"Cannot read .*none\.pb: No such file"):
        call_command("count_votes", tmp_path / "none.pb")
