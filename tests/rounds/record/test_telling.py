"""What a clerk is told before and after she changes something."""

import pytest
from django.core.management import call_command

from fairfeed_web.citizens import codes
from fairfeed_web.imports import files, importing
from fairfeed_web.imports._merging import showing
from fairfeed_web.rounds import record, removing
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.checklist import checklist
from fairfeed_web.rounds.models import Round
from tests.clients import Api, form_values
from tests.factories import close, import_csv, make_round
from tests.results.voting import proposal, vote

SHEET = "id,title,description,cost\n1,A bench for Erika Quaxelbrod,By the pond,21000\n2,Trees,Ten oaks,5000"
YES = {"confirmed": "", "public_reason": "A correction"}


@pytest.fixture
def round(db):
    import_csv(round := make_round(size=0, currency="EUR"), SHEET)
    return round


def save(clerk, url, **values):
    return clerk.post(url, form_values(clerk.get(url), "title") | values, follow=True).text


def edit(clerk, round, **values):
    return save(clerk, f"/admin/rounds/proposal/{proposal(round, '1').pk}/change/", **values)


def test_a_deleted_and_blacked_out_proposal_does_not_return(round, tmp_path, capsys):
    removing.delete_proposals(round, [proposal(round, "1").pk], by="clerk")
    record.black_out(round.changes.get(kind="deleted"), by="clerk")
    (path := tmp_path / "sheet.csv").write_text(SHEET)
    call_command("import_proposals", path, "--round", "town")
    out, err = capsys.readouterr()
    assert "0 added, 0 updated, 1 unchanged." in out
    assert "1 row is skipped, because its title was blacked out: 1." in err
    assert import_csv(round, SHEET.replace("A bench", "Two seats")).skipped == ["1"]
    assert import_csv(round, SHEET.replace(" for Erika Quaxelbrod", "")).added == 1


def test_the_preview_notes_a_namesake_and_shows_costs_as_money(round):
    sheet = SHEET.replace("21000", "22000") + "\n3,trees,Limes,7"
    outcome = importing.foresee(round, files.read_proposals(sheet.encode(), "a.csv"))
    [note] = showing.notes(outcome)
    assert note.startswith("The new proposal 3 has the same title as proposal 2, “Trees”")
    assert showing.side_by_side(outcome.differences[0], round) == ("€21,000", "€22,000")


def test_each_correction_ends_with_its_version_and_sha256(round, clerk):
    vote(round, supports="1")
    close(round)
    pages = [
        edit(clerk, round, cost="5", **YES),
        save(clerk, tool_url("change", round), budget="900", **YES),
    ]
    for page, seal in zip(pages, round.seals.filter(version__gt=1), strict=True):
        assert f"is now version {seal.version}." in page
        assert seal.sha256 in page
    assert "is now version" not in save(clerk, tool_url("change", round), description="Thanks", **YES)


def test_the_record_has_old_and_new_in_the_currency_of_the_time(round, clerk):
    edit(clerk, round, cost="22000", **YES)
    edit(clerk, round, cost="23000", **YES)
    with record.changing(round):
        Round.objects.update(currency="GBP")
    edit(clerk, round, cost="24000", **YES)
    for url in ("/r/town/changes/", tool_url("record", round)):
        page = clerk.get(url).text
        for said in ("€21,000 → €22,000", "€22,000 → €23,000", "£23,000 → £24,000", "A bench for"):
            assert said in page


def test_a_rewrite_and_its_blackout_say_what_they_do(round, clerk):
    url = f"/admin/rounds/proposal/{proposal(round, '1').pk}/change/"
    assert "goes on the public record" in clerk.get(url).text
    vote(round, supports="1")
    assert "The old text goes on the public record" in edit(clerk, round, title="A bench")
    edit(clerk, round, title="A bench", **YES)
    asked = clerk.post(tool_url("record", round), {"black_out": round.changes.get(kind="rewritten").pk}).text
    for said in ("proposal 1, “A bench”", "“A bench for Erika Quaxelbrod”", "“erika quaxelbrod”"):
        assert said in asked


@pytest.mark.parametrize(("language", "is_told"), [("nl", True), ("de", False)])
def test_the_checklist_tells_of_a_missing_translation(db, language, is_told):
    texts = [item.text for item in checklist(make_round(size=0, language=language))]
    assert any("are in English" in text for text in texts) == is_told


def test_the_checklist_does_not_count_on_citizens_without_a_code(db):
    rules = {"feed_rule": "fairfeed_jury", "shortlist_rule": "estimated"}
    round = make_round(size=14, access="code", expected_turnout=84, **rules)
    codes.issue(round, 6, by="clerk")
    [item] = [item for item in checklist(round) if item.field == "expected_turnout"]
    assert (item.done, "valid voter codes for only 6" in item.text) == (False, True)


@pytest.mark.parametrize("rule", ["fairfeed", "fairfeed_jury"])
def test_a_card_claims_no_interests_that_she_never_named(db, rule):
    cards = Api(make_round(feed_rule=rule)).join().cards()
    assert "outside your interests" not in str([card["reasons"] for card in cards])
