import hashlib
import json

import pytest
from django.core.management import CommandError, call_command

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.core.errors import Refusal
from fairfeed_web.results import auditing, exporting, tasks
from fairfeed_web.results.models import Seal
from fairfeed_web.results.outcome import rows_of
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds import record, withdrawal
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Proposal, Round
from tests.clients import Api, agree
from tests.factories import close, import_csv, make_round
from tests.results.test_exports import text_of
from tests.results.voting import proposal


def retitle(round, number, title, reason="A correction"):
    row = proposal(round, number)
    with record.changing(round, [row.pk], reason=reason):
        row.title = title
        row.save()


def test_the_clock_seals_a_round_and_every_page_and_file_shows_the_same_sha256(closed, client):
    tasks.seal_closed_rounds()
    sha256 = Seal.objects.get().sha256
    assert hashlib.sha256(client.get("/r/town/results/seal/").content).hexdigest() == sha256
    assert client.get("/api/v1/rounds/town/results/").json()["seal"] == {"version": 1, "sha256": sha256}
    assert sha256 in client.get("/r/town/results/").text
    assert [format for format in exporting.FORMATS if sha256 not in text_of(closed, format)] == []


def test_a_change_right_after_the_clock_closed_it_comes_after_the_first_version(closed, client):
    with pytest.raises(Refusal, match="needs a public reason"):
        retitle(closed, "0", "Secret", reason="")
    withdrawal.withdraw(proposal(closed, "0"), "It is built already.", by="clerk")
    first, second = (client.get("/api/v1/rounds/town/results/", {"version": n}).json() for n in (1, 2))
    assert ["0" in [row["external_id"] for row in each["proposals"]] for each in (first, second)] == [
        True,
        False,
    ]
    assert "This is an earlier version" in client.get("/r/town/results/?version=1").text
    assert "It is built already." in client.get("/r/town/results/").text
    assert client.get("/r/town/results/?version=3").status_code == 404


def test_a_version_stays_readable_while_the_round_is_open_again(closed, client):
    with record.changing(closed, reason="A power cut"):
        Round.objects.update(closes_at=None)
    assert [client.get(f"/r/town/results/{query}").status_code for query in ("", "?version=1")] == [403, 200]
    close(closed)
    assert (result_of(closed).seal.version, result_of(closed).seal.reason) == (2, "A power cut")


@pytest.mark.parametrize(
    ("tamper", "finding"),
    [
        (
            lambda: Proposal.objects.filter(external_id="0").update(title="A casino"),
            "Proposal 0: its text differs",
        ),
        (lambda: Round.objects.update(shortlist_size=3), "The rules differ"),
        (
            lambda: Citizen.objects.filter(pk=Citizen.objects.last().pk).update(revoked=True),
            "The ballots differ",
        ),
        (
            lambda: Seal.objects.update(document=Seal.objects.get().document + " "),
            "does not have the SHA-256",
        ),
    ],
)
def test_the_audit_finds_what_was_changed_behind_the_services(closed, tamper, finding):
    published = result_of(closed).ranking
    assert auditing.audit(closed).differences == []
    tamper()
    closed.refresh_from_db()
    assert finding in " ".join(auditing.audit(closed).differences)
    assert result_of(closed).ranking == published


def test_the_recount_checks_the_file_against_its_seal(closed, tmp_path):
    file, path = json.loads(exporting.export(result_of(closed), "ratings")), tmp_path / "ratings.json"

    def recount(*options, **changes):
        path.write_text(json.dumps(file | changes))
        call_command("recount", path, *options)

    recount("--seal", file["seal"]["sha256"])
    with pytest.raises(CommandError, match="does not have the seal that you gave"):
        recount("--seal", "0" * 64)
    with pytest.raises(CommandError, match="does not agree on the ballots"):
        recount(ballots=[*file["ballots"], {"number": 9, "supports": [], "neutrals": ["5"], "rejects": []}])
    with pytest.raises(CommandError, match="does not agree on the titles"):
        recount(proposals=[row | {"title": "A casino"} for row in file["proposals"]])
    with pytest.raises(CommandError, match="not one that FairFeed made"):
        recount(seal=file["seal"] | {"document": "[]", "sha256": hashlib.sha256(b"[]").hexdigest()})


