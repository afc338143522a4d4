import hashlib
import json
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.db.models import Value
from django.db.models.functions import Replace
from django.utils import timezone

from fairfeed_web.citizens import joining, privacy
from fairfeed_web.core.errors import Refusal
from fairfeed_web.results import auditing
from fairfeed_web.rounds import record, stages, withdrawal
from fairfeed_web.rounds.admin.tools import TOOLS, tool_url
from fairfeed_web.voting import _exporting as exporting
from fairfeed_web.voting import delivering, sealing, tasks
from fairfeed_web.voting._result import result_of
from fairfeed_web.voting.models import Ballot, Project, SpentCode, Update, Vote, VoteSeal
from fairfeed_web.voting.stage import VOTE
from ranking import funding
from tests.clients import Api
from tests.results.voting import proposal
from tests.voting import votes
from tests.voting.votes import revoke


def test_no_request_counts_and_the_worker_seals(round, client, clerk, monkeypatch):
    votes.cast_an_upset(round)
    assert Api(round).get("vote/").json()["code"] == "results_not_published"
    votes.close(round)
    refused = Api(round).get("vote/")
    assert (refused.status_code, refused.json()["code"]) == (403, "being_counted")
    for page in ("", "vote/", "vote/json/", "vote/receipt/"):
        assert "being counted" in client.get(f"/r/town/{page}").text
    assert "<progress" in clerk.get(tool_url("vote", round)).text

    tasks.seal_closed_votes()
    monkeypatch.setattr(funding, "count", None)
    monkeypatch.setattr(funding.pabulib, "write", None)
    assert "No differences" in clerk.post(tool_url("results", round), {"audit": ""}).text
    assert clerk.post(tool_url("vote", round), {"format": "pb"}).content.startswith(b"META")
    sealed = client.get("/r/town/vote/seal/").content
    assert Api(round).get("vote/").json()["seal"]["sha256"] == hashlib.sha256(sealed).hexdigest()


def test_before_the_seal_staff_see_the_same_whatever_was_chosen(round, clerk, run):
    def seen():
        urls = [tool_url(tool.name, round) for tool in TOOLS if tool.label and tool.name != "codes"]
        pages = [clerk.get(url).text for url in urls] + [clerk.get("/r/town/changes/").text]
        return [line for page in pages for line in page.splitlines() if "csrf" not in line], auditing.audit(
            round
        )

    votes.cast_an_upset(round)
    votes.close(round)
    before = seen()
    Ballot.objects.update(chosen=Ballot.pack(votes.ids(round, "E")))
    assert seen() == before


def test_a_killed_count_is_taken_up_again_and_a_live_one_is_left_alone(round):
    def die(done):
        raise KeyboardInterrupt

    votes.voter(round, "A")
    votes.close(round)
    with pytest.raises(KeyboardInterrupt):
        sealing.seal(round, die)
    Vote.objects.update(counting_at=timezone.now())
    tasks.seal_closed_votes()
    assert not VoteSeal.objects.exists()
    Vote.objects.update(counting_at=timezone.now() - timedelta(minutes=2))
    tasks.seal_closed_votes()
    assert result_of(round).outcome.funded == ("A",)


def test_the_second_count_for_the_file_gives_signs_of_life_too(round):
    votes.cast_an_upset(round)
    votes.close(round)
    sealing.seal(round, (told := []).append)
    assert told == sorted(told)
    assert told[0] < 0.5 < told[-1] <= 1
    assert Vote.objects.get().counted_percent > 50


def test_what_staff_change_during_the_count_is_counted(round):
    votes.voter(round, "AD")
    votes.close(round)
    sealing.seal(
        round, lambda done: withdrawal.withdraw(proposal(round, "A"), "The land was sold", by="clerk")
    )
    assert result_of(round).outcome.funded == ("D",)
    assert auditing.audit(round).differences == []


def test_a_sealed_vote_never_reopens_and_later_corrections_leave_it_alone(round, run):
    votes.voter(round, "A")
    votes.close(round)
    assert stages.open_now(round, VOTE, by="clerk")
    votes.voter(round, "D")
    run("close_vote", "--round", "town")
    before = run("export_vote", "--round", "town")[0]
    with pytest.raises(CommandError, match="never reopens"):
        run("open_vote", "--round", "town")
    withdrawal.withdraw(proposal(round, "A"), "The land was sold", by="clerk")
    assert b"sealed already" in run("close_vote", "--round", "town")[0]
    assert run("export_vote", "--round", "town")[0] == before
    assert b"Ballots of the final vote checked: 2. No differences." in run("audit", "--round", "town")[0]


