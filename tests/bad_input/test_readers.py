"""Damaged files and texts are refused with a reason, or read into something that the database takes."""

import io
import json
import zipfile
from contextlib import suppress
from datetime import date

import pytest
from django.core.management import CommandError, call_command
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PIL import Image

from fairfeed_web.core.errors import Refusal
from fairfeed_web.ideas import drafts
from fairfeed_web.imports import files, importing
from fairfeed_web.interests import services as interests
from fairfeed_web.results.auditing.recounting import recount
from fairfeed_web.results.exporting import export, ratings_file
from fairfeed_web.results.result import result_of
from fairfeed_web.voting._paper import entering, reading
from fairfeed_web.voting.models import Ballot
from tests.bad_input import junk
from tests.bad_input.city import undone
from tests.factories import close, make_round, reloaded, shared_file
from tests.ideas.sending import photo
from tests.imports.files.test_formats import xls
from tests.results.voting import vote
from tests.voting import votes
from tests.voting.test_count_votes import FILE

thorough = settings(max_examples=60 * junk.EFFORT)
PIECES = [
    *junk.TEXTS,
    *',;\t"\n<>',
    "+23:59",
    "_xD800_",
    "_x0000_",
    "&#0;",
    "&#xD800;",
    "<p>",
    "ß" * 99,
    "\ufdfa",
]
edits = st.lists(
    st.tuples(
        st.integers(0, 9999),
        st.integers(0, 8),
        st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3),
    ),
    max_size=3,
)
WORKBOOK = files.write_xlsx(
    ["id", "title", "cost", "date", "topics"], [[7, "Bins", 5.5, date(2026, 1, 2), "a;b"]]
)


def edited(data, edits):
    for place, length, insert in edits:
        place %= len(data) + 1
        data = data[:place] + insert + data[place + length :]
    return data


def stores_or_refuses(round, data):
    try:
        file = files.read_proposals(data, "list")
    except files.FileRefused as refusal:
        reason = str(refusal)
    else:
        with undone():
            assert importing.import_file(round, file, "list", by="clerk").added == len(file.rows)
            assert importing.foresee(round, file).unchanged == len(file.rows)
        return
    assert reason.encode().strip()


@pytest.fixture
def empty(db):
    return make_round(size=0, time_zone="Europe/Berlin")


def test_a_damaged_real_file_is_stored_whole_or_refused(empty):
    paths = [*sorted(shared_file("awkward").iterdir()), shared_file("pabulib/Netherlands_Assen_2024.pb")]

    @thorough
    @given(st.sampled_from(paths), edits)
    def check(path, edits):
        stores_or_refuses(empty, edited(path.read_bytes(), edits))

    check()


def test_a_damaged_old_workbook_or_json_list_is_stored_whole_or_refused(empty):
    old = xls(["id", "title", "cost", "date"], [7, "Bins", 5.5, date(2026, 1, 2)])
    document = json.loads(shared_file("awkward/proposals.geojson").read_text())

    @thorough
    @given(edits, st.sampled_from(list(places(document))), st.sampled_from(junk.JSON))
    def check(edits, path, value):
        stores_or_refuses(empty, edited(old, [(place, len(new), new) for place, _, new in edits]))
        stores_or_refuses(empty, json.dumps(replaced(document, path, value)).encode())

    check()


def damaged_inside(workbook):
    """Workbooks whose archive is sound, and whose XML is not."""
    source = zipfile.ZipFile(io.BytesIO(workbook))
    parts = [
        name
        for name in source.namelist()
        if name.endswith(("sheet1.xml", "Strings.xml", "workbook.xml", "content.xml"))
    ]

    def damage(part, place, piece, edits):
        tags = source.read(part).split(b"</")
        tags[place % len(tags)] += piece.encode()
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as archive:
            for name in source.namelist():
                archive.writestr(name, edited(b"</".join(tags), edits) if name == part else source.read(name))
        return out.getvalue()

    choices = st.sampled_from(parts), st.integers(0, 99), st.sampled_from(PIECES), st.just([]) | edits
    return st.tuples(*choices).map(lambda chosen: damage(*chosen))


@pytest.mark.parametrize("format", ["xlsx", "ods"])
def test_a_workbook_that_is_damaged_inside_its_archive_is_stored_whole_or_refused(empty, format):
    workbook = WORKBOOK if format == "xlsx" else shared_file("awkward/proposals.ods").read_bytes()

    @thorough
    @given(damaged_inside(workbook))
    def check(data):
        stores_or_refuses(empty, data)

    check()


@pytest.mark.parametrize(
    "cell",
    [
        "2026-05-03T10:00+23:59",
        "3 May 2026 10:00 -16",
        "2026-05-03T10:00+01:00:00.5",
        "2026-03-29 02:30",
        "2026-10-25 02:30",
    ],
)
def test_an_odd_moment_is_stored_or_refused(empty, cell):
    stores_or_refuses(empty, f"title,submitted\nBins,{cell}".encode())


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def replaced(value, path, new):
    if not path:
        return new
    copy = value.copy()
    copy[path[0]] = replaced(value[path[0]], path[1:], new)
    return copy


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("rule", ["net", "adjusted"])
def test_a_ratings_file_with_junk_in_any_place_is_recounted_or_refused(db, rule):
    round = make_round(size=3, shortlist_size=2, shortlist_rule=rule)
    vote(round, supports="01", rejects="2")
    close(round)
    document = json.loads(export(result_of(round), "ratings"))
    document["ballots"][0]["feed"] = {"0": [0, True], "2": [1, False]}
    recounted = 0
    for path in places(document):
        for value in [*junk.JSON, 0, 10**9, 10**400, float("nan")]:
            with suppress(Refusal):
                recount(ratings_file.read(json.dumps(replaced(document, path, value)).encode()))
                recounted += 1
    assert recounted > 50


