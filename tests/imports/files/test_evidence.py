"""Where headers mislead, the cells decide, and a close call is said."""

import io
import json

import openpyxl
import pytest

from fairfeed_web.imports.files import FileRefused, read_proposals

TITLES = [
    "Benches by the pond",
    "A safer school crossing",
    "More trees for the square",
    "Lamps along the canal",
]
TEXTS = [f"{title} would help many people who live nearby." for title in TITLES]
IDS, PROGRAMMES = ["71", "72", "73", "74"], ["Better public spaces"] * 3 + ["Safe streets for all"]


def read(table, **options):
    lines = [table, *zip(*table.values(), strict=True)]
    text = "\n".join(",".join('"{}"'.format(cell.replace('"', '""')) for cell in line) for line in lines)
    return read_proposals(text.encode(), "list.csv", **options)


def column(file, name):
    return [getattr(row, name) for row in file.rows]


def warned(file, words):
    return any(words in warning for warning in file.warnings)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for line in [list(table), *zip(*table.values(), strict=True)]:
            sheet.append(line)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    "other",
    [
        {"Project": IDS, "Sector": list("abab"), "Date": ["2026-05-01"] * 4, "District": list("NNSS")},
        {"Project": PROGRAMMES, "Sector": list("abab"), "Date": ["2026-05-01"] * 4},
        {"id": IDS, "Name": ["North", "South", "East", "West"], "Budget": IDS},
    ],
    ids=["numbers", "programmes", "districts"],
)
def test_the_sheet_with_real_titles_wins_over_one_with_more_known_headers(other):
    file = read_proposals(workbook(A=other, B={"Name of the scheme": TITLES, "Description": TEXTS}), "list")
    assert (column(file, "title"), file.sheet, file.sheets) == (TITLES, "B", ["A", "B"])


def test_sheets_that_are_alike_are_named_and_can_be_chosen():
    data = workbook(North={"title": TITLES[:2]}, South={"title": TITLES[2:]})
    assert warned(read_proposals(data, "list"), "may as well be in “South”")
    chosen = read_proposals(data, "list", sheet="south")
    assert (column(chosen, "title"), warned(chosen, "sheet")) == (TITLES[2:], False)
    with pytest.raises(FileRefused, match="The sheets are “North”, “South”") as refusal:
        read_proposals(data, "list", sheet="West")
    assert refusal.value.sheets == ["North", "South"]
    with pytest.raises(FileRefused, match="not a workbook"):
        read({"title": TITLES}, sheet="North")


@pytest.mark.parametrize("header", ["Name of the scheme", "Scheme title", "What we ask for"])
@pytest.mark.parametrize("cells", [PROGRAMMES, IDS])
def test_a_programme_or_a_number_is_no_title(header, cells):
    table = {"Project": cells, "Ward": list("NNSS"), header: TITLES}
    assert column(read(table), "title") == TITLES
    assert column(read(table, columns={"title": "Project"}), "title") == cells


def test_namesakes_keep_their_title_and_no_author_becomes_one():
    people = ["Ann Lee", "Bo Diaz", "Cy Wu", "Di Roy"]
    assert column(read({"Title": PROGRAMMES, "Name": people, "Notes": TEXTS}), "title") == PROGRAMMES
    file = read({"Project": PROGRAMMES, "Name of resident": people})
    assert (column(file, "title"), warned(file, "often the same")) == (PROGRAMMES, True)


@pytest.mark.parametrize("prefix", ["properties.", "properties_", "attributes/", "doc."])
def test_the_prefix_of_flattened_json_is_passed_over(prefix):
    table = {"id": IDS, "name": TITLES, "category.id": list("1122"), "category.name": ["Parks"] * 4}
    table["withdrawn"] = ["false", "true", "false", "false"]
    file = read({prefix + header: cells for header, cells in table.items()})
    assert (column(file, "external_id"), column(file, "title")) == (IDS, TITLES)
    assert (column(file, "topics"), column(file, "eligible")) == ([("Parks",)] * 4, [True, False, True, True])


