"""The winner is withdrawn after the close, and then a cost is corrected."""

import csv
import io
import re

import openpyxl
import pytest
from django.contrib.auth.models import Permission

from fairfeed_web.results import exporting
from fairfeed_web.results._corrections import corrections_of
from fairfeed_web.results.result import result_of
from fairfeed_web.rounds import record
from fairfeed_web.rounds.admin.tools import tool_url
from fairfeed_web.rounds.models import Round
from fairfeed_web.rounds.withdrawal import restore, withdraw
from tests.clients import Api
from tests.factories import close, import_csv, make_round
from tests.results.voting import proposal, vote

ROWS = "id,title,cost,eligible\n1,Benches,900,yes\n2,Trees,1200,yes\n3,Pool,5000,yes\n4,Amendment,1,no"
MOVES = [
    "“Benches” was the winner, in place 1. It leaves the shortlist.",
    "“Trees” moves up from place 2 to place 1.",
    "“Pool” joins the shortlist: place 3 before, place 2 now.",
    "Cost of the whole shortlist: €2,100 before, €6,200 now.",
]
REPRICED = [
    "The same proposals stay on the shortlist.",
    "Cost of “Trees”: €1,200 before, €1,500 now.",
    "Cost of the whole shortlist: €6,200 before, €6,500 now.",
]
REASONS = ["It is built already.", "A typing error"]
OVERRUN = "The shortlist costs €6,500. That is €2,500 more than the budget of €4,000."


@pytest.fixture
def round(db):
    import_csv(round := make_round(size=0, shortlist_size=2, currency="EUR", budget=4000), ROWS)
    for supports in ("123", "12", "1"):
        vote(round, supports=supports)
    close(round)
    return round


@pytest.fixture
def corrected(round):
    withdraw(proposal(round, "1"), REASONS[0], by="clerk")
    edit(round, "2", REASONS[1], cost=1500)
    return round


def edit(round, number, reason, ask=False, **fields):
    with record.changing(round, [proposal(round, number).pk], reason=reason, ask=ask):
        round.proposals.filter(external_id=number).update(**fields)


def missing(sentences, text):
    return [sentence for sentence in sentences if sentence not in text]


def answers(round):
    text = exporting.export(result_of(round), "decidim").decode()
    return {number: rest for number, *rest in list(csv.reader(io.StringIO(text), delimiter=";"))[1:]}


def test_the_form_names_the_winner_and_who_moves_up_and_changes_nothing(round, admin_client):
    url = tool_url("withdraw", round, query={"proposal": proposal(round, "1").pk, "from": "results"})
    assert missing([*MOVES, "€2,200 more than the budget", "SHA-256"], admin_client.get(url).text) == []
    assert (
        proposal(round, "1").eligible,
        round.seals.count(),
        round.changes.filter(kind="withdrawn").count(),
    ) == (True, 1, 0)

    done = admin_client.post(url, {"reason": REASONS[0]}, follow=True)
    assert done.redirect_chain == [(tool_url("results", round), 302)]
    assert f"wherever you published the old one: {round.seals.get(version=2).sha256}" in done.text
    assert "“Benches” joins the shortlist, in place 1." in admin_client.get(url).text


def test_any_other_correction_asks_with_before_and_after(round):
    with pytest.raises(record.Unconfirmed) as asked:
        edit(round, "2", "", ask=True, cost=3500)
    said = ["Cost of “Trees”: €1,200 before, €3,500 now.", "€400 more than the budget", "SHA-256"]
    assert missing(said, " ".join(asked.value.consequences)) == []


def test_the_public_page_gives_every_reason_and_move_up_to_its_version(corrected, client):
    page = client.get("/r/town/results/").text
    banner = re.search(r'<section class="notice corrections".*?</section>', page, re.S)[0]
    assert missing([*REASONS, *MOVES, *REPRICED, "?version=1", "?version=2"], banner) == []
    assert missing([*MOVES, *REPRICED], client.get("/r/town/results/?version=2").text) == REPRICED
    assert "has been corrected" not in client.get("/r/town/results/?version=1").text


