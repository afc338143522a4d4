"""Each awkward file goes through the admin's wizard, and every stored cell is compared."""

import csv
import io
from datetime import UTC, datetime
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import escape

from fairfeed_web.imports import exporting
from fairfeed_web.rounds.admin.tools import tool_url
from tests.factories import make_round, shared_file

BLANK = {"description": "", "topics": [], "cost": None, "district": "", "link": "", "submitted": None}
BLANK |= {"comments": 0, "eligible": True}


def row(number, title, description="", **cells):
    return BLANK | {"external_id": number, "title": title, "description": description, **cells}


def at(*moment):
    return datetime(2026, *moment, tzinfo=UTC)


GREEN, DECIDIM = ["Grün & Umwelt"], "https://example.org/p/"
INITIATIVES = [
    row("101", "Huerta escolar", "Una huerta con riego para la escuela del barrio."),
    row("102", "Bancas en el parque", "Seis bancas a la sombra junto al sendero."),
    row("103", "Cine al aire libre", "Ocho funciones gratuitas durante el verano."),
]
EXPECTED = {
    "excel_de_cp1252.csv": [
        row(
            "007",
            "Bänke am Mühlbach",
            "Drei Bänke;\nim Schatten.",
            topics=GREEN,
            cost=12500,
            submitted=at(5, 3),
        ),
        row(
            "008",
            "Fahrradbügel vor der Bücherei",
            "Zwölf Bügel.",
            topics=GREEN,
            cost=1200,
            submitted=at(5, 21),
        ),
        row("009", "Tauschregal", topics=["Kultur"], submitted=at(6, 4)),
    ],
    "excel_unicode.txt": [
        row("1", "Café tables in the square", "Six tables.", topics=["Public space"], cost=4500),
        row("2", "Łódź friendship garden", "Raised beds.", topics=["Parks"], cost=Decimal("12000.50")),
    ],
    "consul_admin_en.csv": [
        row("41", "Shade sails for the paddling pool", cost=18000, district="North"),
        row("42", "Cable car over the ring road", district="Whole city", eligible=False),
        row("43", "Night lighting on the canal path", district="North"),
    ],
    "consul_admin_de.csv": [row("7", "Trinkbrunnen am Marktplatz", cost=25000, district="Altstadt")],
    "decidim_proposals.csv": [
        row("901", "Covered bike racks", "At the station.", topics=["Mobility"], comments=4)
        | {"link": f"{DECIDIM}901", "submitted": at(5, 3, 10, 15)},
        row("902", "+10 benches for the park", "Along the main path.")
        | {"link": f"{DECIDIM}902", "submitted": at(5, 4, 8)},
        row("903", "Wider pavement", "By the school.", topics=["Mobility"], comments=1, eligible=False)
        | {"link": f"{DECIDIM}903", "submitted": at(5, 5, 9)},
    ],
    "decidim_projects.csv": [
        row("11", "Open-air stage", "A small stage & seats.\n\nOpen all summer.", topics=["Culture"])
        | {"cost": 60000, "comments": 2, "submitted": at(4, 1, 12)}
    ],
    "text_stays_text.csv": [
        row("1", "=1+1 tutoring for every pupil", "Groups of <5 pupils & a tutor"),
        row("2", 'Rename "Main Street"; add <b>signs</b>', "@council: see the map"),
    ],
    "wrong_sheet.xlsx": INITIATIVES,
    "programme_as_title.csv": [
        *INITIATIVES,
        row("104", "Coro de mayores", "Ensayos semanales y dos conciertos en la plaza."),
    ],
    "dotted_headers.csv": [
        row("11", "Lavičky u řeky", topics=["Zeleň"], cost=58000, district="Střed"),
        row("12", "Hřiště pro malé děti", topics=["Děti"], cost=196000, district="Sever"),
        row("13", "Stojany na kola u nádraží", topics=["Doprava"], cost=40000, district="Střed"),
        row("14", "Pítko v městském parku", topics=["Zeleň"], cost=75000, district="Jih"),
    ],
    "id_as_topic.json": [
        row(
            "103-D",
            "Biblioteca abierta los domingos",
            "Abrir la biblioteca del barrio todos los domingos por la tarde.",
            topics=["Cultura"],
        ),
        row(
            "204-D",
            "Carril para bicicletas",
            "Un carril protegido entre la estación y el hospital.",
            topics=["Transporte"],
        ),
        row(
            "305-D", "Mural en la plaza", "Pintar un mural con los alumnos de la escuela.", topics=["Cultura"]
        ),
    ],
    "parent_id.csv": [
        row("701", "Des bancs rue des Tilleuls", cost=90000),
        row("702", "Une fontaine place du Marché", cost=90000, eligible=False),
        row("703", "Un composteur pour l'école", cost=4000),
        row("704", "Des arceaux à vélos près de la gare", cost=12000),
    ],
    "summary_dropped.csv": [
        row(
            "1",
            "Más sombra en la plaza",
            "Plantar doce tilos alrededor de la fuente.\n\nEn verano nadie puede sentarse allí a mediodía.",
        ),
        row("2", "Fuentes de agua", "Instalar tres fuentes en el parque."),
        row("3", "Carril bici", "Unir la estación con el hospital.\n\nHoy hay que ir entre los autobuses."),
    ],
    "cyrillic_cp1251.csv": [
        row("1", "Лавки в парку", "Six benches in the shade", cost=1200),
        row("2", "Bike racks", "Forty covered racks", cost=800),
    ],
}


