"""What people compare across pages, sheets and commands."""

import io
import re

import openpyxl
import pytest
from django.core.management import CommandError

from fairfeed_web.results import _figures, counting, exporting
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.withdrawal import withdraw
from tests.factories import close, make_round
from tests.results.voting import proposal, vote


def played(rule):
    round = make_round(size=5, shortlist_size=2, feed_rule="fairfeed_jury", shortlist_rule=rule)
    for supports in ("012", "01", "0", "3"):
        vote(round, supports=supports)
    close(round)
    return round


def council(round):
    return openpyxl.load_workbook(io.BytesIO(exporting.export(result_of(round), "xlsx"))).active


def ratings_file(round, folder):
    (path := folder / "ratings.json").write_bytes(exporting.export(result_of(round), "ratings"))
    return path


@pytest.mark.parametrize("rule", ["net", "adjusted", "estimated"])
def test_points_read_the_same_everywhere(db, admin_client, run, tmp_path, rule):
    round = played(rule)
    lines = run("recount", ratings_file(round, tmp_path))[0].decode().splitlines()[1:]
    counted = [line.split("\t")[1] for line in lines]
    cells = [row[6] for row in council(round).rows if isinstance(row[0].value, int)]
    assert [f"{cell.value:.{len(cell.number_format.partition('.')[2])}f}" for cell in cells] == counted
    assert len(counted) == 2
    assert re.findall(r"<strong>([\d.]+)<", admin_client.get(tool_url("results", round)).text)[:2] == counted
    assert re.findall(r"Points: ([\d.]+)", admin_client.get("/r/town/results/").text)[:2] == counted


def test_a_proposal_without_support_has_a_dash_and_no_range_is_empty(db, admin_client):
    page = admin_client.get(tool_url("results", played("estimated"))).text
    last = re.findall(r"<tr>.*?</tr>", page[page.index('class="ranking"') :], re.S)[-1]
    assert "Nobody supported it" in last
    assert not re.search("<strong>|too close", last)
    assert not re.search(r"between (\S+) and \1<", page)
    assert page.index("Page for the council") < page.index('class="ranking"') < page.index("Pabulib")


def test_the_sheet_explains_a_close_call(db):
    text = str(list(council(played("estimated")).values))
    assert "(Too close to call)" in text
    assert "another could have won its place" in text


@pytest.mark.parametrize(("size", "marked"), [(1, "ab"), (2, ""), (3, "cd"), (4, "")])
def test_only_a_tie_across_the_edge_of_the_shortlist_is_marked(size, marked):
    entries = [counting.Entry(name, name, n, 0, 0) for name, n in zip("abcde", (3, 3, 2, 2, 1), strict=True)]
    ranking = counting.rank(entries, size=size, cap=0.5, seed=7)
    assert _figures.deciding_ties(ranking) == dict.fromkeys(marked, "lot")


def test_two_winners_in_a_tie_are_not_marked_and_the_page_prints_its_seal(db, client):
    vote(round := make_round(size=3, shortlist_size=2), supports="01")
    close(round)
    page = client.get("/r/town/results/").text
    assert "Tie, decided" not in page
    assert re.search(f'class="on-paper">Version 1.*{round.seals.get().sha256}', page)


def test_a_rival_gets_a_sentence_of_its_own(db, client):
    vote(round := make_round(size=2, shortlist_size=1), supports="0")
    close(round)
    said = "Nobody saw it. The last proposal on the shortlist was supported by 1 of the 1 who saw it."
    assert said in client.get(f"/r/town/p/{proposal(round, '1').pk}/").text


def test_an_earlier_sha256_is_not_called_a_miscount(closed, run, tmp_path):
    first = result_of(closed).seal.sha256
    withdraw(proposal(closed, "0"), "Built already", by="clerk")
    with pytest.raises(CommandError, match=r"version 2 .*\nA correction may have replaced") as refused:
        run("recount", ratings_file(closed, tmp_path), "--seal", first)
    assert "does not agree" not in str(refused.value)
