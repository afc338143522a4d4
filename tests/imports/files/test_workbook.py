import io
import zipfile
from datetime import date

import openpyxl
import pytest

from fairfeed_web.imports.files import FileRefused, read_proposals, write_xlsx
from fairfeed_web.imports.files.formats import workbook


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def test_the_sheet_of_proposals_is_found_and_its_cell_types_are_trusted():
    book = openpyxl.Workbook()
    book.active.append(["How to fill in this list"])
    sheet = book.create_sheet("Liste")
    for row in [["Budget"], [], ["Nr.", "Titel", "Kosten", "Datum"], [7, "Bänke", 1.234, date(2026, 4, 3)]]:
        sheet.append(row)
    sheet["A4"].number_format = "000"
    file = read_proposals(saved(book), "list.xlsx", decimal=",")
    [row] = file.rows
    assert (row.external_id, str(row.cost), row.submitted.date()) == ("007", "1.23", date(2026, 4, 3))
    assert "only “Liste” was read" in file.warnings[0]


def test_a_formula_without_a_saved_result_is_not_taken_for_an_empty_cell():
    book = openpyxl.Workbook()
    book.active.append(["title", "cost"])
    book.active.append(["=1+1 tutoring", 5])
    assert read_proposals(saved(book), "list.xlsx").rows[0].title == "=1+1 tutoring"


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 2**20)
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2**21))
    with pytest.raises(FileRefused, match="unpacks to 2 MB"):
        read_proposals(out.getvalue(), "list.xlsx")


def test_a_workbook_with_too_many_rows_is_refused_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 10)
    with pytest.raises(FileRefused, match="more than 10 rows"):
        read_proposals(write_xlsx(["title"], [["Bins"]] * 200), "list.xlsx")


def test_a_cut_off_workbook_is_refused():
    with pytest.raises(FileRefused, match="damaged"):
        read_proposals(write_xlsx(["title"], [["Bins"]])[:-50], "list.xlsx")


@pytest.mark.parametrize("name", ["workbook.xml", "book.xml"])
def test_merged_cells_are_found_whatever_the_workbooks_part_is_called(name):
    book, renamed = openpyxl.Workbook(), io.BytesIO()
    for row in [["title", "district"], ["Trees", "North"], ["Pool", None]]:
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    with zipfile.ZipFile(io.BytesIO(saved(book))) as old, zipfile.ZipFile(renamed, "w") as new:
        for part in old.namelist():
            new.writestr(
                part.replace("workbook.xml", name), old.read(part).replace(b"workbook.xml", name.encode())
            )
    assert [row.district for row in read_proposals(renamed.getvalue(), "a.xlsx").rows] == ["North", "North"]