@pytest.fixture
def draft(db):
    return make_round(size=0, opens_at=None)


def import_through_wizard(clerk, round, name):
    """Returns the preview, which it confirms unless the file was refused."""
    url, file = (
        tool_url("import", round),
        SimpleUploadedFile(name, shared_file(f"awkward/{name}").read_bytes()),
    )
    page = clerk.post(url, {"file": file})
    if "previewed" in page.context:
        clerk.post(url, page.context["form"].data | {"confirm": page.context["previewed"]})
    return page


@pytest.mark.parametrize("name", EXPECTED)
def test_every_cell_is_stored_as_meant(clerk, draft, name):
    import_through_wizard(clerk, draft, name)
    stored = [
        {cell: getattr(proposal, cell) for cell in row("", "")}
        | {"topics": [*map(str, proposal.topics.all())]}
        for proposal in draft.proposals.order_by("pk")
    ]
    assert stored == EXPECTED[name]


def test_translations_follow_the_rounds_language_and_fall_back(clerk, db):
    round = make_round(size=0, language="de")
    import_through_wizard(clerk, round, "decidim_proposals.csv")
    titles = list(round.proposals.order_by("pk").values_list("title", flat=True))
    assert titles == ["Überdachte Radständer", "+10 benches for the park", "Wider pavement"]
    assert round.topics.get().name == "Mobilität"


def test_text_stays_text_in_pages_and_spreadsheets(clerk, client, db):
    round = make_round(size=0)
    preview = import_through_wizard(clerk, round, "text_stays_text.csv")
    assert "A link was dropped" in preview.text
    typed = [cells[name] for cells in EXPECTED["text_stays_text.csv"] for name in ("title", "description")]
    pages = "".join(client.get(proposal.get_absolute_url()).text for proposal in round.proposals.all())
    sheet = openpyxl.load_workbook(io.BytesIO(exporting.export_proposals(round, "xlsx"))).active
    texts = {cell.value for cells in sheet for cell in cells if cell.data_type == "s"}
    lines = csv.reader(io.StringIO(exporting.export_proposals(round, "csv").decode("utf-8-sig")))
    guarded = {cell for line in lines for cell in line}
    for text in typed:
        assert escape(text) in preview.text
        assert escape(text) in pages
        assert text in texts
        assert (f"'{text}" if text[0] in "=@" else text) in guarded


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("first_language_wins.csv", "two or more languages: “Name-en”, “Name-is”"),
        ("dotted_headers.csv", "“neproveditelný” (1), “stažen” (1)"),
        ("parent_id.csv", "have the same cost"),
        ("wrong_sheet.xlsx", "only “Iniciativas” was read"),
    ],
)
def test_the_preview_says_what_is_in_doubt(clerk, draft, name, said):
    assert said in import_through_wizard(clerk, draft, name).text


def test_staff_can_choose_another_sheet(clerk, draft):
    url, content = tool_url("import", draft), shared_file("awkward/wrong_sheet.xlsx").read_bytes()
    page = clerk.post(url, {"file": SimpleUploadedFile("list.xlsx", content)})
    assert '<option value="Reuniones">' in page.text
    chosen = page.context["form"].data | {"sheet": "Reuniones", "title": "Meta"}
    clerk.post(url, chosen | {"confirm": clerk.post(url, chosen).context["previewed"]})
    assert sorted(proposal.title[:6] for proposal in draft.proposals.all()) == ["Reunió", "Taller"]


def test_ambiguous_dates_are_refused_with_the_way_out(clerk, draft):
    refusal = import_through_wizard(clerk, draft, "ambiguous_dates.csv").context["refusal"]
    assert "day and month are ambiguous" in refusal
    assert "State the date order" in refusal
    assert not draft.proposals.exists()
