"""The mechanism, tried with two stages that no app knows."""

from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.db import transaction
from django.utils import timezone

from fairfeed_web.citizens import codes, joining, privacy, taking_part
from fairfeed_web.citizens.models import SignedOut
from fairfeed_web.core.errors import Refusal
from fairfeed_web.feed import ratings
from fairfeed_web.results.sealing import seals
from fairfeed_web.rounds import phases, record, removing, stages
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import RATING, Round, Stage, Window, _stages
from fairfeed_web.rounds.record import consequences
from tests import factories
from tests.clients import Api, agree, form_values

BEFORE = Stage("hearing", 10, "Hearing")
AFTER = Stage("party", 90, "Party", waits_for=lambda round: [] if round.budget else ["There is no budget."])
DAY = timedelta(days=1)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(_stages, "_KINDS", {stage.name: stage for stage in (BEFORE, RATING, AFTER)})


@pytest.fixture
def draft(db):
    return factories.make_round(opens_at=None, budget=100)


def phases_of(round):
    return {window.stage: window.phase for window in Round.objects.get(pk=round.pk).timetable}


def change(round, **settings):
    with record.changing(round, reason="A mistake"):
        Round.objects.filter(pk=round.pk).update(**settings)


def test_one_code_serves_from_the_first_stage_to_the_last(draft):
    change(draft, access="code")
    draft.refresh_from_db()
    [code] = codes.issue(draft, 1, by="clerk").codes
    stages.open_now(draft, BEFORE, by="clerk")
    citizen, _ = joining.join(draft, code)
    stages.close_now(draft, BEFORE, by="clerk")
    call_command("open_round", "--round", draft.slug)
    ratings.rate(factories.reloaded(citizen), factories.proposal_ids(draft)[0], 1)
    phases.close_now(draft, by="clerk")
    stages.open_now(draft, AFTER, by="clerk")

    assert joining.join(draft, code)[0] == citizen
    assert phases_of(draft) == {"hearing": "closed", "rating": "closed", "party": "open"}
    assert [(line["stage"], line["kind"]) for line in Api(draft).get("changes/").json()["results"]] == [
        ("party", "opened"), ("", "closed"), ("", "opened"), ("hearing", "closed"), ("hearing", "opened"),
    ]  # fmt: skip


def test_codes_and_joining_in_a_later_stage_leave_the_seal_alone(db):
    round = factories.make_round(access="code", budget=100)
    stages.add(round, AFTER, by="clerk")
    phases.close_now(round, by="clerk")
    [code] = codes.issue(round, 1, by="clerk").codes
    with pytest.raises(Refusal, match="next stage"):
        joining.join(round, code)
    stages.open_now(round, AFTER, by="clerk")
    joining.join(round, code)

    assert seals.differences(round, round.seals.get()) == []
    stages.close_now(round, AFTER, by="clerk")
    with pytest.raises(Refusal, match="has closed"):
        codes.issue(round, 1, by="clerk")


@pytest.mark.parametrize(
    "finish", [privacy.purge, lambda round, by: removing.set_archived(round, True, by=by)]
)
def test_the_purge_and_the_archive_wait_for_the_last_stage(draft, finish):
    phases.open_now(draft, by="clerk")
    phases.close_now(draft, by="clerk")
    stages.open_now(draft, AFTER, by="clerk")
    with pytest.raises(Refusal, match="closed"):
        finish(draft, by="clerk")
    stages.close_now(draft, AFTER, by="clerk")
    finish(draft, by="clerk")
    with pytest.raises(Refusal, match="purged or archived"):
        stages.open_now(draft, AFTER, by="clerk")


def test_the_command_opens_the_rating_before_there_are_codes_as_an_import_does(draft):
    change(draft, access="code")
    with pytest.raises(Refusal, match="no voter codes"):
        phases.open_now(draft, by="clerk")
    call_command("open_round", "--round", draft.slug)
    assert phases_of(draft) == {"rating": "open"}


def test_stages_never_overlap(draft):
    stages.open_now(draft, BEFORE, by="clerk")
    with pytest.raises(CommandError, match="“Hearing” must close before “Rating” opens"):
        call_command("open_round", "--round", draft.slug)
    with pytest.raises(Refusal, match="never overlap"):
        stages.open_now(draft, AFTER, by="clerk")
    draft.opens_at = timezone.now() + DAY
    with pytest.raises(ValidationError, match="never overlap"):
        draft.full_clean()
    assert phases_of(draft) == {"hearing": "open", "rating": "draft"}


