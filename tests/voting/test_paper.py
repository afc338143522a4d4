import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from fairfeed_web.citizens import privacy
from fairfeed_web.core.errors import Refusal
from fairfeed_web.imports.files import write_xlsx
from fairfeed_web.results import auditing
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.voting import _exporting as exporting
from fairfeed_web.voting import setting_up, tasks
from fairfeed_web.voting._paper import blanks, entering, reading
from fairfeed_web.voting._result import result_of
from fairfeed_web.voting.models import Ballot, PaperBatch, Vote
from tests.clients import Api, agree, form_values
from tests.voting import votes
from tests.voting.votes import revoke

IDS = {"1": 11, "2": 12, "A 3": 13}


@pytest.fixture
def announced(db):
    return votes.open_vote("code", announces_paper=True, most=2)


@pytest.mark.parametrize(
    "data",
    [
        b"projects\n1,2\nA 3",
        b'Code,Projects\n,"1, 2"\n,A 3',
        "station;projects\r\nSüd;1 2\r\n;\r\nSüd;A 3".encode("cp1252"),
        "1\t2\tA 3\nx\t1\t0\n\t\tX".encode("utf-16"),
        write_xlsx(["code", 1, 2, "A 3"], [[None, "x", 1, None], [None, None, 0, True]]),
    ],
    ids=range(5),
)
def test_choices_are_a_list_or_marks_in_any_kind_of_sheet(data):
    sheet = reading.read(data, IDS)
    assert ([row.chosen for row in sheet.rows], sheet.problems) == ([{11, 12}, {13}], {})


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "first row|empty"),
        (b"name\nAda", "first row"),
        (b"projects", "no ballots"),
        (b"1,1\nx,x", "two columns"),
        (b"%PDF-1.7", "not a spreadsheet"),
        (b"PK\x03\x04junk", "damaged"),
        (b'projects,code\n"1', "quotation mark"),
        (b"projects\n" + b"1\n" * 20_001, "more than 20,000"),
        (b"x" * (reading.MAX_BYTES + 1), "5 MB"),
    ],
    ids=range(9),
)
def test_an_unreadable_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(Refusal, match=cause):
        reading.read(data, IDS)


def test_every_bad_row_is_named_and_nothing_is_entered(announced):
    code, revoked = votes.new_code(announced), votes.new_code(announced)
    revoke(announced, 2)
    rows = [
        "code;projects;E",
        f"{code};A",
        f"{code};B",
        f"{revoked};A",
        "NOPE;A",
        ";F",
        ";A,B,C",
        ";;0",
        ";;?",
        ";A;;x",
    ]
    data = "\n".join(rows).encode()
    causes = [
        "another paper",
        "revoked",
        "not a voter code",
        "“F”",
        "at most 2",
        "at least 1",
        "“?”",
        "more cells",
    ]
    problems = entering.preview(announced, data).problems
    assert [cause in problems[row] for row, cause in enumerate(causes, 3)] == [True] * 8
    with pytest.raises(Refusal, match="Row 3"):
        entering.enter(announced, data, "A list", by="clerk")
    assert not Ballot.objects.exists()


def test_paper_yields_to_the_online_ballot_of_its_code_and_is_shown_apart(announced, client):
    before, after, erased, joined, _revoked, _unused = codes = [votes.new_code(announced) for _ in range(6)]
    votes.voter(announced, "A", before)
    privacy.erase(votes.voter(announced, "A", erased))
    votes.voter(announced, code=joined)
    data = "\n".join(["code,projects", *(f"{code},B" for code in codes), ",C"]).encode()
    entering.enter(announced, data, "We ticked names off the register.", by="clerk")
    votes.voter(announced, "A", after)
    assert "no longer count: 1." in revoke(announced, 5)
    votes.close(announced)
    entering.finish(announced, by="clerk")

    result = votes.seal(announced)
    assert (votes.votes(result), result.paper_votes) == ({"A": 3, "B": 2, "C": 1}, {"B": 2, "C": 1})
    assert result.turnout[:4] == (6, 3, 1, 4)
    assert not Ballot.objects.exclude(code=None).exists()
    page = client.get("/r/town/vote/").text
    assert "Online: 3. On paper: 3." in page
    assert "We ticked names off the register." in page
    assert exporting.export(result, "pb").count(b";paper\n") == 3
    privacy.purge(announced, by="clerk")
    assert auditing.audit(votes.fresh(announced)).differences == []


