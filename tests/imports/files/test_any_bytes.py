from hypothesis import given, settings
from hypothesis import strategies as st

from fairfeed_web.imports.files import (
    FIELDS,
    MAX_ID,
    MAX_TITLE,
    FileRefused,
    read_proposals,
    write_csv,
    write_xlsx,
)

PIECES = [
    *',;\t"\n\r\0 .-/:€1²٣',
    "META\n",
    "PROJECTS\n",
    "PROJECTS",
    "title",
    "title/en",
    "12",
    "2026",
    "e9",
    "<p>",
]
scraps = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=12).map("".join)
WORKBOOK = write_xlsx(["title", "cost"], [["Bins", 5]])

files = st.one_of(
    st.binary(),
    st.tuples(st.sampled_from(["", "META\n", "META\nPROJECTS\n", "id,title\n"]), scraps).map(
        lambda parts: "".join(parts).encode()
    ),
    st.builds(
        lambda field, cells: write_csv(["Titel", field], [["Bins", cell] for cell in cells]),
        st.sampled_from(FIELDS),
        st.lists(scraps, max_size=3),
    ),
    st.builds(
        lambda at, junk: WORKBOOK[:at] + junk + WORKBOOK[at + len(junk) :], st.integers(0, 4000), st.binary()
    ),
)


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(files, st.sampled_from(["list.csv", "list.pb"]))
def test_any_bytes_give_sound_proposals_or_a_refusal(data, name):
    try:
        file = read_proposals(data, name)
    except FileRefused as refusal:
        texts = [str(refusal), *refusal.headers]
    else:
        texts = [file.title or "", *file.warnings, *file.headers]
        assert len({row.external_id for row in file.rows}) == len(file.rows) > 0
        for row in file.rows:
            assert 0 < len(row.external_id) <= MAX_ID
            assert 0 < len(row.title) <= MAX_TITLE
            assert row.cost is None or 0 <= row.cost < 10**12
            texts += [row.external_id, row.title, row.description, row.district, row.link, *row.topics]
    assert b"\0" not in "".join(texts).encode()
