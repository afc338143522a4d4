from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.utils import timezone

from fairfeed_web.core.errors import Refusal
from fairfeed_web.results.sealing import seals
from fairfeed_web.rounds import copying, phases, previews, record, stages, withdrawal
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.checklist import checklist
from fairfeed_web.rounds.models import Round, Window
from fairfeed_web.voting import setting_up
from fairfeed_web.voting.models import Ballot, Vote
from fairfeed_web.voting.stage import VOTE
from tests import factories
from tests.clients import Api, agree, form_values
from tests.results.voting import proposal
from tests.voting import votes

pytestmark = pytest.mark.django_db


def costs(round):
    return dict(Vote.objects.of(round).projects.values_list("proposal__external_id", "cost"))


def change(round, **settings):
    with record.changing(round, reason="A mistake"):
        Round.objects.filter(pk=round.pk).update(**settings)


def test_the_command_opens_the_shortlist_with_the_default_rules(run):
    round = votes.shortlisted()
    run("open_vote", "--round", round.slug)
    ballot = Api(round).join().get("ballot/").json()
    assert {each["external_id"]: each["cost"] for each in ballot.pop("projects")} == costs(round)
    assert sorted(costs(round)) == list("ABCDE")
    assert ballot == {"budget": 1000, "min": 1, "max": None, "chosen": [], "receipt": None}
    assert Vote.objects.of(round).rule == "equal-shares"
    assert b"open already" in run("open_vote", "--round", round.slug)[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--budget", "500"], "A “Swimming pool”"),
        (["--budget", "NaN"], "Budget: Enter a number"),
        (["--budget", "1e400"], "Budget"),
        (["--min", "0"], "Fewest choices"),
        (["--min", "6"], "only 5"),
        (["--min", "3", "--max", "2"], "cannot be fewer"),
        (["--max", "9" * 30], "Most choices"),
    ],
)
def test_bad_rules_are_named_and_change_nothing(run, options, cause):
    round = votes.shortlisted()
    with pytest.raises(CommandError, match=cause):
        run("open_vote", "--round", round.slug, *options)
    assert not Window.objects.exists()


def test_the_command_says_how_to_give_a_missing_budget(run):
    with pytest.raises(CommandError, match="--budget AMOUNT"):
        run("open_vote", "--round", votes.shortlisted(budget=None).slug)


def test_the_command_takes_the_costs_that_are_missing(run):
    round = votes.shortlisted(votes.PROPOSALS.replace("Orchard,300", "Orchard,"))
    for given, cause in [
        ("A=1", "no cost: C. Give"),
        ("F=1", "shortlist: F"),
        ("C", "12=4500"),
        ("C=x", "Cost"),
    ]:
        with pytest.raises(CommandError, match=cause):
            run("open_vote", "--round", round.slug, "--cost", given)
        assert Vote.objects.of(round) is None
    run("open_vote", "--round", round.slug, "--cost", "C=250", "--cost", "A=500")
    assert (costs(round)["A"], costs(round)["C"]) == (500, 250)


def test_it_does_not_open_before_the_rating_has_closed(run):
    round = factories.make_round(size=3, budget=100)
    with pytest.raises(CommandError, match="“Rating” must close before"):
        run("open_vote", "--round", round.slug)
    setting_up.set_up(round, by="clerk")
    change(round, budget=None)
    assert VOTE.waits_for(round) == ["There is no budget.", "There is no sealed shortlist yet."]
    phases.close_now(round, by="clerk")
    seals.seal_of(round)
    assert "The shortlist is empty." in VOTE.waits_for(round)


def test_it_waits_past_its_time_for_a_cost_which_disturbs_no_seal():
    round = votes.shortlisted(votes.PROPOSALS.replace("Orchard,300", "Orchard,"))
    stages.schedule(round, VOTE, timezone.now(), None, by="clerk")
    assert Vote.objects.of(round).step == "draft"
    assert any("no cost: C “Orchard”" in item.text for item in checklist(round))

    setting_up.set_up(round, by="clerk", costs={proposal(round, "C").pk: Decimal(250)}, budget=900)
    assert (Vote.objects.of(round).step, costs(round)["C"]) == ("open", 250)
    assert seals.differences(round, round.seals.get()) == []


def test_the_ballot_follows_the_shortlist_until_it_opens_and_keeps_typed_costs(client):
    round = votes.shortlisted(supports="ABCDEF", shortlist_size=4)
    setting_up.set_up(round, by="clerk")
    kept, first, second, _ = costs(round)
    setting_up.set_up(round, by="clerk", costs={proposal(round, kept).pk: Decimal(77)})
    withdrawal.withdraw(proposal(round, first), "Built already", by="clerk")
    change(round, budget=2000)
    assert (len(opened := costs(round)), opened[kept], first in opened) == (4, 77, False)

    setting_up.open_vote(round, by="clerk")
    withdrawal.withdraw(proposal(round, second), "The land was sold", by="clerk")
    change(round, budget=5)
    assert (costs(round), Vote.objects.of(round).budget) == (opened, 2000)
    page = client.get(f"/r/{round.slug}/ballot/").text
    assert "The shortlist was corrected after this vote opened" in page
    assert "The land was sold" in page
    assert "Built already" not in page