def test_a_restored_proposal_and_a_new_budget_are_told(corrected):
    restore(proposal(corrected, "1"), by="clerk", reason="It was not built")
    with record.changing(corrected, reason="The council gave more"):
        Round.objects.update(budget=9000)
    *_, restored, raised = corrections_of(corrected)
    assert "“Pool” was in place 2. It leaves the shortlist." in restored.moves
    assert raised.moves[1:] == ["Budget: €4,000 before, €9,000 now."]


def test_a_correction_never_quotes_a_title_that_was_replaced(corrected):
    assert corrections_of(corrected)[0].moves == MOVES
    edit(corrected, "1", "Personal data", title="Seats")
    assert "Benches" not in str([correction.moves for correction in corrections_of(corrected)])


def test_the_tab_has_amounts_versions_and_ways_to_correct(corrected, admin_client):
    page = admin_client.get(tool_url("results", corrected)).text
    sha256s = list(corrected.seals.values_list("sha256", flat=True))
    assert missing([OVERRUN, "€5,000", *REASONS, *MOVES, *sha256s, "Publish its new SHA-256"], page) == []
    assert f"withdraw/?proposal={proposal(corrected, '2').pk}" in page
    link = re.search(r'href="([^"]+)">Put a withdrawn', page)[1].replace("&amp;", "&")
    assert {row.title for row in admin_client.get(link).context["cl"].result_list} == {"Benches", "Amendment"}


def test_who_may_only_look_is_offered_no_correction(round, client, django_user_model):
    user = django_user_model.objects.create(username="reader", is_staff=True)
    user.user_permissions.add(Permission.objects.get(codename="view_round"))
    client.force_login(user)
    page = client.get(tool_url("results", round)).text
    assert missing(["€900", "Correct the result", "Withdraw"], page) == ["Correct the result", "Withdraw"]


@pytest.mark.parametrize("rule", ["net", "adjusted", "estimated"])
def test_the_bold_column_is_the_one_that_decides(db, admin_client, rule):
    round = make_round(size=6, shortlist_size=2, feed_rule="fairfeed_jury", shortlist_rule=rule)
    for size in (6, 6, 2, 1):
        api = Api(round).join()
        for card in api.cards()[:size]:
            api.rate(card["id"], int(card["external_id"] in "012"))
    close(round)
    page = admin_client.get(tool_url("results", round)).text
    bold = re.findall(r"<strong>([\d.]+)</strong>", page)
    points = [getattr(place, rule) for place in result_of(round).ranking.places if place.supports]
    assert list(map(float, bold)) == pytest.approx(points, abs=0.006)
    assert ("Too few people took part" in page) == (rule == "estimated")


def test_the_councils_page_prints_alone_with_corrections_overrun_and_a_line_to_sign(corrected):
    def book(version):
        return openpyxl.load_workbook(io.BytesIO(exporting.export(result_of(corrected, version), "xlsx")))

    table, council = book(3).worksheets
    assert (
        missing([OVERRUN, *REASONS, *MOVES, *REPRICED, "Name and signature"], str(list(council.values))) == []
    )
    assert table.print_area == "'Results'!$AZ$1"
    assert table.max_column < 52
    first = str(list(book(1).active.values))
    assert not any(words in first for words in ("Correction", "more than the budget", "signature"))


def test_decidim_learns_of_a_withdrawal_and_its_reason_as_text(round):
    withdraw(proposal(round, "1"), "Built; <b>already</b>", by="clerk")
    withdraw(proposal(round, "3"), duplicate_of=proposal(round, "2"), by="clerk")
    rows = answers(round)
    assert rows.keys() == set("123")
    assert rows["1"] == [
        "rejected",
        "This proposal was withdrawn from the vote. Built; &lt;b&gt;already&lt;/b&gt;",
    ]
    assert rows["3"][1].endswith("It repeats “Trees”.")


def test_a_withdrawn_proposal_that_decidim_cannot_know_does_not_spoil_the_file(db):
    import_csv(round := make_round(size=0), "id,title\n1,Benches\npaper-1,Sent by post")
    withdraw(proposal(round, "paper-1"), "Not ours", by="clerk")
    assert answers(round).keys() == {"1"}
    assert "cannot know their ids: 1." in " ".join(exporting.warnings(result_of(round), "decidim"))