def test_a_stage_reopens_only_until_a_later_one_has_opened(draft):
    for _ in range(2):
        assert stages.open_now(draft, BEFORE, by="clerk")
        assert stages.close_now(draft, BEFORE, by="clerk")
    phases.open_now(draft, by="clerk")
    with pytest.raises(Refusal, match="cannot reopen"):
        stages.open_now(draft, BEFORE, by="clerk")
    phases.close_now(draft, by="clerk")
    stages.open_now(draft, AFTER, by="clerk")
    with pytest.raises(Refusal, match="cannot reopen"):
        change(draft, closes_at=None)


def test_a_stage_opened_by_hand_ends_when_the_next_begins(draft):
    change(draft, opens_at=(tomorrow := timezone.now() + DAY))
    stages.open_now(draft, BEFORE, by="clerk")
    assert Window.objects.get().closes_at == tomorrow


def test_what_has_happened_keeps_its_instant(draft):
    window = stages.schedule(draft, BEFORE, (start := timezone.now()) - DAY, None, by="clerk")
    assert window.opens_at >= start
    with pytest.raises(Refusal, match="opening time stays"):
        stages.schedule(draft, BEFORE, start + DAY, None, by="clerk")
    with pytest.raises(Refusal, match="cannot be removed"):
        stages.remove(draft, BEFORE, by="clerk")
    assert (
        stages.schedule(draft, BEFORE, window.opens_at, start - DAY, by="clerk").closes_at > window.opens_at
    )


def test_a_stage_that_waits_does_not_open_by_the_clock(round):
    phases.close_now(round, by="clerk")
    with pytest.raises(Refusal, match="There is no budget"):
        stages.open_now(round, AFTER, by="clerk")
    stages.schedule(round, AFTER, timezone.now(), None, by="clerk")
    assert phases_of(round)["party"] == "draft"

    change(round, budget=100)
    ready = timezone.now()
    stages.refresh(round, AFTER)
    assert phases_of(round)["party"] == "open"
    assert Window.objects.get().opens_at >= ready


def test_the_first_to_take_part_freezes_who_may(draft):
    stages.open_now(draft, BEFORE, by="clerk")
    guest = factories.make_citizen(draft)
    change(draft, access="code")
    with pytest.raises(SignedOut), transaction.atomic():
        taking_part.enter(guest, BEFORE)
    change(draft, access="guest")

    with transaction.atomic():
        assert taking_part.enter(guest, AFTER) is None
        assert taking_part.enter(guest, BEFORE).frozen_at
    with pytest.raises(Refusal, match="frozen"):
        change(draft, access="code")
    assert draft.frozen_rules == ("access",)


def test_every_page_opens_before_the_rating_has_a_date(draft, client):
    assert client.get(draft.get_absolute_url()).status_code == 404
    stages.open_now(draft, BEFORE, by="clerk")
    for page in ("", "proposals/", "how/", "results/", "ratings/", "done/", "privacy/", "me/", "changes/"):
        assert "Hearing:" in client.get(draft.get_absolute_url() + page, follow=True).text
    assert "Hearing:" in client.get("/").text
    assert [stage["phase"] for stage in Api(draft).get("").json()["stages"]] == ["open", "draft"]


def test_staff_add_open_and_close_a_stage_in_one_tab(draft, clerk):
    url, sent = tool_url("stages", draft), {"stage": "hearing", "hearing-closes_at": "2099-05-01T18:00"}
    question = clerk.post(url, sent | {"open": ""})
    assert not Window.objects.exists()
    agree(clerk, url, question)
    assert "Open until May 1, 2099" in clerk.get(url).text

    refused = clerk.post(url, {"stage": "party", "party-opens_at": "2099-01-01T00:00"})
    assert "never overlap" in refused.text
    assert "2099-01-01T00:00" in refused.text
    agree(clerk, url, clerk.post(url, sent | {"close": ""}))
    assert phases_of(draft) == {"hearing": "closed", "rating": "draft"}


def test_times_that_another_clerk_has_changed_are_not_saved_over(draft, clerk):
    stages.open_now(draft, BEFORE, by="clerk")
    url, deadline = tool_url("stages", draft), datetime(2099, 5, 1, tzinfo=UTC)
    stale = form_values(clerk.get(url), "hearing-opens_at")
    stages.schedule(draft, BEFORE, Window.objects.get().opens_at, deadline, by="maria")
    refused = clerk.post(url, stale)
    assert Window.objects.get().closes_at == deadline
    assert "changed after you opened it" in refused.text
    assert clerk.post(url, form_values(refused, "hearing-opens_at")).status_code == 302
    assert Window.objects.get().closes_at == deadline


