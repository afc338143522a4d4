import json
import re

import pytest
from django.core.management import CommandError, call_command

from fairfeed_web.core.errors import Refusal
from fairfeed_web.demo import jury_sample
from fairfeed_web.feed import tasks
from fairfeed_web.feed.jury import odds
from fairfeed_web.feed.models import Batch, Odds
from fairfeed_web.results import auditing, exporting
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds.checklist import checklist
from fairfeed_web.rounds.models import Round
from fairfeed_web.studies import designing
from tests.clients import Api, form_values
from tests.factories import close, make_round

JURY = {"feed_rule": "fairfeed_jury", "shortlist_rule": "estimated"}


@pytest.fixture
def played(request, db, monkeypatch):
    monkeypatch.setattr(jury_sample, "CITIZENS", getattr(request, "param", 130))
    return jury_sample.create_closed_round()


@pytest.mark.parametrize("played", [400], indirect=True)
def test_the_page_and_the_api_give_each_estimate_with_its_range_and_the_close_calls(played, client):
    rows = client.get(f"/api/v1/rounds/{played.slug}/results/").json()["proposals"]
    assert all(row["supports"] <= row["estimate"]["low"] <= row["estimate"]["high"] <= 400 for row in rows)
    points = [row["estimated"] for row in rows if row["supports"]]  # the others come last
    assert points == sorted(points, reverse=True)
    assert rows[9]["too_close"]
    assert not rows[-1]["too_close"]
    page = client.get(f"/r/{played.slug}/results/").text
    listed = re.findall(r"<strong>Points: (\d+\.\d)</strong>\s+<span>Supports: (\d+)", page)
    assert [(float(points), int(supports)) for points, supports in listed] == [
        (row["estimated"], row["supports"]) for row in rows[:20]
    ]
    for once in ("these places were close", "Some ratings are simulated", "Identities were not verified"):
        assert page.count(once) == 1
    last_in = played.proposals.get(external_id=rows[9]["external_id"])
    own = client.get(f"/r/{played.slug}/p/{last_in.pk}/").text
    assert re.search(r"If all 400 .* about \d+ would have supported it. .* few as \d+ or as many as \d+", own)
    assert "It was close" in own
    assert "Too few people" not in page
    assert "estimated_low" in exporting.export(result_of(played), "csv").decode()


def test_the_published_file_alone_gives_the_shortlist_and_a_forged_draw_does_not(played, tmp_path, capsys):
    file, path = json.loads(exporting.export(result_of(played), "ratings")), tmp_path / "ratings.json"
    assert {key for ballot in file["ballots"] for key in ballot} == {
        *("number", "supports", "neutrals", "rejects", "feed", "drawn", "no_hint")
    }
    path.write_text(json.dumps(file))
    call_command("recount", path)
    assert [line.split("\t")[2] for line in capsys.readouterr().out.splitlines()[1:]] == file["shortlist"]

    for ballot in file["ballots"]:
        ballot.pop("drawn", None)
    path.write_text(json.dumps(file))
    with pytest.raises(CommandError, match="does not agree"):
        call_command("recount", path)


def test_the_audit_passes_and_notices_a_changed_draw(played):
    assert auditing.audit(played).differences == []
    batch = Batch.objects.exclude(draws=[]).first()
    batch.draws[0][0] = played.proposals.exclude(pk__in=[draw[0] for draw in batch.draws]).first().pk
    batch.save()
    assert (
        f"Citizen {batch.pk}: draw 1 does not follow from her seed and the odds."
        in auditing.audit(played).differences
    )


def test_a_thin_turnout_is_named_on_the_page_and_in_the_files(db, client):
    round = make_round(**JURY)
    api = Api(round).join()
    api.rate(api.cards()[1]["id"], 1)
    close(round)
    assert "Too few people took part for a reliable estimate" in client.get("/r/town/results/").text
    assert "Too few took part for a reliable estimate." in result_of(round).notices


def test_a_worker_sets_new_odds_when_they_are_due_and_a_request_never_does(db):
    round = make_round(size=6, shortlist_size=2, **JURY)
    for _ in range(30):
        api = Api(round).join()
        for card in api.cards():
            api.rate(card["id"], int(card["external_id"] in "01"))
    assert list(Odds.objects.values_list("citizens", flat=True)) == [0]
    tasks.refresh_odds()
    assert not odds.refresh(round.cohorts.get())
    new = Odds.objects.get(pk=round.cohorts.get().present_odds)
    assert new.citizens == 30
    assert min(new.tickets[:2]) > max(new.tickets[2:]) > 0


def test_the_estimate_is_refused_with_a_feed_that_draws_nothing(db, tmp_path):
    (path := tmp_path / "ideas.csv").write_text("title\nBenches")
    with pytest.raises(CommandError, match="the feed fairfeed draws none"):
        call_command("import_proposals", path, "--round", "new", "--shortlist", "estimated")
    assert not Round.objects.exists()
    with pytest.raises(Refusal, match="the feed random draws none"):
        designing.create(make_round(**JURY), ["fairfeed_jury", "random"], by="researcher")


def test_citizens_are_told_of_the_lot_before_they_confirm(db, client):
    make_round(**JURY)
    assert (
        "Every third card is drawn by lot"
        in client.post("/r/town/describe/", {"text": "no art"}, follow=True).text
    )
    assert "not by their number" in client.get("/r/town/how/").text


def test_staff_choose_a_preset_and_the_checklist_says_how_sure_the_result_will_be(admin_client):
    round = make_round(size=60, opens_at=None, access="code")
    assert any("the jury is the safer rule" in item.text for item in checklist(round))
    url = f"/admin/rounds/round/{round.pk}/change/"

    def save(**changes):
        admin_client.post(url, form_values(admin_client.get(url)) | changes)
        round.refresh_from_db()
        return next(item for item in checklist(round) if "places should be the same" in item.text)

    assert not save(preset="jury", expected_turnout=20).done
    assert (round.feed_rule, round.shortlist_rule) == ("fairfeed_jury", "estimated")
    assert save(expected_turnout=5000).done
