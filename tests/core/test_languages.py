import gettext
import re
from datetime import UTC, datetime

import pytest
from babel.messages.pofile import read_po
from django.conf import settings
from django.utils import translation
from pytest_django.asserts import assertContains

from fairfeed_web.imports import files
from fairfeed_web.imports.admin.import_tab import FLAGS
from fairfeed_web.rounds.admin.tools import TOOLS, tool_url
from onboarding import builtin
from tests.factories import import_csv, make_round

TRANSLATED = [code for code, _ in settings.LANGUAGES[1:]]
GERMAN = {"Accept-Language": "de"}


@pytest.mark.parametrize(
    ("accepted", "proposals", "shown"),
    [
        ("de-AT,en;q=0.8", "en", "de"),
        ("tr,en;q=0.5", "de", "en"),
        ("tr", "de", "de"),
        ("", "fr", "fr"),
        ("", "tr", "en"),
    ],
)
def test_her_browser_chooses_the_language_and_else_the_round(db, client, accepted, proposals, shown):
    make_round(language=proposals)
    assertContains(client.get("/r/town/", headers={"Accept-Language": accepted}), f'<html lang="{shown}">')


@pytest.mark.parametrize(
    ("chosen", "to_citizens", "to_staff"),
    [("de", "Was ist Ihnen wichtig?", "Abmelden"), ("fr", '<html lang="fr">', "Log out")],
)
def test_her_own_choice_wins_but_the_admin_is_german_or_english(
    admin_client, round, chosen, to_citizens, to_staff
):
    admin_client.post("/language/", {"language": chosen})
    assertContains(admin_client.get("/r/town/", headers={"Accept-Language": "en"}), to_citizens)
    assertContains(admin_client.get("/admin/"), to_staff)
    assertContains(admin_client.get("/lab/"), '<html lang="en">')


def test_each_tab_of_a_round_is_german(admin_client, round):
    expected = {
        "checklist": "Vorschläge in der Abstimmung",
        "dashboard": "Bisher hat niemand teilgenommen.",
        "change": "Die Jury (empfohlen, mit Zugangscodes oder der Anmeldung der Stadt)",
        "import": "Vorschläge hochladen",
        "topics": "Neues Thema",
        "codes": "Einen Stapel erstellen",
        "vetting": "Wahrscheinlich doppelt",
        "results": "Nachprüfung starten",
        "privacy": "Persönliche Daten löschen",
        "study": "Studie hinzufügen",
        "record": "Alter Text",
        "log": "Protokoll",
        "stages": "Diese Runde hat diese Phase nicht.",
        "ideas": "Keine Idee wartet auf Prüfung.",
        "ideas_list": "Viele Ideen auf einmal prüfen",
        "ideas_decided": "Eine solche Entscheidung gibt es noch nicht.",
        "ideas_settings": "Standardgründe für eine Ablehnung",
        "ballot": "welche Projekte der engeren Auswahl das Geld bekommen",
        "paper": "Papierstimmzettel lassen sich nur ändern",
        "vote": "Diese Runde hat keine Schlussabstimmung.",
        "winners": "wie weit jedes finanzierte Projekt ist",
    }
    assert {tool.name for tool in TOOLS if tool.label} - expected.keys() == {"simulate"}  # the lab's
    for name, text in expected.items():
        assertContains(admin_client.get(tool_url(name, round), headers=GERMAN, follow=True), text)


def test_a_german_clerk_reads_german_and_the_log_stays_english(admin_client, round):
    page = admin_client.post(tool_url("results", round), {"audit": ""}, headers=GERMAN)
    assertContains(page, "Keine Abweichungen.")
    assert round.log.first().text.endswith("No differences.")


def test_the_file_reader_speaks_german_and_keeps_its_flags():
    with translation.override("de"), pytest.raises(files.FileRefused) as refused:
        files.read_proposals(b"title,cost\nBank,1.200\nBaum,2.500", "list.csv")
    assert FLAGS.sub("", str(refused.value)).endswith("Geben Sie das Dezimalzeichen an.")


def test_dates_money_and_refusals_are_local(db, client):
    round = make_round(
        size=0, currency="EUR", time_zone="Europe/Berlin", closes_at=datetime(2099, 5, 3, 21, 59, tzinfo=UTC)
    )
    import_csv(round, "title,cost\nBänke,12500")
    url, german = round.proposals.get().get_absolute_url(), {"Accept-Language": "de"}
    assertContains(client.get(url, headers=german), "12.500\u00a0€")
    assertContains(client.get(url, headers=german), "Offen bis 3. Mai 2099, 23:59")
    assertContains(
        client.post(f"{url}rate/", {"value": -1}, headers=german, follow=True), "zuerst 2 andere Vorschläge"
    )


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_string_is_translated_and_compiled(language):
    folder = settings.LOCALE_PATHS[0] / language / "LC_MESSAGES"
    with (folder / "django.po").open("rb") as source, (folder / "django.mo").open("rb") as compiled:
        _, *messages = read_po(source)
        catalogue = gettext.GNUTranslations(compiled)
    for message in messages:
        english, text = (
            (message.id[1], message.string[1]) if message.pluralizable else (message.id, message.string)
        )
        assert text == (
            catalogue.ngettext(*message.id, 2) if message.pluralizable else catalogue.gettext(english)
        ), english
        assert set(re.findall(r"%\(\w+\)|<\w+>", text)) == set(re.findall(r"%\(\w+\)|<\w+>", english))


@pytest.mark.parametrize("language", ["en", *TRANSLATED])
def test_the_example_text_is_understood_in_its_language(language):
    with translation.override(language):
        example = translation.gettext("For example: safe bike lanes and more trees, but no public art")
    found, _, signals = builtin.understand(example.partition(":")[2], ())
    assert found == language
    assert [(signal.stance, signal.unsure) for signal in signals] == [
        ("want", False),
        ("want", False),
        ("avoid", False),
    ]