def test_in_a_new_time_zone_every_time_to_come_keeps_its_place_on_the_clock(draft, clerk):
    midnight = datetime(2099, 1, 1, tzinfo=UTC)
    change(draft, opens_at=midnight, closes_at=midnight + DAY)
    stages.open_now(draft, BEFORE, by="clerk")
    stages.schedule(draft, AFTER, midnight + DAY, None, by="clerk")
    opened, url = Window.objects.get(stage="hearing").opens_at, tool_url("change", draft)
    saved = clerk.post(url, form_values(clerk.get(url), "slug") | {"time_zone": "Europe/Berlin"})
    assert saved.status_code == 302
    midnight -= timedelta(hours=1)
    assert [(window.opens_at, window.closes_at) for window in Round.objects.get().timetable] == [
        (opened, midnight), (midnight, midnight + DAY), (midnight + DAY, None),
    ]  # fmt: skip
    assert draft.changes.filter(stage="hearing", kind="times").exists()


def test_what_changes_as_the_rating_opens_is_on_the_record_after_an_earlier_stage(draft):
    stages.open_now(draft, BEFORE, by="clerk")
    stages.close_now(draft, BEFORE, by="clerk")
    change(draft, opens_at=timezone.now(), budget=50)
    assert draft.changes.get(kind="settings").before == {"budget": "100.00"}


def test_a_stage_without_times_says_how_to_get_past_it(draft):
    stages.add(draft, BEFORE, by="clerk")
    with pytest.raises(Refusal, match="or remove it"):
        phases.open_now(draft, by="clerk")


def test_the_end_of_the_rating_is_not_called_the_end_of_the_round(round, client):
    assert "The round closes now" in consequences.of_closing(round)
    stages.add(round, AFTER, by="clerk")
    assert "The rating closes now" in consequences.of_closing(round)
    phases.close_now(round, by="clerk")
    with pytest.raises(phases.RoundClosed, match="The rating has closed"):
        phases.require_open(round)
    for page in ("", f"p/{round.proposals.first().pk}/"):
        text = client.get(round.get_absolute_url() + page).text
        assert ("See the shortlist" in text, "See the result" in text, ">Result<" in text) == (
            True,
            False,
            False,
        )


def test_any_button_saves_every_stages_times_in_whichever_direction_they_move(draft, clerk):
    url = tool_url("stages", draft)
    names = [f"{stage.name}-{time}" for stage in Stage.all() for time in ("opens_at", "closes_at")]
    for year, button in [(2090, {"add": "hearing"}), (2095, {"save": ""}), (2080, {"save": ""})]:
        times = [datetime(year, month, 1, tzinfo=UTC) for month in range(1, 7)]
        typed = {name: f"{time:%Y-%m-%dT%H:%M}" for name, time in zip(names, times, strict=True)}
        assert clerk.post(url, form_values(clerk.get(url), "seen") | typed | button).status_code == 302
        assert [
            time for each in Round.objects.get().timetable for time in (each.opens_at, each.closes_at)
        ] == times

    overlapping = {"hearing-opens_at": "2079-01-01T00:00", "rating-closes_at": "2081-01-01T00:00"}
    assert "never overlap" in clerk.post(url, form_values(clerk.get(url), "seen") | overlapping).text
    assert Round.objects.get().timetable.opens_at == times[0]


def test_the_ratings_times_on_the_stages_tab_obey_the_record(round, clerk):
    url = tool_url("stages", round)

    def save(**typed):
        return clerk.post(
            url, form_values(clerk.get(url), "seen") | {f"rating-{k}": v for k, v in typed.items()}
        )

    assert "opening time stays" in save(opens_at="2099-01-01T00:00").text
    agree(clerk, url, save(closes_at="2001-01-01T00:00"))
    assert round.changes.first().kind == "closed"
    assert save(closes_at="2099-01-01T00:00").context["needs_reason"]


def test_the_ratings_times_are_called_so_only_among_several_stages(draft, clerk):
    change(draft, closes_at=timezone.now() + DAY)
    for has_several in (False, True):
        assert ("“Rating” opens at" in clerk.get(tool_url("change", draft)).text) == has_several
        assert ("Closing of the rating:" in clerk.get(tool_url("checklist", draft)).text) == has_several
        stages.add(draft, AFTER, by="clerk")
