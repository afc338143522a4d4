"""Damaged files and texts are refused with a reason, or read into something that the database takes."""

import io
import json
import zipfile
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fairfeed_web.core.errors import Refusal
from fairfeed_web.imports import files, importing
from fairfeed_web.interests import services as interests
from fairfeed_web.results.auditing.recounting import recount
from fairfeed_web.results.exporting import export, ratings_file
from fairfeed_web.results.result import result_of
from tests.bad_input import junk
from tests.bad_input.city import undone
from tests.factories import close, make_round, reloaded, shared_file
from tests.imports.files.test_formats import xls
from tests.results.voting import vote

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


@pytest.mark.parametrize("format", ["xlsx", "ods"])
def test_a_workbook_that_is_damaged_inside_its_archive_is_stored_whole_or_refused(empty, format):
    source = zipfile.ZipFile(
        io.BytesIO(WORKBOOK) if format == "xlsx" else shared_file("awkward/proposals.ods")
    )
    parts = [
        name
        for name in source.namelist()
        if name.endswith(("sheet1.xml", "Strings.xml", "workbook.xml", "content.xml"))
    ]

    @thorough
    @given(st.sampled_from(parts), st.integers(0, 99), st.sampled_from(PIECES), st.just([]) | edits)
    def check(part, place, piece, edits):
        tags = source.read(part).split(b"</")
        tags[place % len(tags)] += piece.encode()
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as archive:
            for name in source.namelist():
                archive.writestr(name, edited(b"</".join(tags), edits) if name == part else source.read(name))
        stores_or_refuses(empty, out.getvalue())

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