def test_a_clerk_previews_enters_undoes_and_seals_in_the_time_of_entry(announced, clerk, run):
    def upload(data):
        return clerk.post(url, {"file": SimpleUploadedFile("paper.csv", data)}, follow=True)

    url = tool_url("paper", announced)
    assert b"waits for its paper ballots" in run("close_vote", "--round", "town")[0]
    tasks.seal_closed_votes()
    assert Api(announced).get("vote/").status_code == 403
    with pytest.raises(CommandError, match="waiting for its paper"):
        run("export_vote", "--round", "town")

    assert "Row 2: “Z” is not the number" in upload(b"projects\nZ").text
    for data in (b"projects\nA\nA B", b"projects\nD"):
        sent = form_values(upload(data), "token")
        assert "Say how you kept" in clerk.post(url, sent).text
        for _ in range(2):
            clerk.post(url, sent | {"safeguard": "A list at the door"})
    assert "entered already" in upload(b"projects\nD").text
    agree(clerk, url, clerk.post(url, {"undo": PaperBatch.objects.last().pk}))
    agree(clerk, url, clerk.post(url, {"finish": ""}))
    tasks.seal_closed_votes()

    assert votes.votes(result_of(announced)) == {"A": 2, "B": 1}
    lines = [(line["kind"], line["count"]) for line in Api(announced).get("changes/").json()["results"][:5]]
    assert lines == [
        ("sealed", 2),
        ("paper_ended", 2),
        ("paper_undone", 1),
        ("paper_entered", 1),
        ("paper_entered", 2),
    ]
    with pytest.raises(Refusal, match="only while"):
        entering.undo(announced, PaperBatch.objects.get().pk, by="clerk")


def test_a_sheet_that_has_grown_is_entered_only_if_staff_vouch_for_its_rows(announced, clerk):
    def upload(data):
        return clerk.post(url, {"file": SimpleUploadedFile("paper.csv", data)})

    url, warning = tool_url("paper", announced), "seem to be entered already"
    entering.enter(announced, b"projects\nA B\nC", "A list", by="clerk")
    assert warning not in upload(b"projects\nC\nD\nC").text
    preview = upload(b"projects\nC\nD\nB A")
    assert warning in preview.text
    assert "D: Benches" in preview.text
    sent = form_values(preview, "token") | {"safeguard": "A list"}
    assert "repeats the rows" in clerk.post(url, sent).text
    assert Ballot.objects.count() == 2
    clerk.post(url, sent | {"are_new": "on"})
    assert Ballot.objects.count() == 5


def test_the_empty_sheet_has_titles_and_is_read_back(announced):
    book = openpyxl.load_workbook(io.BytesIO(blanks.sheet(Vote.objects.of(announced))))
    assert book.active["C1"].value == "B: Skate park"
    book.active["C2"] = "x"
    book.save(filled := io.BytesIO())
    [row] = entering.preview(announced, filled.getvalue()).rows
    assert list(row.chosen) == votes.ids(announced, "B")


def test_the_ballot_is_printed_in_the_rounds_language_before_the_vote_opens(clerk):
    round = votes.shortlisted(access="code", language="de")
    setting_up.set_up(round, by="clerk", most=2)
    page = clerk.get(tool_url("paper", round) + "?print").text
    assert [
        text for text in ("Skate park", "400\xa0€", "höchstens 2", "Zugangscode") if text not in page
    ] == []


def test_a_paper_voter_is_told_how_paper_stands_and_the_purge_waits_for_it(announced, client, clerk):
    code = votes.new_code(announced)
    entering.enter(announced, f"code,projects\n{code},A\n,B".encode(), "A list", by="clerk")
    votes.close(announced)
    assert 'name="sure"' not in clerk.get(tool_url("privacy", announced)).text
    assert "will say how many" in client.get("/r/town/ballot/").text
    entering.finish(announced, by="clerk")
    votes.seal(announced)
    assert 'name="sure"' in clerk.get(tool_url("privacy", announced)).text

    refused = client.post("/r/town/join/", {"code": code})
    assert "not used online" in refused.text
    for page in (refused, client.get("/r/town/ballot/"), client.get("/r/town/vote/receipt/")):
        assert "Paper ballots that were counted: 2." in page.text
    assert "How staff kept people from voting twice: <q" in client.get("/r/town/changes/").text


def test_unannounced_paper_freezes_the_rules_and_gets_no_time_of_entry(round):
    entering.enter(round, b"projects\nA", "A list", by="clerk")
    assert Vote.objects.of(round).is_frozen
    votes.close(round)
    with pytest.raises(Refusal, match="only while"):
        entering.enter(round, b"projects\nB", "A list", by="clerk")