def test_a_damaged_file_of_paper_ballots_is_entered_whole_or_refused(db):
    round, entered = votes.open_vote("code", most=2), []
    code, listed = votes.new_code(round), set(votes.ids(round, "ABCDE"))
    header, row = ["code", "A", "B"], [code, "x", 1]
    texts = [f'code,projects\n{code},"A, B"\n,C\n', f"code;A;B;C\n{code};x;;x\n;;1;\n"]
    sources = [text.encode(encoding) for text in texts for encoding in ("utf-8", "utf-16")]
    workbook, old = files.write_xlsx(header, [row]), xls(header, row)

    @settings(max_examples=100 * junk.EFFORT)
    @given(
        st.builds(edited, st.sampled_from([*sources, workbook]), edits)
        | edits.map(lambda edits: edited(old, [(place, len(new), new) for place, _, new in edits]))
        | damaged_inside(workbook)
    )
    def check(data):
        with undone():
            try:
                batch = entering.enter(round, data, "A list at the door", by="clerk")
            except Refusal as refusal:
                reason, size = str(refusal), 0
                assert reason.encode().strip()
            else:
                entered.append(size := batch.size)
            stored = [set(Ballot.unpack(ballot.chosen)) for ballot in Ballot.objects.all()]
        assert len(stored) == size
        assert all(chosen <= listed and len(chosen) in (1, 2) for chosen in stored)

    check()
    assert len(entered) > 10


def test_excels_line_that_names_the_separator_is_no_header_of_paper_ballots():
    sheet = reading.read(b"sep=;\r\ncode;projects\r\n;12, 31\r\n", {"12": 1, "31": 2})
    assert [row.chosen for row in sheet.rows] == [{1, 2}]


def test_the_column_of_codes_is_known_by_its_usual_names():
    assert reading.read(b"Voter code,projects\nACDE,12\n", {"12": 1}).rows[0].code == "ACDE"


def test_a_refusal_of_paper_ballots_names_no_flag_that_the_admin_lacks():
    with pytest.raises(Refusal, match="Save the file as") as refused:
        reading.read("projects;note\n12;Grüße für Jörg ".encode() + b"\xeb", {"12": 1})
    assert "--encoding" not in str(refused.value)


def test_a_damaged_election_is_counted_within_its_budget_or_refused(tmp_path):
    sources = [FILE.replace("greedy", rule).encode() for rule in ("greedy", "equalshares/add1-comparison")]
    path, counted = tmp_path / "town.pb", []

    def count(data):
        path.write_bytes(data)
        out = io.StringIO()
        try:
            call_command("count_votes", path, "--json", stdout=out, stderr=io.StringIO())
        except CommandError as error:
            reason = str(error)
            assert reason.encode().strip()
        if out.getvalue():
            counted.append(outcome := json.loads(out.getvalue()))
            assert 0 <= outcome["spent"] <= outcome["budget"]

    @thorough
    @given(st.builds(edited, st.sampled_from(sources), edits))
    def check(data):
        count(data)

    check()
    for cell in (b"100.50", b"60.25", b"Pool", b"a,b,c", b"approval"):
        for text in [*junk.TEXTS, "0", "0.01", "9" * 12]:
            count(sources[1].replace(cell, text.encode()))
    assert len(counted) > 20


@pytest.mark.filterwarnings("ignore::UserWarning:PIL")
@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "GIF"])
def test_an_ideas_damaged_picture_is_encoded_afresh_or_refused(format):
    source = io.BytesIO()
    with Image.open(photo()) as picture:
        picture.save(source, format, exif=picture.getexif())

    @thorough
    @given(edits)
    def check(edits):
        data = edited(source.getvalue(), [(place, len(new), new) for place, _, new in edits])
        with suppress(drafts.Invalid), Image.open(io.BytesIO(drafts.encoded(io.BytesIO(data)))) as stored:
            assert (stored.format, dict(stored.getexif())) == ("WEBP", {})

    check()


WORDS = "no not more but and trees bike kein mehr aber pas de , . - ' ( a@b.c 089 1234567 İ ß \ufdfa \u0301 \ud800 \0"


def test_whatever_she_types_is_read_matched_and_stored(citizen, settings):
    settings.RATE_LIMITS = False

    @thorough
    @given(st.lists(st.sampled_from([*WORDS.split(), "x" * 101]) | st.text(max_size=3)).map(" ".join))
    @example("\ufdfa" * 1000)
    @example("not " * 250)
    @example("1 " * 500)
    def check(text):
        with undone():
            signals = interests.interpret(reloaded(citizen), text[:1000]).signals
            assert len(interests.confirm(reloaded(citizen), signals)) <= len(signals)

    check()
