"""A blackout reaches every copy, present and future."""

import csv
import io
import random
import zipfile
from contextlib import suppress
from importlib import import_module

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from fairfeed_web.core.errors import Refusal
from fairfeed_web.imports import exporting, files, importing
from fairfeed_web.imports._merging.plan import Choices
from fairfeed_web.results import auditing
from fairfeed_web.results import exporting as results
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds import copying, previews, record, withdrawal
from fairfeed_web.rounds.admin import tools
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Change, Imported, LastImport, Round
from fairfeed_web.rounds.record._passages import BLACK
from tests.clients import form_values
from tests.factories import close, import_csv, make_round
from tests.results.voting import vote

NAME, PHONE = "Erika Quaxelbrod", "0171 2345678"
MARKERS = (b"quaxelbrod", b"2345678")
YES = {"confirmed": "", "public_reason": "A correction"}


class Office:
    """A clerk, her sheet, and a round in which a proposal names a person and the description a phone."""

    def __init__(self, clerk, seed=0):
        self.clerk, self.random = clerk, random.Random(seed)
        self.round = make_round(size=0, publish_ratings=True, shortlist_size=2)
        self.rows = [
            ["0", f"A bench for {NAME}", f"By the pond. Ask {NAME} about it.", 100],
            ["1", "Trees", "Ten oaks", 200],
            ["2", "A pond", "With ducks", 300],
        ]
        self.import_the_sheet()

    def sheet(self):
        csv.writer(text := io.StringIO()).writerows([["id", "title", "description", "cost"], *self.rows])
        return text.getvalue().encode()

    def save(self, url, **values):
        assert (
            self.clerk.post(url, form_values(self.clerk.get(url), "title") | values | YES).status_code == 302
        )

    def edit(self, number="0", **values):
        self.save(f"/admin/rounds/proposal/{self.proposal(number).pk}/change/", **values)

    def describe(self, text):
        self.save(tool_url("change", self.round), description=text)

    def proposal(self, number="0"):
        return self.round.proposals.get(external_id=number)

    def upload(self):
        return self.clerk.post(
            tool_url("import", self.round), {"file": SimpleUploadedFile("a.csv", self.sheet())}
        )

    def import_the_sheet(self, **answers):
        if (page := self.upload()).status_code == 200:
            sent = form_values(page, "upload") | {"confirm": page.context["previewed"]} | answers | YES
            assert self.clerk.post(tool_url("import", self.round), sent).status_code == 302

    def black_out(self, kind):
        """One entry, whichever: the others are copies."""
        entries = [c for c in self.round.changes.filter(kind=kind) if holds_marker(str(c.before).encode())]
        self.clerk.post(tool_url("record", self.round), {"black_out": self.random.choice(entries).pk} | YES)

    def change_a_cost(self):
        self.random.choice(self.rows)[3] += 1
        self.import_the_sheet()

    def reword_the_sheet(self):
        self.rows[0][2] = f"{NAME.upper()} wants {self.random.randint(2, 9)} of them."
        self.import_the_sheet(take_all="on")

    def add_a_row(self):
        self.rows.append([str(len(self.rows)), f"Swings, says {NAME}", f"Phone {PHONE.replace(' ', '/')}", 5])
        self.import_the_sheet()

    def undo(self):
        self.clerk.post(tool_url("import", self.round), {"undo": ""} | YES)

    def preview(self):
        previews.make_preview(self.round)

    def withdraw(self):
        withdrawal.withdraw(self.proposal(), "Built already", by="clerk")
        withdrawal.restore(self.proposal(), by="clerk", reason="Not yet")

    def retitle(self):
        self.edit(title=f"{self.random.randint(2, 9)} benches from {NAME}")

    def act(self, *more):
        actions = [self.change_a_cost, self.reword_the_sheet, self.upload, self.preview, self.withdraw, *more]
        for action in self.random.sample(actions, 5):
            action()

    def leaks(self, folder):
        self.round.refresh_from_db()
        found = dict(tables()) | dict(self.pages())
        found |= {str(path): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        return [place for place, content in found.items() if holds_marker(content)]

    def pages(self):
        round, ids = self.round, list(self.round.proposals.values_list("pk", flat=True))
        api, site = "/api/v1/rounds/town/", "/r/town/"
        urls = ["/", "/admin/", "/admin/rounds/proposal/", f"/admin/rounds/round/{round.pk}/history/"]
        urls += [site, f"{site}changes/", api, f"{api}changes/", f"{api}proposals/"]
        urls += [f"{site}p/{pk}/" for pk in ids] + [f"/admin/rounds/proposal/{ids[0]}/history/"]
        urls += [
            tool_url("export_proposals", round, query={"format": format}) for format in exporting.FORMATS
        ]
        for version in round.seals.values_list("version", flat=True):
            urls += [f"{start}results/?version={version}" for start in (site, api)]
        for url in urls:
            page = self.clerk.get(url, follow=True)
            assert page.status_code == 200, url
            yield url, page.getvalue()
        for tool in tools.TOOLS:
            yield tool.name, self.clerk.get(tool_url(tool.name, round), follow=True).getvalue()
        yield "the import's preview", self.upload().getvalue()
        for version in round.seals.values_list("version", flat=True):
            for format in results.FILES:
                with suppress(Refusal):  # ballots are kept only for the newest
                    yield f"{format} {version}", results.export(result_of(round, version), format)


def tables():
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            cells = [cell for row in cursor.fetchall() for cell in row]
            yield table, b" ".join(bytes(c) if isinstance(c, memoryview) else str(c).encode() for c in cells)


def holds_marker(content):
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        content = b"".join(map(archive.read, archive.namelist()))
    return any(marker in content.lower() for marker in MARKERS)


@pytest.mark.parametrize("seed", range(2))
def test_a_blacked_out_marker_is_nowhere_after_random_staff_actions(clerk, tmp_path, seed):
    office, closes = Office(clerk, seed), seed % 2
    office.describe(f"Questions? Ring {PHONE}.")
    office.act(office.retitle)
    office.describe(f"Have your say. Ring {PHONE} or write.")
    if closes:
        vote(office.round, supports="01")
        close(office.round)
    assert len(office.leaks(tmp_path)) > 10
    office.edit(title="A bench", description="By the pond.")
    office.describe("Have your say.")
    office.black_out("rewritten")
    office.black_out("settings")
    assert office.leaks(tmp_path) == []

    if closes:
        office.save(tool_url("change", office.round), closes_at="")
    office.undo()
    office.act(office.add_a_row, office.undo)
    office.add_a_row()
    vote(office.round, supports="1")
    close(office.round)
    assert auditing.audit(office.round).differences == []
    assert office.leaks(tmp_path) == []


def test_the_same_sheet_with_another_cost_changes_only_the_cost(clerk):
    office = Office(clerk)
    office.edit(title="A bench", description="By the pond.")
    office.black_out("rewritten")
    office.rows[0][3] = 150
    office.import_the_sheet(take_all="on")
    assert (office.proposal().title, office.proposal().cost) == ("A bench", 150)


def test_undoing_the_import_that_took_a_name_out_does_not_bring_it_back(clerk):
    office = Office(clerk)
    office.rows[0] = ["0", "A bench", "By the pond.", 150]
    office.import_the_sheet()
    office.black_out("rewritten")
    office.undo()
    assert (office.proposal().title, office.proposal().cost) == ("A bench", 100)


def test_a_file_without_ids_knows_the_proposal_and_ordinary_words_pass(db):
    def load(text):
        file = files.read_proposals(f"title,district\n{text}".encode(), "a.csv")
        return importing.import_proposals(round, file, choices=Choices(take_all=True))

    round = make_round(size=0)
    load(f"A bench in the park for {NAME},North\nTrees,North")
    with record.changing(round, record.ALL):
        round.proposals.filter(title__contains=NAME).update(title="A bench", district="South")
    record.black_out(round.changes.get(kind="rewritten"), by="clerk")
    load(f"A bench in the park for {NAME},North\nSwings in the park by {NAME},North")
    assert list(round.proposals.order_by("pk").values_list("title", "district")) == [
        ("A bench", "North"),
        ("Trees", "North"),
        (f"Swings in the park by {BLACK}", "North"),
    ]


def test_she_is_told_where_the_name_still_stands_and_that_is_left_alone(clerk):
    office = Office(clerk)
    office.edit("1", title=f"Trees by {NAME}")
    office.edit(title="A bench", description="By the pond.")
    question = clerk.post(tool_url("record", office.round), {"black_out": office.round.changes.first().pk})
    assert "Proposal 1 still says “erika quaxelbrod" in question.text
    office.black_out("rewritten")
    assert office.proposal("1").title == f"Trees by {NAME}"


def test_a_text_that_is_in_use_again_cannot_be_blacked_out(clerk):
    office = Office(clerk)
    office.edit("1", title="Oaks")
    entry = office.round.changes.first()
    office.edit("1", title="Trees")
    with pytest.raises(Refusal, match="in use again"):
        record.black_out(entry, by="clerk")


def test_reasons_and_a_copy_of_the_round_lose_it_too(clerk, tmp_path):
    office = Office(clerk)
    office.describe(f"Ring {PHONE}.")
    copying.copy_round(Round.objects.get(), title="Next year", slug="next", by="clerk")
    withdrawal.withdraw(office.proposal("1"), f"{NAME} took it back", by="clerk")
    office.describe("Write to us.")
    office.edit(title="A bench", description="By the pond.")
    office.black_out("rewritten")
    office.black_out("settings")
    assert office.proposal("1").withdrawal_reason == f"{BLACK} took it back"
    assert office.leaks(tmp_path) == []


def test_an_upgrade_finishes_the_blackouts_of_an_earlier_release(round):
    pk = round.proposals.first().pk
    Change.objects.create(round=round, kind="settings", before={"title": "A"}, after={"title": NAME})
    for kind, proposal in [("settings", None), ("rewritten", pk)]:
        Change.objects.create(
            round=round, kind=kind, proposal_id=proposal, before={"title": BLACK}, blacked_out=True
        )
    LastImport.objects.create(round=round, previous={pk: {"title": NAME, "cost": "5", "topics": []}})
    import_module("fairfeed_web.rounds.migrations.0014_finish_blackouts").finish_blackouts(apps, None)
    assert [table for table, content in tables() if holds_marker(content)] == []
    assert LastImport.objects.get().previous == {str(pk): {"cost": "5", "topics": []}}


@pytest.mark.django_db(transaction=True)
def test_no_free_page_of_a_sqlite_file_keeps_it():
    if is_sqlite := connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA secure_delete = OFF")
    round = make_round(size=0)
    import_csv(round, f"id,title,description\n1,Bench,{f'{NAME} ' * 900}")
    import_csv(round, "id,title,description\n1,Bench,By the pond")
    record.black_out(round.changes.get(kind="rewritten"), by="clerk")
    assert not holds_marker(
        connection.connection.serialize() if is_sqlite else b"".join(dict(tables()).values())
    )


def test_a_copy_made_from_an_older_wording_loses_it_and_a_reworded_copy_is_named(clerk):
    office = Office(clerk)
    office.describe(f"Ring {PHONE}.")
    for slug in ("next", "reworded"):
        copying.copy_round(Round.objects.get(slug="town"), title=slug, slug=slug, by="clerk")
    Round.objects.filter(slug="reworded").update(description=f"Next year, ring {PHONE} again.")
    office.describe(f"Have your say. Ring {PHONE} or write.")
    office.describe("Have your say.")
    entry = office.round.changes.filter(kind="settings").latest("pk")
    question = clerk.post(tool_url("record", office.round), {"black_out": entry.pk})
    assert "The round “reworded” has the same text" in question.text
    record.black_out(entry, by="clerk")
    assert Round.objects.get(slug="next").description == "Have your say."
    assert Round.objects.get(slug="reworded").description.startswith("Next year")


def test_a_text_that_an_import_blacked_out_is_no_change_by_hand(clerk):
    office = Office(clerk)
    office.edit(title="A bench", description="By the pond.")
    office.black_out("rewritten")
    office.add_a_row()
    assert BLACK in office.proposal("3").title
    office.rows[3][1] = "Swings"
    office.import_the_sheet()
    assert office.proposal("3").title == "Swings"


@pytest.mark.parametrize("lost_by", ["an earlier release", "another key"])
def test_without_its_fingerprints_a_blacked_out_field_still_stays(clerk, settings, lost_by):
    office = Office(clerk)
    with_the_name, office.rows[0] = office.rows[0], ["0", "A bench", "By the pond.", 100]
    office.import_the_sheet()
    office.black_out("rewritten")
    if lost_by == "another key":
        settings.SECRET_KEY = "another " * 8
    else:
        office.round.blacked_out.all().delete()
        Imported.objects.all().delete()
    office.rows[0] = [*with_the_name[:3], 150]
    for _ in range(2):
        import_csv(office.round, office.sheet().decode())
        assert (office.proposal().title, office.proposal().cost) == ("A bench", 150)
