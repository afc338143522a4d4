import io
import json

import openpyxl
import pytest
from django.core.management import CommandError
from pabulib.checker import Checker

from fairfeed_web.core.errors import Refusal
from fairfeed_web.rounds import withdrawal
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.voting import _exporting as exporting
from fairfeed_web.voting import delivering, setting_up
from fairfeed_web.voting.fates import fates_of
from fairfeed_web.voting.models import Ballot, Update
from tests.clients import Api, agree
from tests.results.voting import proposal
from tests.voting import votes

pytestmark = pytest.mark.django_db
RESULT = "/r/town/vote/"


def reasons(result):
    return {project["external_id"]: project["why"] for project in exporting.document(result)["projects"]}


def test_the_api_and_the_command_give_the_same_result(round, run):
    votes.cast_an_upset(round)
    with pytest.raises(CommandError, match="has not closed"):
        run("export_vote", "--round", "town")
    votes.close(round)
    found = json.loads(run("export_vote", "--round", "town")[0])
    assert found == Api(round).get("vote/").json()
    assert [found[name] for name in ("verified", "simulated", "rule", "budget", "spent", "ballots")] == [
        False, False, "equal-shares", 1000, 1000, 11,
    ]  # fmt: skip
    assert [(each["external_id"], each["votes"], each["funded"]) for each in found["projects"]] == [
        ("A", 7, True), ("B", 6, False), ("D", 4, True), ("C", 4, True), ("E", 0, False),
    ]  # fmt: skip


def test_equal_shares_says_in_a_sentence_and_a_picture_how_more_votes_lost(round, client):
    votes.cast_an_upset(round)
    client.post("/r/town/ballot/", {"chosen": votes.ids(round, "ABE")})
    why = reasons(votes.seal(round))
    assert "on other projects that they chose" in why["B"]
    assert "“Orchard” won with fewer votes" in why["B"]
    page = client.get(RESULT).text
    assert "How can a project with more votes lose?" in page
    assert "too little, so it lost" in page
    assert "<strong>1 of your 3</strong>" in page
    assert "won with fewer votes" in client.get(proposal(round, "B").get_absolute_url()).text


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({"rule": "greedy"}, {"C": "€0 was left, and it costs €300", "E": "Nobody", "B": "€400 was left"}),
        (
            {"rule": "greedy", "budget": 700},
            {"B": "“Benches” won with fewer votes, because its cost of €100"},
        ),
        ({"rule": "greedy-no-skip", "budget": 700}, {"D": "when “Skate park” did not fit"}),
        (
            {"rule": "greedy", "budget": 1300},
            {"C": "“Benches” was level with it, and came first because it costs less"},
        ),
        ({"threshold": 5}, {"C": "fewer votes than the 5"}),
    ],
)
def test_each_project_says_why(rules, expected):
    votes.cast_an_upset(round := votes.open_vote(**rules))
    why = reasons(votes.seal(round))
    assert {number: text for number, text in expected.items() if text not in why[number]} == {}


@pytest.mark.parametrize(
    "rules",
    [{}, {"comparison": True}, {"rule": "greedy", "most": 2}, {"rule": "greedy-no-skip", "threshold": 5}],
)
def test_the_ballots_pass_the_checker_and_give_the_same_winners(run, tmp_path, rules):
    rows = votes.PROPOSALS.replace("Orchard", '"=Orchard; ""old"""').replace("\nD,", "\nD 1,")
    round = votes.shortlisted(rows, ["A", "B", "C", "D 1", "E"], time_zone="Europe/Warsaw")
    setting_up.open_vote(round, by="clerk", **rules)
    for numbers in ["AB"] * 6 + ["A", "E"] + [["C", "D 1"]] * 4:
        votes.voter(round, numbers)
    withdrawal.withdraw(proposal(round, "E"), "Painted already", by="clerk")
    result, file = votes.seal(round), tmp_path / "vote.pb"
    run("export_vote", "--round", "town", "--format", "pb", "--output", file)

    text = file.read_text()
    [report] = (each["results"] for each in Checker().process_files([text]).values() if "results" in each)
    assert report == "File looks correct!" or not report["errors"]
    assert json.loads(run("count_votes", file, "--json")[0])["funded"] == list(result.outcome.funded)
    assert ("country;Poland" in text, "voters=12, seed=7" in text, "Mural" in text) == (True, True, False)
    assert "'=Orchard" in text
    receipts = [line.partition(";")[0] for line in text.partition("voter_id;vote\n")[2].splitlines()]
    assert receipts == sorted(receipts)
    assert len(set(receipts) & set(Ballot.objects.values_list("pk", flat=True))) == 11


