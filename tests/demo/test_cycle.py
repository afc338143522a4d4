import re

from django.core.management import call_command
from django.db.models import Max, Min

from fairfeed_web.demo import _votes, jury_sample, sample
from fairfeed_web.demo.management.commands.demo import Command
from fairfeed_web.feed.models import Rating
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting.setting_up import vote_of


def test_the_demo_shows_each_stage_and_its_past_is_in_order(db, client, monkeypatch):
    monkeypatch.setattr(sample, "CITIZENS", 10)
    monkeypatch.setattr(jury_sample, "CITIZENS", 60)
    for _ in range(2):
        Command().load(None)

    listed = [Round.objects.get(slug=slug) for slug in re.findall(r'<h2.*"/r/(.+?)/"', client.get("/").text)]
    assert [(round.timetable.current.stage, round.timetable.current.phase) for round in listed] == [
        ("rating", "open"), ("ideas", "open"), ("vote", "open"), ("vote", "closed"),
    ]  # fmt: skip
    for round in listed:
        assert "simulated citizens" in client.get(round.get_absolute_url(), follow=True).text
        assert not round.citizens.filter(simulated=False).exists()
        call_command("audit", "--round", round.slug)
    assert set(listed[1].ideas.values_list("status", flat=True)) == {"waiting", "accepted", "declined"}
    assert listed[2].slug == _votes.SLUG

    past, vote = listed[3], vote_of(listed[3])
    rated = Rating.objects.filter(citizen__round=past).aggregate(
        first=Min("created_at"), last=Max("created_at")
    )
    times = [
        past.proposals.latest("submitted").submitted,
        *(past.opens_at, rated["first"], rated["last"], past.closes_at, past.seals.get().sealed_at),
        *(vote.window.opens_at, vote.window.closes_at, vote.seal.sealed_at),
        *past.changes.order_by("pk").values_list("at", flat=True),
        listed[2].opens_at,
    ]
    assert times == sorted(times)
    assert {"done", "under_way"} <= set(vote.projects.values_list("status", flat=True))
    assert "News of a funded project" in client.get(f"/r/{past.slug}/changes/").text
    assert client.get(f"/api/v1/rounds/{past.slug}/vote/").json()["simulated"]
