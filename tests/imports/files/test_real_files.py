from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from fairfeed_web.imports.files import FileRefused, read_proposals

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the shared data folder is absent")


def read(pattern, **options):
    [path] = DATA.glob(f"*/{pattern}")
    return read_proposals(path.read_bytes(), path.name, **options)


@pytest.mark.parametrize(
    ("pattern", "count", "language", "currency"),
    [
        ("France_Toulouse*", 183, "fr", "EUR"),
        ("*Wawer.pb", 137, "pl", "PLN"),
        ("*Amsterdam_285.pb", 97, "nl", "EUR"),
        ("*Assen*", 14, "nl", "EUR"),
        ("*Dieppe*", 16, "en", "CAD"),
        ("*Swoszowice.pb", 10, "pl", "PLN"),
        ("cambridge*", 610, "en", None),
        ("nyc*", 1491, "en", None),
        ("stuttgart*", 1693, "de", None),
    ],
)
def test_a_real_list_is_read_whole(pattern, count, language, currency):
    file = read(pattern)
    assert len(file.rows) == len({row.external_id for row in file.rows}) == count
    assert (file.language, file.currency) == (language, currency)
    assert len(file.warnings) <= 3


def test_pabulib_gives_several_topics_or_none():
    rows = read("*Wawer.pb").rows
    assert rows[0].topics == ("urban greenery", "public space", "environmental protection")
    assert any(not row.topics for row in rows)


def test_nameless_pabulib_proposals_are_titled_by_id():
    file = read("*Dieppe*")
    assert (file.title, file.rows[0].title) == ("PB Dieppe 2018", "Proposal 780")
    assert "titled by its id" in file.warnings[0]


def test_cambridge_committees_are_topics_and_its_repeated_ids_are_reported():
    file = read("cambridge*")
    assert file.rows[0].topics == ("Streetsmarts",)
    assert sum(row.id_is_derived for row in file.rows) == 4
    assert "repeated id" in file.warnings[0]


def test_new_york_keeps_the_commas_in_its_topic_names():
    assert ("Arts, Culture & Community",) in {row.topics for row in read("nyc*").rows}


def test_stuttgart_loses_the_quotes_after_its_spaces():
    row = read("stuttgart*").rows[1]
    assert (row.external_id, row.title) == ("72306", "Schwimmfähigkeit rettet Leben")


def test_german_excel():
    rows = read("excel_de_cp1252.csv").rows
    assert [(row.external_id, row.cost) for row in rows] == [("007", 12500), ("008", 1200), ("009", None)]
    assert {topic for row in rows for topic in row.topics} == {"Grün & Umwelt", "Kultur"}
    assert rows[0].submitted.date() == date(2026, 5, 3)
    assert rows[0].description == "Drei Bänke;\nim Schatten."


def test_excel_unicode_text():
    assert [(row.title, row.cost) for row in read("excel_unicode.txt").rows] == [
        ("Café tables in the square", 4500),
        ("Łódź friendship garden", Decimal("12000.50")),
    ]


def test_consul_in_english():
    file = read("consul_admin_en.csv")
    assert [(row.external_id, row.cost, row.district, row.eligible) for row in file.rows] == [
        ("41", 18000, "North", True),
        ("42", None, "Whole city", False),
        ("43", None, "North", True),
    ]
    assert file.fields == {"external_id", "title", "cost", "district", "eligible"}


def test_consul_in_german():
    [row] = read("consul_admin_de.csv").rows
    assert (row.cost, row.district) == (25000, "Altstadt")


def test_decidim_proposals():
    racks, benches, pavement = read("decidim_proposals.csv").rows
    assert (racks.topics, racks.comments, racks.eligible) == (("Mobility",), 4, True)
    assert racks.submitted == datetime(2026, 5, 3, 10, 15, tzinfo=UTC)
    assert benches.title == "+10 benches for the park"
    assert not pavement.eligible


def test_decidim_follows_the_rounds_language_and_falls_back():
    racks, _, pavement = read("decidim_proposals.csv", language="de").rows
    assert (racks.title, racks.description) == ("Überdachte Radständer", "Am Bahnhof.")
    assert (pavement.title, pavement.topics) == ("Wider pavement", ("Mobilität",))


def test_decidim_projects():
    [row] = read("decidim_projects.csv").rows
    assert (row.cost, row.description) == (60000, "A small stage & seats.\n\nOpen all summer.")


def test_text_stays_text():
    file = read("text_stays_text.csv")
    assert [(row.title, row.description, row.link) for row in file.rows] == [
        ("=1+1 tutoring for every pupil", "Groups of <5 pupils & a tutor", ""),
        ('Rename "Main Street"; add <b>signs</b>', "@council: see the map", ""),
    ]
    assert "javascript:" in file.warnings[0]


def test_ambiguous_dates_are_refused_until_the_order_is_stated():
    with pytest.raises(FileRefused, match=r"Row 2.*day and month are ambiguous.*--date-order"):
        read("ambiguous_dates.csv")
    assert read("ambiguous_dates.csv", date_order="mdy").rows[0].submitted.date() == date(2026, 3, 4)
