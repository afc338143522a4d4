import pytest

from fairfeed_web.imports.files import MAX_BYTES, MAX_ROWS, FileRefused, read_proposals


def read(text, **options):
    return read_proposals(text.encode() if isinstance(text, str) else text, "list.csv", **options)


def titles(text, **options):
    return [row.title for row in read(text, **options).rows]


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        *[("Bänke am Mühlbach", name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")],
        ("Bänke für die Straße", "mac-roman"),
        ("Bänke für die Straße", "cp850"),
        ("Más árboles en el cañón", "cp1252"),
        ("Un café près de l’école", "cp1252"),
        ("Ławki i ścieżka nad Wisłą", "cp1250"),
        ("Новые скамейки и деревья в городском парке возле школы", "cp1251"),
    ],
)
def test_the_encoding_is_recognised(title, encoding):
    assert titles(f"id;title\r\n1;{title}\r\n".encode(encoding)) == [title]


def test_a_stated_encoding_is_used():
    assert titles("title\nΠάρκο".encode("cp1253"), encoding="cp1253") == ["Πάρκο"]


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_captions_and_empty_rows_are_passed_over(separator, newline):
    text = "Town budget\n\nNº,TÍTULO,Coste (€)\n1,Bancos,5\n,,\n2,Fuente,6\nTotal,,11\n"
    file = read(text.replace(",", separator).replace("\n", newline))
    assert [(row.external_id, row.cost) for row in file.rows] == [("1", 5), ("2", 6)]
    assert (file.title, file.currency) == ("Town budget", "EUR")


def test_a_list_of_titles_alone_is_enough():
    file = read("Title\nTrees, benches; bins\nBat boxes\n")
    assert [row.title for row in file.rows] == ["Trees, benches; bins", "Bat boxes"]
    assert file.fields == {"external_id", "title"}


def test_quotes_typed_by_hand_are_kept():
    assert titles('id;title\n1;"Green" street\n2;Bins\n') == ['"Green" street', "Bins"]


def test_an_unknown_title_column_is_refused_with_the_headers_and_can_be_named():
    text = "Wish;Who;Kosten\nBins;Ann;5\n"
    with pytest.raises(FileRefused, match="--column title=NAME") as refusal:
        read(text)
    assert refusal.value.headers == ["Wish", "Who", "Kosten"]
    file = read(text, columns={"title": "wish", "cost": ""})
    assert (file.columns, file.rows[0].cost) == ({"title": "Wish"}, None)


def test_a_column_that_may_name_the_author_is_the_last_choice_and_draws_a_warning():
    assert titles("Name,Vorschlag\nAnn Lee,Bins\n") == ["Bins"]
    assert "If it names people" in read("Name,Kosten\nBins,5\n").warnings[0]


def test_ids_written_as_decimals_are_whole_numbers():
    assert [row.external_id for row in read("id,title\n1.0,Bins\n12.0,Trees\n").rows] == ["1", "12"]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("", {}, "empty"),
        ("id,title\n", {}, "no proposals"),
        ('id,title\n1,"Bins\n2,Trees\n3,"Paths"\n', {}, "Row 2.*quotation mark"),
        ("id,title,cost\n1,Bins,5\n2,Trees, paths,6\n", {}, "Row 3.*4 cells"),
        ("id,title,cost\n1,,5\n", {}, "no proposals.*with a title"),
        ("title,title\nBins,Trees\n", {}, "two columns"),
        ('{"results": [{"title": "Bins"}', {}, "Line 1.*JSON is damaged"),
        ('{"count": 2}', {}, "no list of proposals"),
        ('[{"title": "Bins", "a": ' + "[" * 30 + "]" * 30 + "}]", {}, "more than 20 levels"),
        ("[" * 100_000, {}, "more than 20 levels"),
        ("<?xml version='1.0'?><kml/>".encode("utf-16"), {}, "XML"),
        ("title\nBins", {"columns": {"cost": "Price"}}, "No column is headed “Price”"),
        ("title\nBins", {"columns": {"author": "title"}}, "not a field"),
        ("title\nBins", {"encoding": "runic"}, "not a known text encoding"),
        ("title\nBänke für\n".encode() + b"\xff", {}, "Line 3.*0xFF"),
        (b"%PDF-1.7", {}, "PDF"),
        ("META\nkey;value\n", {}, "PROJECTS"),
        ("META\nPROJECTS\nproject_id;cost\n1;2;3\n", {}, "Row 4"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_refusal_names_its_cause(data, options, message):
    with pytest.raises(FileRefused, match=message):
        read(data, **options)


def test_files_past_the_limits_are_refused():
    with pytest.raises(FileRefused, match="64 MB"):
        read(bytes(MAX_BYTES + 1))
    with pytest.raises(FileRefused, match="50,000 rows"):
        read("title\n" + "Bins\n" * (MAX_ROWS + 1))


def test_derived_ids_survive_sorting_new_rows_and_new_costs():
    def ids(*lines):
        rows = read("\n".join(["id,title,district,cost", *lines])).rows
        return {(row.title, row.district): row.external_id for row in rows}

    before = ids("1,Bins,,5", "1,Trees,,5", ",Paths,North,5", "2,Pond,,5")
    after = ids(",Paths,South,1", "1,Lamps,,1", "2,Pond,,5", ",Paths,North,9", "1,Trees,,5", "1,Bins,,5")
    assert before.items() < after.items()
    assert before["Pond", ""] == "2"


def test_identical_rows_are_all_kept_under_one_warning():
    file = read("title\n" + "Bins\n" * 300)
    assert len({row.external_id for row in file.rows}) == 300
    assert len(file.warnings) == 1