def test_a_rewritten_proposal_says_so_on_its_page_and_in_her_ratings(round, ids, client):
    client.post(f"/r/town/p/{ids[0]}/rate/", {"value": 1})
    import_csv(round, "id,title\n0,A casino")
    assert "rewritten after you rated it" in client.get("/r/town/ratings/").text
    client.cookies.clear()
    assert "This proposal was rewritten on" in client.get(f"/r/town/p/{ids[0]}/").text
    assert "Plant trees 0" in client.get("/r/town/changes/", {"proposal": ids[0]}).text
    assert "rewritten" not in client.get(f"/r/town/p/{ids[1]}/").text


def test_blacked_out_text_is_gone_everywhere_and_no_seal_changes(rated, clerk):
    url = f"/admin/rounds/proposal/{proposal(rated, '0').pk}/change/"
    clerk.post(url, {"title": "Call 0171 2345678", "cost": 900, "comments": 0, "confirmed": ""})
    close(rated)
    clerk.post(url, {"title": "Trees", "comments": 0, "confirmed": "", "public_reason": "Personal data"})
    before = list(Seal.objects.values_list("document", "sha256"))

    url = tool_url("record", rated)
    agree(clerk, url, clerk.post(url, {"black_out": rated.changes.filter(kind="rewritten").first().pk}))
    pages = [f"/r/town/{page}" for page in ("changes/", "results/?version=1", "results/texts/?version=1")]
    pages.append("/admin/")
    assert [page for page in [*pages, tool_url("log", rated)] if "2345678" in clerk.get(page).text] == []
    first = result_of(rated, 1)
    assert 900 in [row.cost for row in rows_of(first, first.ranking.places)]
    assert "was blacked out" in clerk.get("/r/town/changes/").text
    assert list(Seal.objects.values_list("document", "sha256")) == before
    assert auditing.audit(rated).differences == []


def test_another_currency_needs_a_reason_and_leaves_the_earlier_version_its_own(closed):
    def change(reason):
        with record.changing(closed, reason=reason):
            Round.objects.filter(pk=closed.pk).update(currency="PLN", budget=9000)

    with pytest.raises(Refusal, match="public reason"):
        change("")
    change("The wrong currency")
    closed.refresh_from_db()
    rounds = [result_of(closed, version).round for version in (1, 2)]
    assert [(round.currency, round.budget) for round in rounds] == [("", None), ("PLN", 9000)]


def test_hiding_an_open_round_asks_first(round):
    with pytest.raises(record.Unconfirmed) as asked, record.changing(round, ask=True):
        Round.objects.filter(pk=round.pk).update(opens_at=None)
    assert "becomes a draft again" in asked.value.consequences[0]


def test_nothing_of_a_draft_or_of_a_proposal_that_was_never_public_is_on_the_record(db):
    round = make_round(opens_at=None)
    import_csv(round, "id,title\n0,Changed in the draft")
    assert not round.changes.exists()
    round = make_round("open", size=0)
    import_csv(round, "id,title,eligible\n1,Libel,no")
    import_csv(round, "id,title,eligible\n1,More libel,no")
    assert not round.changes.exists()
    assert Api(round).get(f"proposals/{round.proposals.get().pk}/").status_code == 404


def test_a_proposal_that_nobody_supported_is_not_shortlisted(rated):
    Round.objects.update(shortlist_size=5)
    close(rated)
    ranking = result_of(rated).ranking
    assert {place.external_id for place in ranking.shortlist} == set("012")
    assert [place.tie for place in ranking.places[3:]] == [""] * 3
