from decimal import Decimal

import pytest

from fairfeed_web.imports.files import FileRefused, read_proposals


def column(field, *cells, header=None, **options):
    lines = [f"title\t{header or field}", *(f"Bins\t{cell}" for cell in cells)]
    return [getattr(row, field) for row in read_proposals("\n".join(lines).encode(), "a.tsv", **options).rows]


@pytest.mark.parametrize(
    "text",
    ["12500.5", "12,500.50", "12.500,50 €", "12\u202f500,5", "CHF 12’500.50", "1.25005E+04", "ca. 12500,50"],
)
def test_a_cost_is_read_in_any_countrys_spelling(text):
    assert column("cost", text) == [Decimal("12500.50")]


def test_a_lone_separator_is_settled_by_the_column_a_currency_or_the_option():
    assert column("cost", "1.200", "3,50")[0] == 1200
    assert column("cost", "1.200 €") == [1200]
    assert column("cost", "1.200", decimal=".") == [Decimal("1.20")]
    with pytest.raises(FileRefused, match=r"Row 2: “1.200” is ambiguous.*--decimal"):
        column("cost", "1.200")


@pytest.mark.parametrize("text", ["-5", "10-20", "1000000000000", "1e99", "1.2.3"])
def test_a_cost_that_is_not_one_possible_amount_is_left_empty_and_its_row_named(text):
    file = read_proposals(f"id\ttitle\tcost\n1\tBins\t{text}\n2\tTrees\t5".encode(), "a.tsv")
    assert [row.cost for row in file.rows] == [None, 5]
    assert "left empty (row 2" in file.warnings[0]


def test_one_odd_cell_is_mended_or_skipped():
    assert column("cost", "5k", "1,5 Mio", "1.200", "900") == [5000, 1_500_000, None, 900]
    dates = column("submitted", "31.02.2026", "soon", "03/04/2026", "2026-05-03", "1777766400")
    assert [date and date.day for date in dates] == [None, None, None, 3, 3]
    assert column("comments", "3", "none yet", "1000000") == [3, 0, 0]
    assert 19_990 < len(column("description", "word " * 40_000)[0]) <= 20_000


@pytest.mark.parametrize(
    "text",
    [
        "2026-05-03",
        "2026/5/3",
        "3.5.26",
        "3. Mai 2026",
        "Sunday, May 3rd, 2026",
        "3 de mayo de 2026",
        "46145",
    ],
)
def test_a_date_is_read_in_any_countrys_spelling(text):
    assert column("submitted", text)[0].isoformat() == "2026-05-03T00:00:00"


def test_times_and_offsets_are_kept():
    moments = column("submitted", "5/3/2026 2:05 PM", "5/21/2026 12:00:01 +0200")
    assert [moment.isoformat() for moment in moments] == ["2026-05-03T14:05:00", "2026-05-21T12:00:01+02:00"]


@pytest.mark.parametrize("cells", [["01/02/2026"], ["13/01/2026", "01/13/2026", "01/02/2026", "02/03/2026"]])
def test_undecidable_dates_are_refused(cells):
    with pytest.raises(FileRefused, match="date"):
        column("submitted", *cells)


def test_commas_divide_topics_only_where_the_column_shows_it():
    assert column("topics", "Parks, Sport", "sport", header="Category") == [("Parks", "Sport"), ("Sport",)]
    assert column("topics", "Parks, trees and ponds", header="Category") == [("Parks, trees and ponds",)]
    assert column("topics", "Parks, ponds; Sport") == [("Parks, ponds", "Sport")]


def test_only_web_links_are_kept():
    links = column("link", "www.example.org", "ftp://example.org", "http://[", "https://a.org/" + "x" * 500)
    assert links == ["https://www.example.org", "", "", ""]


def test_remarks_under_comments_are_not_counted():
    assert column("comments", "1,200", "3") == [1200, 3]
    assert column("comments", "Ask the parks office") == [0]


def test_eligibility_is_read_in_words():
    assert column("eligible", "Sí", "nein", "", "Nicht durchführbar") == [True, False, True, False]
    assert column("eligible", "rejected", "on hold", header="Status") == [False, True]
    assert column("eligible", "perhaps", "-1") == [True, False]
    assert column("eligible", "0", "1", "rejected", header="Status", not_eligible=["1"]) == [
        True,
        False,
        False,
    ]
