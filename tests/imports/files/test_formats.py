"""Formats and headers as cities publish them. The files in shapes/ have real lists' headers, and invented rows."""

import io
import json
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
import xlwt

from fairfeed_web.imports.files import FileRefused, read_proposals
from tests.factories import shared_file

SHAPES = Path(__file__).parent / "shapes"
EXPECTED = json.loads((SHAPES / "expected.json").read_text())
SUMMER = [datetime(2026, 5, 5, 12, 3, 22, tzinfo=UTC), datetime(2026, 5, 6, 7, tzinfo=UTC)]
AWKWARD = {
    "unread_columns.csv": {"district": ["Norte", "Sur"], "cost": [42000, 15500], "comments": [3, 0]},
    **{f"headers_{name}.csv": {"cost": [42000, 15500]} for name in ("fr_long", "pt", "pl")},
    "minus_one_eligible.csv": {"eligible": [True, False, True]},
    "status_words.csv": {"eligible": [True, False, False, False]},
    "status_zero_one.csv": {"eligible": [True] * 4, "warning": "“0” (3), “1” (1)"},
    "list_topics.csv": {"topics": [("Parks",), ("Parks", "Culture"), ("Cycling",), ()]},
    "html_fragments.csv": {
        "title": ["Bat boxes", "Tools & ladders to borrow", "Benches"],
        "description": [
            "Ten boxes.\nAlong the canal.",
            "A shed for everyone.\nOpen on Saturdays.",
            "Each costs < 900 and seats > 3.",
        ],
        "warning": "--keep-html",
    },
    "one_long_cell.csv": {"external_id": ["1", "2", "3"], "warning": "was shortened (row 4"},
    "one_untitled_row.csv": {"external_id": ["1", "3"], "warning": "left out (row 3"},
    "date_hour_only.csv": {
        "submitted": [datetime.fromisoformat(f"2025-09-{day}") for day in ("26T14", "06T09")]
    },
    "date_java.csv": {"submitted": SUMMER},
    "proposals.json": {"cost": [900, 3000], "topics": [("Parks", "Nature"), ("Parks",)]},
    "proposals.geojson": {"cost": [900, 3000], "latitude": [48.1, None], "longitude": [11.5, None]},
    "proposals.ods": {"cost": [900, 3000]},
}


def awkward(name, **options):
    return read_proposals(shared_file(f"awkward/{name}").read_bytes(), "upload", **options)