def test_the_repeated_id_of_a_parent_gives_way_in_a_long_list_too():
    numbers = range(1200)
    table = {"project_id": [str(n // 3) for n in numbers], "task_id": [f"T{n}" for n in numbers]}
    file = read(table | {"task_title": [f"Bench number {n}" for n in numbers]})
    assert (column(file, "external_id"), warned(file, "and not “project_id”")) == (table["task_id"], True)


@pytest.mark.parametrize(
    "header", ["Postal code", "Number of trees", "district_id", "category_id", "user_id", "school_id"]
)
def test_numbers_that_differ_by_chance_are_no_ids(header):
    assert "id" not in read({header: IDS, "title": TITLES, "school_name": list("abcd")}).columns


def test_the_other_columns_follow_the_rows_own_id():
    parent = {
        "project_id": list("1123"),
        "project_title": TITLES[:1] + TITLES[:3],
        "project_cost": list("5567"),
    }
    parent["project_status"] = ["accepted"] * 4
    own = {"task_id": IDS, "task_title": TITLES, "task_cost": list("2367")}
    own["task_status"] = ["accepted", "rejected"] * 2
    assert list(read(parent | own).columns.values()) == list(own)


def test_codes_give_way_to_the_names_of_topics():
    file = read({"id": IDS, "title": TITLES, "category": list("1122"), "theme": ["Parks"] * 4})
    assert column(file, "topics") == [("Parks",)] * 4


def test_a_status_is_found_by_its_few_values():
    file = read({"title": TITLES, "Stage": ["Design", "Cancelled", "Design", "Built"]})
    assert (column(file, "eligible"), warned(file, "“Design” (2)")) == ([True, False, True, True], True)


def test_two_columns_that_fit_are_both_named_until_one_is_chosen():
    table = {"title": TITLES, "Estimated cost": IDS, "Budget": list("5678")}
    assert warned(read(table), "“Budget” fits as well")
    assert not warned(read(table, columns={"cost": "Budget"}), "fits as well")


@pytest.mark.parametrize("header", ["summary", "Short description", "Kurzbeschreibung", "Opis skrócony"])
def test_a_summary_leads_the_text_unless_it_repeats_it(header):
    shorts = ["In brief.", "A safer school…", TITLES[2], ""]
    table = {"title": TITLES, "description": [f"<p>{text}</p>" for text in TEXTS], header: shorts}
    assert column(read(table), "description") == [f"In brief.\n\n{TEXTS[0]}", *TEXTS[1:]]
    assert column(read(table, columns={"description": "description"}), "description") == TEXTS


def test_a_description_of_something_else_is_not_published():
    file = read({"title": TITLES, "description": TEXTS, "Description of the review": TITLES[::-1]})
    assert (column(file, "description"), file.unused) == (TEXTS, ["Description of the review"])


@pytest.mark.parametrize("pattern", ["{}-{}", "{}_{}", "{} ({})", "{}.{}", "{}/{}"])
def test_two_languages_are_named_and_all_texts_follow_the_choice(pattern):
    table = {
        pattern.format(name, code): [f"{text} {code}" for text in texts]
        for code in ("en", "fi")
        for name, texts in (("title", TITLES), ("description", TEXTS))
    }
    assert warned(read(table), "two or more languages")
    for options in ({"language": "fi"}, {"columns": {"title": pattern.format("title", "fi")}}):
        file = read(table, **options)
        first = file.rows[0]
        assert (first.title, first.description, file.language) == (f"{TITLES[0]} fi", f"{TEXTS[0]} fi", "fi")


RING = [[11.575, 48.137], [11.6, 48.2], [11.5, 48.2], [11.575, 48.137]]
POINT = {"type": "Point", "coordinates": RING[0]}
SHAPES = [
    POINT,
    {"type": "MultiPolygon", "coordinates": [[], [RING]]},
    {"type": "GeometryCollection", "geometries": [POINT]},
    {"rings": [RING]},
    {"paths": [RING]},
    {"x": 11.575, "y": 48.137},
    {"lng": 11.575, "lat": 48.137},
]


def place(file):
    return file.rows[0].latitude, file.rows[0].longitude


@pytest.mark.parametrize("header", ["coordinates", "geometry.coordinates", "Where"])
@pytest.mark.parametrize(
    "cell",
    [
        "[11.575, 48.137]",
        "[11.575,48.137,520]",
        "c(11.575, 48.137)",
        "SRID=4326;POINT Z (11.575 48.137 520)",
        "MULTIPOLYGON (((11.575 48.137, 11.6 48.2, 11.5 48.2, 11.575 48.137)))",
        "GEOMETRYCOLLECTION (POINT (11.575 48.137))",
        json.dumps([RING]),
        repr(POINT),
        *map(json.dumps, SHAPES),
    ],
)
def test_a_shape_in_a_cell_has_its_longitude_first(header, cell):
    assert place(read({"id": ["1"], "title": TITLES[:1], header: [cell]})) == (48.137, 11.575)


@pytest.mark.parametrize(
    "cells",
    [
        {"coordinates": "48.137, 11.575"},
        {"Location": "Main Street\n(48.137, 11.575)"},
        {"lat_lng": "[48.137, 11.575]"},
        {"geo_point_2d": "[48.137, 11.575]"},
        {"lon lat": "11.575, 48.137"},
        {"geometry.coordinates.0": "11.575", "geometry.coordinates.1": "48.137"},
        {"coordinates/lng": "11.575", "coordinates/lat": "48.137"},
        {"X": "11.575", "Y": "48.137"},
    ],
)
def test_a_header_gives_the_order(cells):
    table = {"id": ["1"], "title": TITLES[:1]} | {header: [cell] for header, cell in cells.items()}
    assert place(read(table)) == (48.137, 11.575)


def test_an_order_that_is_impossible_is_not_taken_and_one_that_is_assumed_is_said():
    for cell in ("-122.4, 37.8", "[37.8, -122.4]"):
        assert place(read({"title": TITLES[:1], "coordinates": [cell]})) == (37.8, -122.4)
    assert warned(read({"title": TITLES[:1], "coordinates": ["[11.5, 48.1]"]}), "longitude first")
    file = read({"title": TITLES[:1], "coordinates": ["POINT (691607.8 5334760.4)"]})
    assert (place(file), warned(file, "in degrees was left out")) == ((None, None), True)


@pytest.mark.parametrize(
    "extra",
    [
        *({key: shape} for key in ("geometry", "location") for shape in SHAPES),
        {"site": {"point": POINT}},
        {"location": {"coordinates": RING[0]}},
        {"coordinates": RING},
        {"places": [{"lat": north, "lng": east} for east, north in RING]},
    ],
)
def test_a_place_is_found_wherever_json_nests_it(extra):
    document = json.dumps([{"id": 1, "title": TITLES[0], **extra}, {"id": 2, "title": TITLES[1]}])
    assert place(read_proposals(document.encode(), "list")) == (48.137, 11.575)


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Лавки в парку", "cp1251"),
        ("Новые скамейки", "koi8-r"),
        ("Новые скамейки", "cp866"),
        ("Νέα παγκάκια", "cp1253"),
        ("ספסלים בפארק", "cp1255"),
        ("حديقة جديدة", "cp1256"),
        ("Çocuklar için oyun alanı", "cp1254"),
        ("Vaikų žaidimų aikštelė", "cp1257"),
        ("Hřiště pro děti", "iso8859-2"),
        ("Ścieżka nad Wisłą", "cp852"),
        ("Il parco è chiuso", "cp1252"),
        ("Ný rennibraut við skólann", "cp1252"),
    ],
)
def test_one_short_title_shows_its_code_page(title, encoding):
    assert (
        read_proposals(f"id,title\n1,{title}\n2,Bike racks".encode(encoding), "list").rows[0].title == title
    )
