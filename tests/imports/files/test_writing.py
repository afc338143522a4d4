import csv
import io
from datetime import UTC, datetime
from decimal import Decimal

import openpyxl
import pytest

from fairfeed_web.imports.files import TOPIC_SEPARATOR, ProposalRow, read_proposals, write_csv, write_xlsx

HEADER = [
    "external_id",
    "title",
    "description",
    "topics",
    "cost",
    "district",
    "submitted",
    "eligible",
    "link",
]
FORMULAS = ["=1+1", "+10 benches", "-5 degrees", "@council", "'=quoted"]
TEXTS = [*FORMULAS, "'t Hoekje", "007", "<p>a</p>", 'a "b"; c, d', "_x000D_", "Total", "N/A", "#N/A", "META"]


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
@pytest.mark.parametrize("text", TEXTS)
def test_an_export_reads_back_identically(write, text):
    moment = datetime(2026, 4, 3, 1, 2, 3, 456789, tzinfo=UTC)
    rows = [
        ProposalRow(text, text, text, (text, "a|b"), Decimal("1.20"), text, "https://example.org", moment),
        ProposalRow("2", "Bins", "One\nMETA\ntwo", ("Parks, ponds",), eligible=False),
    ]
    cells = [vars(row) | {"topics": TOPIC_SEPARATOR.join(row.topics)} for row in rows]
    file = read_proposals(write(HEADER, [[row[name] for name in HEADER] for row in cells]), "export")
    assert (file.rows, file.warnings) == (rows, [])


def test_csv_has_a_byte_order_mark_and_guards_text_but_not_numbers():
    data = write_csv(["=name"], [[*FORMULAS, " =1", -5]])
    assert data.startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(io.StringIO(data.decode("utf-8-sig")))) == [
        ["'=name"],
        [*(f"'{text}" for text in FORMULAS), "' =1", "-5"],
    ]


def test_xlsx_holds_text_as_typed_in_text_cells():
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx(FORMULAS, [["a\0b", -5]], sheet="Round: 1/2")))
    assert [(cell.value, cell.data_type) for cell in book["Round 1 2"][1]] == [(t, "s") for t in FORMULAS]
    assert [cell.value for cell in book.active[2][:2]] == ["ab", -5]