def test_the_command_run_again_does_not_reopen_a_vote_that_awaits_its_count(round, run):
    votes.close(round)
    with pytest.raises(CommandError, match="has closed"):
        run("open_vote", "--round", round.slug)
    assert Vote.objects.of(round).step == "counting"


def test_revoking_takes_a_ballot_out_until_the_seal(coded):
    votes.voter(coded, "A"), votes.voter(coded, "B")
    assert "will no longer count: 1." in revoke(coded, 1)
    revoke(coded, 2)
    assert "will count again: 1." in revoke(coded, 2, revoked=False)
    assert votes.votes(votes.seal(coded)) == {"B": 1}
    for batch, revoked in ((1, False), (2, True)):
        with pytest.raises(Refusal, match="sealed, so no code"):
            revoke(coded, batch, revoked)


def test_erasure_keeps_her_ballot_gives_no_second_and_warns_staff(coded):
    citizen = votes.voter(coded, "A", code := votes.new_code(coded))
    assert privacy.data_of(citizen)["ballot"]["chosen"] == [{"external_id": "A", "title": "Swimming pool"}]
    privacy.erase(citizen)
    privacy.erase(votes.voter(coded))
    assert Ballot.objects.get().citizen is None
    with pytest.raises(Refusal, match="has been used"):
        joining.join(coded, code)
    assert "Do not replace these codes" in revoke(coded, 1)
    assert "final vote" not in revoke(coded, 2)
    assert votes.votes(votes.seal(coded)) == {"A": 1}


def test_the_purge_waits_for_the_seal_and_keeps_the_result(coded):
    votes.voter(coded, "B"), votes.voter(coded, "A"), privacy.erase(votes.voter(coded, "D"))
    revoke(coded, 1)
    votes.close(coded)
    with pytest.raises(Refusal, match="after the final vote has been sealed"):
        privacy.purge(coded, by="clerk")
    before = exporting.export(votes.seal(coded), "pb")
    privacy.purge(coded, by="clerk")
    assert (
        Ballot.objects.count(),
        Ballot.objects.exclude(citizen=None).count(),
        SpentCode.objects.count(),
    ) == (2, 0, 0)
    assert exporting.export(result_of(coded), "pb") == before
    assert auditing.audit(votes.fresh(coded)).differences == []


def test_a_blackout_reaches_every_file_and_note(round):
    def retitle(title):
        with record.changing(round, reason="A name"):
            round.proposals.filter(external_id="A").update(title=title)

    retitle("Swimming pool for Ottilie Quackenbush")
    votes.voter(round, "A")
    votes.seal(round)
    delivering.report(round, proposal(round, "A").pk, "under_way", "Ottilie Quackenbush is glad", by="clerk")
    retitle("Swimming pool")
    record.black_out(round.changes.filter(kind="rewritten").first(), by="clerk")
    files = [exporting.export(result_of(round), format) for format in ("json", "pb", "seal")]
    assert "Quackenbush" not in str([files, list(VoteSeal.objects.values()), list(Update.objects.values())])
    assert auditing.audit(votes.fresh(round)).differences == []


def forge():
    seal = VoteSeal.objects.get()
    document = json.loads(seal.document)
    document["outcome"]["spent"] = "1"
    seal.document = json.dumps(document)
    seal.sha256 = hashlib.sha256(seal.document.encode()).hexdigest()
    seal.save()


@pytest.mark.parametrize(
    ("tamper", "found"),
    [
        (lambda: Ballot.objects.first().delete(), "“ballots” differs"),
        (lambda: Ballot.objects.update(chosen="x"), "Unreadable ballots: 2."),
        (lambda: Ballot.objects.update(chosen=""), "too few or too many"),
        (lambda: Project.objects.update(cost=1), "“costs” differs"),
        (lambda: Project.objects.update(verdict="funded"), "Project B is shown as “funded”"),
        (lambda: VoteSeal.objects.update(document="{}"), "does not have the SHA-256"),
        (lambda: VoteSeal.objects.update(pabulib=""), "Pabulib file"),
        (
            lambda: VoteSeal.objects.update(pabulib=Replace("pabulib", Value("A;600;"), Value("A;6;"))),
            "costs and",
        ),
        (forge, "does not give the sealed outcome"),
    ],
)
def test_the_audit_finds_what_was_tampered_with(round, tamper, found):
    votes.voter(round, "A"), votes.voter(round, "AD")
    votes.seal(round)
    tamper()
    assert found in " ".join(auditing.audit(round).differences)
