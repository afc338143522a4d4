import os

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fairfeed_web.imports import files
from fairfeed_web.rounds import withdrawal
from fairfeed_web.rounds.admin.tools import tool_url
from tests.factories import import_csv, make_round, shared_file


@pytest.fixture
def draft(db):
    return make_round(size=0, opens_at=None)


def upload(clerk, round, data, name="ideas.csv"):
    return clerk.post(tool_url("import", round), {"file": SimpleUploadedFile(name, data)})


def answer(clerk, page, **changes):
    return clerk.post(page.request["PATH_INFO"], dict(page.context["form"].data.items()) | changes)


def confirm(clerk, page, **changes):
    return answer(clerk, page, confirm=page.context["previewed"], **changes)


def test_only_confirming_stores_and_twice_does_no_harm(clerk, draft, tmp_path):
    page = upload(clerk, draft, "Titel;Kosten\nBank;1.200,50 €".encode())
    assert "1 added" in page.text
    assert not draft.proposals.exists()
    confirm(clerk, page)
    confirm(clerk, page)
    draft.refresh_from_db()
    assert (draft.proposals.get().cost, draft.currency) == (1200.5, "EUR")
    assert draft.log.get().actor == "clerk"
    assert not list((tmp_path / "imports").iterdir())


@pytest.mark.parametrize(
    ("data", "correction"),
    [(b"title,date\nBench,03/04/2026", {"date_order": "mdy"}), (b"id,what\n1,Bench", {"title": "what"})],
)
def test_a_refusal_is_corrected_on_the_page(clerk, draft, data, correction):
    page = upload(clerk, draft, data)
    assert "--" not in page.context["refusal"]
    confirm(clerk, answer(clerk, page, **correction))
    assert draft.proposals.get().title == "Bench"


def test_choices_that_were_not_previewed_are_not_imported(clerk, draft):
    page = confirm(clerk, upload(clerk, draft, b"title,other\nBench,Tree"), title="other")
    assert page.context["rows"][0].title == "Tree"
    assert not draft.proposals.exists()


def test_an_oversize_file_is_not_kept(clerk, draft, monkeypatch, tmp_path):
    monkeypatch.setattr(files, "MAX_BYTES", 5)
    assert "larger than" in upload(clerk, draft, b"title\nBench").text
    assert not (tmp_path / "imports").exists()


def test_an_upload_is_deleted_after_a_day(clerk, draft, tmp_path):
    page = upload(clerk, draft, b"title\nBench")
    [path] = (tmp_path / "imports").iterdir()
    os.utime(path, (0, 0))
    confirm(clerk, page)
    assert not path.exists()
    assert not draft.proposals.exists()


def test_an_import_never_brings_back_a_withdrawn_proposal(round):
    withdrawal.withdraw(round.proposals.get(external_id="0"), "Built already.", by="clerk")
    import_csv(round, "id,title,eligible\n0,Renamed,yes")
    assert not round.proposals.get(title="Renamed").eligible


def test_the_proposals_can_be_downloaded(clerk, round):
    assert b"Bike lane 1" in clerk.get(tool_url("export_proposals", round, query={"format": "csv"})).content


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("tables/cambridge_2017_ideas.csv", 610),
        ("pabulib/Netherlands_Assen_2024.pb", 14),
        ("awkward/decidim_proposals.csv", 3),
    ],
)
def test_real_files_import_whole(clerk, draft, name, count):
    path = shared_file(name)
    confirm(clerk, upload(clerk, draft, path.read_bytes(), path.name))
    assert draft.proposals.count() == count
