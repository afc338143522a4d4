"""An import is a merge that shows its work."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import Workbook

from fairfeed_web.imports import _undoing, files, importing
from fairfeed_web.rounds import withdrawal
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Imported, Round
from tests.clients import form_values
from tests.factories import close, import_csv, make_round
from tests.results.voting import vote

SHEET = "id,title,cost\n1,Bensh,100\n2,Trees,200\n3,Pond,300"
PLAYGROUND = "title,district,description,cost\nNew playground,{}"


@pytest.fixture
def town(db):
    return make_round(size=0)


@pytest.fixture
def run(tmp_path):
    def run(text, *options):
        (tmp_path / "p.csv").write_text(text)
        said = io.StringIO()
        call_command(
            "import_proposals", tmp_path / "p.csv", "--round", "town", *options, stderr=said, stdout=said
        )
        return said.getvalue()

    return run


def listed(round, *names):
    return list(round.proposals.order_by("pk").values_list(*names, flat=len(names) == 1))


def edit(clerk, round, number, **values):
    url = f"/admin/rounds/proposal/{round.proposals.get(external_id=number).pk}/change/"
    assert (
        clerk.post(url, form_values(clerk.get(url), "title") | values | {"confirmed": ""}).status_code == 302
    )


def preview(clerk, round, text, name="p.csv"):
    data = text.encode() if isinstance(text, str) else text
    return clerk.post(tool_url("import", round), {"file": SimpleUploadedFile(name, data)})


def send(clerk, page, **answers):
    return clerk.post(page.request["PATH_INFO"], form_values(page, "upload") | answers)


def confirm(clerk, page, **answers):
    return send(clerk, page, confirm=page.context["previewed"], **answers)


def freeze(round):
    vote(round, supports=listed(round, "external_id")[:1])
    round.refresh_from_db()


@pytest.mark.parametrize("by_an_earlier_release", [False, True])
def test_a_change_by_hand_stays_until_staff_take_the_files(town, clerk, run, by_an_earlier_release):
    run(SHEET)
    if by_an_earlier_release:
        Imported.objects.all().delete()
    edit(clerk, town, "1", title="Bench")
    edit(clerk, town, "2", cost=250)
    again = SHEET.replace("100", "150").replace("Pond", "Lake")
    for _ in range(2):
        assert "1:title: “Bench”, not “Bensh”" in run(again)
        assert listed(town, "title", "cost") == [("Bench", 150), ("Trees", 250), ("Lake", 300)]
    with pytest.raises(CommandError, match="nothing to decide about 2:costs"):
        run(again, "--take-file", "2:costs", "1:title")
    run(again, "--take-file", "2:cost")
    assert listed(town, "title", "cost")[:2] == [("Bench", 150), ("Trees", 200)]
    run(again, "--take-file")
    assert listed(town, "title")[0] == "Bensh"


def test_the_preview_shows_old_beside_new_and_takes_what_she_ticks(town, clerk):
    rows = "".join(f"\n{n},Idea {n},5" for n in range(4, 40))
    import_csv(town, SHEET + rows)
    edit(clerk, town, "1", title="Bench")
    edit(clerk, town, "2", cost=250)
    page = preview(clerk, town, SHEET + rows.replace("39,5", "39,7777"))
    assert [line[1:4] for line in page.context["changed"]] == [("cost", "5", "7,777")]
    assert [line[2:4] for line in page.context["by_hand"]] == [("Bench", "Bensh"), ("250", "200")]
    assert '"39","Idea 39","cost","5","7777","changed"' in send(clerk, page, download="").text
    confirm(clerk, page, take="2:cost")
    assert listed(town, "title", "cost")[:2] == [("Bench", 100), ("Trees", 200)]


def test_a_round_that_changed_since_the_preview_is_shown_again(town, clerk):
    import_csv(town, SHEET)
    page = preview(clerk, town, SHEET)
    import_csv(town, SHEET.replace("300", "999"))
    assert "Look again" in confirm(clerk, page).text
    assert listed(town, "cost")[2] == 999


def test_a_namesake_in_another_district_is_another_proposal(town, run):
    run(PLAYGROUND.format("North,,100"))
    freeze(town)
    assert "is new, and not" in run(PLAYGROUND.format("South,,900"))
    assert listed(town, "district", "cost", "ratings__value") == [("North", 100, 1), ("South", 900, None)]


@pytest.mark.parametrize(
    "later",
    [
        PLAYGROUND.format(",Swings for the park at South Street,100"),
        "title,description\nA playground,Swings for the park at North Street",
        "id,title,cost\n7,New playground,900",
        "id,title\n7,New playground\n8,New playground",
    ],
)
def test_when_unsure_the_command_asks_and_stores_nothing(town, run, later):
    run(PLAYGROUND.format(",Swings for the park at North Street,100"))
    [number], row = listed(town, "external_id"), files.read_proposals(later.encode(), "p.csv").rows[0]
    assert f"may be {number}" in run(later, "--dry-run")
    with pytest.raises(CommandError, match="--same ROW=NUMBER"):
        run(later)
    with pytest.raises(CommandError, match="no namesake"):
        run(later, "--same", f"{row.external_id}=99")
    assert town.proposals.count() == 1
    assert "1 updated" in run(later, "--same", f"{row.external_id}={number}", "--rest-are-new")
    assert "0 added, 0 updated" in run(later)


@pytest.mark.parametrize(("is_same", "count"), [(True, 1), (False, 2)])
def test_when_unsure_the_page_asks(town, clerk, is_same, count):
    import_csv(town, PLAYGROUND.format(",At North Street,100"))
    page = confirm(clerk, preview(clerk, town, PLAYGROUND.format(",At South Street,100")))
    assert "Say whether it is" in page.text
    assert listed(town, "description") == ["At North Street"]
    confirm(clerk, page, **{page.context["questions"][0]["name"]: listed(town, "external_id")[0] * is_same})
    assert (town.proposals.count(), listed(town, "description")[-1]) == (count, "At South Street")


def test_rows_with_the_same_text_keep_their_own_costs(town):
    import_csv(town, "title,cost\nBench,100\nBench,200")
    assert import_csv(town, "title,cost\nBench,200\nBench,50\nBench,100").added == 1
    assert listed(town, "cost") == [100, 200, 50]
    assert import_csv(town, "title,cost\nBench,50\nBench,100\nBench,200").unchanged == 3


@pytest.mark.parametrize("is_frozen", [False, True])
def test_ids_are_adopted_while_that_is_allowed_and_nothing_doubles(town, is_frozen):
    import_csv(town, "title,cost\nBensh,100\nTrees,200\nPond,300")
    derived = listed(town, "external_id")
    if is_frozen:
        freeze(town)
    import_csv(town, SHEET)
    import_csv(town, SHEET.replace("Bensh", "Bench"))
    assert listed(town, "title") == ["Bench", "Trees", "Pond"]
    assert listed(town, "external_id") == (derived if is_frozen else ["1", "2", "3"])


def test_a_proposal_that_staff_renumbered_is_not_doubled(town, clerk):
    import_csv(town, SHEET)
    edit(clerk, town, "1", external_id="9")
    assert import_csv(town, SHEET).unchanged == 3


@pytest.mark.parametrize(
    ("options", "reason"), [([], "marks this proposal as not eligible"), (["--reason", "Built"], "Built")]
)
def test_not_eligible_in_mid_vote_is_a_withdrawal(town, run, client, options, reason):
    run(SHEET)
    freeze(town)
    assert "leaves the vote" in run("id,title,eligible\n1,Bensh,no", *options)
    assert reason in town.changes.get(kind="withdrawn").reason
    assert town.log.filter(text__startswith="Withdrew 1").exists()
    close(town)
    assert reason in client.get("/r/town/results/").text


def test_a_file_takes_back_only_its_own_withdrawals(town, run):
    run(SHEET)
    withdrawal.withdraw(town.proposals.get(external_id="2"), "Built", by="clerk")
    run("id,title,eligible\n1,Bensh,no\n2,Trees,no\n3,Pond,no")
    withdrawal.restore(town.proposals.get(external_id="3"), by="clerk")
    run("id,title,eligible\n1,Bensh,yes\n2,Trees,yes\n3,Pond,no")
    assert listed(town, "eligible", "withdrawal_reason") == [(True, ""), (False, "Built"), (True, "")]


def test_undoing_takes_back_ids_withdrawals_and_what_the_file_said(town, run):
    def state():
        return listed(town, "external_id", "title", "eligible", "withdrawal_reason", "imported__ids")

    first = "title,cost\nBensh,100\nTrees,200"
    run(first)
    before = state()
    run("id,title,district,eligible\n1,Bensh,North,no\n2,Trees,South,yes")
    _undoing.undo_import(town, by="clerk")
    assert state() == before
    assert "1 updated" in run(first.replace("200", "250"))


def test_the_sheet_can_be_chosen(town, clerk, tmp_path):
    book = Workbook()
    for sheet, title in [(book.active, "Bench"), (book.create_sheet("Later"), "Pond")]:
        sheet.append(["id", "title"])
        sheet.append([title[0], title])
    book.save(path := tmp_path / "p.xlsx")
    page = send(clerk, preview(clerk, town, path.read_bytes(), "p.xlsx"), sheet="Sheet")
    assert "The sheet “Sheet” is read. The file has: Sheet, Later." in page.text
    confirm(clerk, page)
    call_command("import_proposals", path, "--round", "town", "--sheet", "Later")
    assert listed(town, "title") == ["Bench", "Pond"]


def test_a_long_list_is_capped_and_takes_no_query_for_each_row(town, clerk):
    import_csv(town, "title,cost\n" + "\n".join(f"Idea {n},5" for n in range(600)))
    text = "id,title,eligible\n" + "\n".join(f"{n},Idea {n},no" for n in range(600))
    assert "The first 200 of 1,200" in preview(clerk, town, text).text
    with CaptureQueriesContext(connection) as queries:
        outcome = importing.import_proposals(
            Round.objects.get(), files.read_proposals(text.encode(), "p.csv")
        )
    assert (outcome.updated, town.changes.filter(kind="withdrawn").count()) == (600, 600)
    assert len(queries) < 100


def test_another_secret_key_makes_no_field_look_changed_by_hand(town, clerk, settings):
    import_csv(town, SHEET)
    edit(clerk, town, "1", title="Bench")
    settings.SECRET_KEY = "another " * 8
    for cost in (250, 260):
        import_csv(town, SHEET.replace("200", str(cost)))
        assert listed(town, "title", "cost") == [("Bench", 100), ("Trees", cost), ("Pond", 300)]


@pytest.mark.parametrize(
    ("number", "by_an_earlier_release"),
    [("idea-3fa85f64571{}", False), ("PB-20261231000{}", True), ("p" * 200 + "{}", True)],
    ids=["hexadecimal", "serial", "shortened"],
)
def test_two_ids_that_the_city_gave_are_two_proposals_however_they_look(town, number, by_an_earlier_release):
    import_csv(town, f"id,title\n{number.format(1)},New playground")
    if by_an_earlier_release:
        Imported.objects.all().delete()
    assert import_csv(town, f"id,title\n{number.format(2)},New playground").added == 1


def test_an_upload_that_an_earlier_release_kept_can_be_confirmed(town, clerk, tmp_path):
    token = "a" * 32
    (tmp_path / "imports").mkdir()
    (tmp_path / "imports" / f"{town.pk}-{token}").write_text(SHEET)
    page = clerk.post(tool_url("import", town), {"upload": token, "name": "p.csv"})
    send(clerk, page, confirm=page.context["previewed"], confirmed="")
    assert listed(town, "title") == ["Bensh", "Trees", "Pond"]
    assert not list((tmp_path / "imports").iterdir())