def test_a_vote_that_is_the_only_dated_stage_promises_no_result(client):
    round = factories.make_round(
        size=3, opens_at=None, closes_at=(soon := timezone.now() + timedelta(days=1))
    )
    stages.schedule(round, VOTE, soon, None, by="clerk")
    for page in ("/", "/r/town/", "/r/town/ballot/"):
        text = client.get(page, follow=True).text
        assert ("Final vote" in text, "counted" in text, "See the result" in text) == (True, False, False)


def test_it_is_held_again_when_the_rating_reopens():
    round, soon = votes.shortlisted(), timezone.now() + timedelta(hours=1)
    assert not stages.schedule(round, VOTE, soon, None, by="clerk").held
    change(round, closes_at=soon)
    assert Window.objects.get().held


def test_changes_are_public_until_the_first_ballot_freezes_them(round, client):
    pool = proposal(round, "A").pk
    setting_up.set_up(round, by="clerk", rule="greedy", costs={pool: Decimal(700)})
    listed = client.get(f"/r/{round.slug}/changes/").text
    assert "Equal Shares → Most votes first" in listed
    assert "€600 → €700" in listed
    with pytest.raises(Refusal, match="must stay ready"):
        setting_up.set_up(round, by="clerk", budget=650)
    with pytest.raises(Refusal, match="announced before"):
        setting_up.set_up(round, by="clerk", announces_paper=True)

    votes.voter(round, "A")
    for changed in ({"budget": 2000}, {"most": 2}, {"costs": {pool: Decimal(1)}}):
        with pytest.raises(Refusal, match="frozen"):
            setting_up.set_up(round, by="clerk", **changed)
    with pytest.raises(Refusal, match="currency"):
        change(round, currency="PLN")


def test_a_clerk_costs_and_opens_the_vote_in_its_tab(clerk):
    round = votes.shortlisted(votes.PROPOSALS.replace("Orchard,300", "Orchard,"))
    url, field = tool_url("ballot", round), f"cost-{proposal(round, 'C').pk}"
    page = clerk.post(url, {"add": ""}, follow=True)
    assert "These projects have no cost: C" in page.text
    sent = form_values(page, "least") | {"open": "", "most": "3"}
    assert "cannot open yet" in clerk.post(url, sent).text
    assert "Enter a number" in clerk.post(url, sent | {field: "much"}).text
    assert "no separator for thousands" in clerk.post(url, sent | {field: "12.000"}).text
    question = clerk.post(url, sent | {field: "250.50"})
    assert "Voting on paper is off" in question.text
    assert (Vote.objects.of(round).step, form_values(clerk.get(url), "least")[field]) == ("draft", ["250.50"])
    agree(clerk, url, question)
    vote = Vote.objects.of(round)
    assert (vote.step, vote.most, costs(round)["C"]) == ("open", 3, Decimal("250.50"))

    votes.voter(round, "A")
    assert "are frozen" in clerk.post(url, sent | {"rule": "greedy"}, follow=True).text
    assert Vote.objects.of(round).rule == "equal-shares"


def test_a_round_without_a_vote_has_none_of_its_tabs(clerk):
    round = votes.shortlisted()
    tabs = [tool_url(name, round) for name in ("ballot", "paper", "vote", "winners")]
    assert not any(tab in clerk.get(tool_url("checklist", round)).text for tab in tabs)
    setting_up.set_up(round, by="clerk")
    assert all(tab in clerk.get(tool_url("checklist", round)).text for tab in tabs)


@pytest.mark.parametrize("way", ["page", "join", "token"])
def test_it_opens_by_the_clock_with_no_worker_to_seal_the_shortlist(client, way):
    round = factories.make_round(size=0, budget=1000, closes_at=timezone.now() + timedelta(hours=1))
    factories.import_csv(round, votes.PROPOSALS)
    api = Api(round).join()
    api.rate(proposal(round, "A").pk, 1)
    stages.schedule(round, VOTE, round.closes_at, None, by="clerk")
    Round.objects.update(closes_at=(now := timezone.now()))
    Window.objects.update(opens_at=now)
    answer = {
        "page": lambda: client.get("/r/town/ballot/"),
        "join": lambda: Api(round).post("join/"),
        "token": lambda: api.get("ballot/"),
    }[way]()
    assert (answer.status_code, Vote.objects.of(round).step) == (200, "open")


def test_a_copy_takes_the_rules_and_follows_its_own_budget():
    round = votes.open_vote(rule="greedy", least=2, most=3, threshold=5, announces_paper=True, budget=900)
    setting_up.publish_ballots(round, True, by="clerk")
    vote = Vote.objects.of(copying.copy_round(round, title="Next", slug="next", by="clerk"))
    assert (vote.rule, vote.least, vote.most, vote.threshold, vote.announces_paper) == (
        "greedy",
        2,
        3,
        5,
        True,
    )
    assert (vote.step, vote.budget, vote.publishes_ballots, vote.projects.count()) == (
        "draft",
        1000,
        False,
        0,
    )


def test_a_preview_has_no_vote_and_a_deleted_round_leaves_no_ballot(round):
    votes.voter(round, "A")
    assert Vote.objects.of(previews.make_preview(round)) is None
    votes.seal(round)
    round.delete()
    assert not Ballot.objects.exists()