def test_a_receipt_shows_choices_only_once_staff_have_been_warned_and_published(round, client, clerk):
    votes.voter(round, "C")
    votes.seal(round)
    typed = {"receipt": Ballot.objects.get().receipt.lower().replace("-", " ")}
    assert "This vote was counted" in (page := client.post(RESULT + "receipt/", typed).text)
    assert "Orchard" not in page
    assert client.get(RESULT + "pb/").status_code == 404
    for junk in ("AAAA-AAAA-AAAA", "\0", "", "x" * 1000):
        assert "No counted vote" in client.post(RESULT + "receipt/", {"receipt": junk}).text

    question = clerk.post(url := tool_url("vote", round), {"publish": "yes"})
    assert "prove her choices" in question.text
    agree(clerk, url, question)
    assert "Orchard" in client.post(RESULT + "receipt/", typed).text
    assert client.get(RESULT + "pb/").status_code == 200


def test_a_vote_without_ballots_has_a_result_and_files(round, client):
    result = votes.seal(round)
    assert "No project was funded" in client.get(RESULT).text
    assert all(exporting.export(result, format) for format in exporting.FORMATS)


def test_the_workbook_opens_on_a_page_for_the_council(round, clerk):
    votes.cast_an_upset(round)
    result = votes.seal(round)
    book = openpyxl.load_workbook(io.BytesIO(clerk.post(tool_url("vote", round), {"format": "xlsx"}).content))
    assert list(book.worksheets[0].values)[1][:5] == ("A", "Swimming pool", 600, 7, True)
    rows = [row[:6] for row in book.active.values]
    assert (1, "A", "Swimming pool", "North", 600, 7) in rows
    assert (None, None, "South", None, 400, 2) in rows
    assert result.vote.seal.sha256 in str(rows)
    assert "won with fewer votes" in str(rows)


def test_the_result_takes_the_same_few_queries_for_any_number_of_projects(
    round, client, django_assert_max_num_queries
):
    votes.cast_an_upset(round)
    votes.seal(round)
    with django_assert_max_num_queries(7):
        assert client.get(RESULT).status_code == 200


def test_staff_tell_in_public_how_far_a_winner_has_come(round, client, clerk):
    votes.cast_an_upset(round)
    votes.seal(round)
    url, pool = tool_url("winners", round), proposal(round, "A")
    assert "why the project is dropped" in clerk.post(url, {"project": pool.pk, "status": "dropped"}).text
    for _ in range(2):
        clerk.post(url, {"project": pool.pk, "status": "under_way", "note": "Digging <began>"})
    for page in (RESULT, pool.get_absolute_url()):
        assert "Digging &lt;began&gt;" in client.get(page).text
    assert "Planned → Under way" in client.get("/r/town/changes/").text
    agree(clerk, url, clerk.post(url, {"remove": Update.objects.get().pk}))
    assert "Digging" not in client.get(RESULT).text
    with pytest.raises(Refusal, match="has won"):
        delivering.report(round, proposal(round, "B").pk, "done", by="clerk")


def test_news_of_several_winners_is_published_together_or_shown_again(round, clerk):
    votes.cast_an_upset(round)
    votes.seal(round)
    url = tool_url("winners", round)
    sent = {"project": votes.ids(round, "ACD"), "status": ["", "dropped", ""], "note": ["Digging", "", ""]}
    refused = clerk.post(url, sent).text
    assert ("Project C: Say in a note" in refused, 'value="Digging"' in refused) == (True, True)
    assert not Update.objects.exists()
    clerk.post(url, sent | {"status": ["", "done", ""]})
    assert set(Update.objects.values_list("status", "note")) == {("planned", "Digging"), ("done", "")}


def test_a_fate_tells_of_funding_only_once_sealed(django_assert_num_queries):
    def labels():
        with django_assert_num_queries(1):
            fates = fates_of(round, ids)
        return [fates[pk].label if pk in fates else None for pk in ids]

    ids = votes.ids(round := votes.shortlisted(), "ABEF")
    setting_up.set_up(round, by="clerk")
    assert labels() == [None] * 4
    setting_up.open_vote(round, by="clerk")
    votes.cast_an_upset(round)
    withdrawal.withdraw(proposal(round, "E"), "Painted already", by="clerk")
    votes.close(round)
    assert labels() == ["In the final vote", "In the final vote", "Withdrawn from the final vote", None]
    votes.seal(round)
    assert labels() == ["Funded: Planned", "Not funded", "Withdrawn from the final vote", None]
