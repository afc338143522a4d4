"""Lists that are not one plain table: grouped, split, translated, merged, or counted in thousands."""

import io
import json

import openpyxl
import pytest

from fairfeed_web.imports.files import read_proposals

TITLES = ["Benches by the pond", "A safer crossing", "Trees for the square"]
FIRST, SECOND, THIRD = IDEAS = [{"id": n, "title": title} for n, title in enumerate(TITLES, 1)]
ROWS = [[idea["id"], idea["title"]] for idea in IDEAS]
PEOPLE = [{"id": n, "name": f"Resident {n}", "description": "Lives here"} for n in range(9)]


def read(content):
    return read_proposals((content if isinstance(content, str) else json.dumps(content)).encode(), "list")


def column(file, name):
    return [getattr(row, name) for row in file.rows]


@pytest.mark.parametrize(
    "document",
    [
        {"North": [FIRST, SECOND], "South": [THIRD]},
        {
            "districts": [
                {"name": "North", "projects": [FIRST]},
                {"name": "South", "projects": [SECOND, THIRD]},
            ]
        },
        {"users": PEOPLE, "ideas": IDEAS},
        {"data": IDEAS, "categories": [{"id": 7, "title": "Parks"}]},
        {"fields": [{"id": "_id", "type": "int"}, {"id": "title", "type": "text"}], "records": ROWS},
        {"meta": {"view": {"columns": [{"id": 5, "name": "No"}, {"id": 6, "name": "Title"}]}}, "data": ROWS},
        [{"title": {"translations": [{"locale": "en", "text": title}]}} for title in TITLES],
        [{"title_multiloc": {code: title}} for code, title in zip(["en", "en", "fr"], TITLES, strict=True)],
        [idea | {"items": [{"id": 9, "title": "Timber", "cost": 5, "description": "Oak"}]} for idea in IDEAS],
    ],
    ids=["siblings", "groups", "users", "topics", "ckan", "socrata", "graphql", "multiloc", "line items"],
)
def test_every_proposal_of_a_json_document_is_found_and_nothing_else(document):
    assert column(read(document), "title") == TITLES


def test_a_group_gives_its_district_and_a_list_its_verdict_and_an_unread_list_is_named():
    assert column(read({"wards": [{"name": "North", "ideas": IDEAS}]}), "district") == ["North"] * 3
    assert column(read({"accepted": [FIRST, SECOND], "rejected": [THIRD]}), "eligible") == [True, True, False]
    untitled_first = {"wards": [{"name": "North", "ideas": [{"id": 9}, *IDEAS]}]}
    assert column(read(untitled_first), "title") == TITLES
    assert "not read: “archive”" in read({"proposals": [FIRST], "archive": [SECOND]}).warnings[0]


@pytest.mark.parametrize(
    ("header", "cost", "currency"),
    [
        ("Kosten in TEUR", 2500, "EUR"),
        ("Montant (k€)", 2500, "EUR"),
        ("Koszt (tys. zł)", 2500, "PLN"),
        ("Cost (£000)", 2500, "GBP"),
        ("Kosten in Mio. €", 2_500_000, "EUR"),
        ("Cost in EUR", 2.5, "EUR"),
        ("Budget €", 2.5, "EUR"),
    ],
)
def test_a_unit_in_the_header_counts(header, cost, currency):
    file = read(f"title;{header}\nBenches;2,5\nTrees;3 Mio")
    assert (column(file, "cost"), file.currency) == ([cost, 3_000_000], currency)


def test_a_form_gives_the_idea_and_not_its_author():
    lines = (
        f"Resident {'ABC'[n]},{title},It would help many people near house {'ABC'[n]}."
        for n, title in enumerate(TITLES)
    )
    file = read("\n".join(["Name,What is your idea?,Could you tell us more?", *lines]))
    assert (column(file, "title"), file.unused) == (TITLES, ["Name"])


def test_another_language_or_a_summary_stands_in_for_an_empty_text():
    file = read("title_fr,title_nl,description,summary\nDes bancs,,Long,Short\n,Bomen,,Short")
    assert column(file, "title") == ["Des bancs", "Bomen"]
    assert column(file, "description") == ["Short\n\nLong", "Short"]


def test_verdicts_are_known_under_any_header():
    assert column(read("Titolo,Esito\nPanchine,Ammesso\nOrto,Non ammesso"), "eligible") == [True, False]


def test_a_merged_district_counts_for_each_row_and_subtotals_for_none():
    book = openpyxl.Workbook()
    for row in (
        ["No", "Title", "District", "Cost"],
        [1, TITLES[0], "North", 10],
        [2, TITLES[1], None, None],
        [None, "Subtotal North", None, 10],
        [3, TITLES[2], None, 5],
        [None, "Total city", None, 15],
    ):
        book.active.append(row)
    for cells in ("C2:C3", "D2:D3"):
        book.active.merge_cells(cells)
    book.save(saved := io.BytesIO())
    file = read_proposals(saved.getvalue(), "list.xlsx")
    assert (column(file, "district"), column(file, "cost")) == (["North", "North", ""], [10, None, 5])


@pytest.mark.parametrize(
    "cells",
    ["Budget year,1999,2000", "Budget round,2024,2025", "Cost centre,4.100,4.200", "Kostenstelle,41,42"],
)
def test_a_year_or_an_account_is_no_cost(cells):
    file = read("title,{}\nBenches,{}\nTrees,{}".format(*cells.split(",")))
    assert column(file, "cost") == [None, None]