def xls(*rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Ideas")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            style = "YYYY-MM-DD" if isinstance(value, date) else "000" if column == 0 else "General"
            sheet.write(number, column, value, xlwt.easyxf(num_format_str=style))
    book.save(out := io.BytesIO())
    return out.getvalue()


def archive(**entries):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as zipped:
        for name, text in entries.items():
            zipped.writestr(name, text)
    return out.getvalue()


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_file_gives_its_right_result(name):
    file, expected = awkward(name), dict(AWKWARD[name])
    assert expected.pop("warning", "") in " ".join(file.warnings)
    assert {field: [getattr(row, field) for row in file.rows] for field in expected} == expected
    assert file.unused == []


def test_what_the_table_of_awkward_files_cannot_say():
    assert awkward("catalan.csv").language == "ca"
    assert [(row.topics, row.eligible) for row in awkward("decidim_amendments.csv").rows] == [
        (("Mobility",), True),
        (("Mobility",), False),
    ]
    long = awkward("one_long_cell.csv").rows[1]
    assert len(long.description) > len(long.title) > 400
    assert long.description.startswith(long.title[:-1])
    assert "<br>" in awkward("html_fragments.csv", keep_html=True).rows[0].description


@pytest.mark.parametrize("name", EXPECTED)
def test_a_citys_list_is_read_whole(name):
    expected = EXPECTED[name]
    file = read_proposals((SHAPES / name).read_bytes(), name, language=expected["language"])
    assert file.columns.items() >= expected["columns"].items()
    assert [row.cost for row in file.rows] == expected["costs"]
    assert file.language == expected["language"]
    assert "N. N." not in repr(file.rows)


def test_decidims_json_is_read_in_the_rounds_language_and_without_its_authors():
    proposal = {
        "id": 7,
        "author": {"id": [3], "name": ["N. N."], "url": ["https://example.org/profiles/nn"]},
        "category": {"id": 2, "name": {"ca": "Mobilitat", "en": "Mobility"}},
        "scope": {"id": 1, "name": {"ca": "Gràcia", "en": "Gracia"}},
        "participatory_space": {"id": 1, "url": "https://example.org/space"},
        "title": {"ca": "Aparcabicis", "machine_translations": {"en": "Bike racks"}},
        "body": {"ca": "<p>A l'estació.</p>"},
        "state": "rejected",
    }
    file = read_proposals(json.dumps([proposal]).encode(), "export", language="ca")
    [row] = file.rows
    assert (row.external_id, row.title, row.description) == ("7", "Aparcabicis", "A l'estació.")
    assert (row.topics, row.district, row.link, row.eligible) == (("Mobilitat",), "Gràcia", "", False)
    assert "author/name" in file.unused


@pytest.mark.parametrize(
    "text",
    [
        '{"result": {"fields": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "records": [{"title": "A"}, {"title": "B"}]}}',
        '[{"recordid": "x", "fields": {"titre": "A"}}, {"recordid": "y", "fields": {"titre": "B"}}]',
        '{"title": "A"}\n{"title": "B"}\n',
        '{"1": {"title": "A"}, "2": {"title": "B"}}',
        '[["id", "title"], [1, "A"], [2, "B"]]',
        '// Ideas\n```json\n[{"title": "A", "lat": 4.81e1, "lon": 11}, {"title": "B"}]\n```',
        "[id],title\n1,A\n2,B",
    ],
)
def test_the_list_is_found_in_any_wrapper(text):
    assert [row.title for row in read_proposals(text.encode(), "list").rows] == ["A", "B"]


def test_an_old_excel_file_keeps_its_numbers_and_dates():
    [row] = read_proposals(
        xls(["Nr", "Titel", "Kosten", "Datum"], [7, "Bänke", 1.2, date(2026, 5, 3)]), "list"
    ).rows
    assert (row.external_id, row.title, str(row.cost), row.submitted.day) == ("007", "Bänke", "1.20", 3)


def test_columns_are_told_by_their_cells_but_people_never_are():
    rows = ["A,B,C,D,Indirizzo"] + [
        f"Anna Maria van Dam{n},Plant more trees by school {'AB'[n]},"
        f"It is too hot there in the {word}.,€{n + 1}00,Near the old {word} mill"
        for n, word in enumerate(["summer", "spring"])
    ]
    file = read_proposals("\n".join(rows).encode(), "list")
    assert (file.columns, file.unused) == (
        {"title": "B", "description": "C", "cost": "D"},
        ["A", "Indirizzo"],
    )


def test_a_list_without_a_header_loses_no_first_row_but_is_refused():
    with pytest.raises(FileRefused, match="add a header row"):
        read_proposals(b"1,Plant more trees here\n2,Build some ramps there\n3,Paint these walls blue", "list")


@pytest.mark.parametrize(
    "header",
    ["Author name", "Nom du porteur", "Nazwa wnioskodawcy", "Submitted by", "user/name", "Date of delivery"],
)
def test_a_header_that_only_resembles_a_field_is_left_unused(header):
    assert read_proposals(f"Vorschlag,{header}\nBins,2026-05-03".encode(), "list").unused == [header]


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (archive(**{"word/document.xml": ""}), "Word document"),
        (archive(**{"list.csv": "title"}), "ZIP archive"),
        (
            archive(mimetype="application/vnd.oasis.opendocument.text", **{"content.xml": ""}),
            "OpenDocument text",
        ),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage\0".encode("utf-16-le"), "password"),
        (b"  <TABLE><tr>", "web page"),
    ],
    ids=range(5),
)
def test_an_unsupported_format_is_named(data, kind):
    with pytest.raises(FileRefused, match=kind):
        read_proposals(data, "list.xlsx")


def test_a_filled_row_repeated_a_billion_times_is_refused():
    xml = zipfile.ZipFile(shared_file("awkward/proposals.ods")).read("content.xml").decode()
    xml = xml.replace("<table:table-row>", '<table:table-row table:number-rows-repeated="1000000000">')
    with pytest.raises(FileRefused, match="50,000 rows"):
        read_proposals(archive(**{"content.xml": xml}), "list")
