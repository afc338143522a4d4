import asyncio
import io
import re
import struct
import zlib

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import translation
from PIL import Image
from pytest_django.asserts import assertContains, assertNotContains

from fairfeed_web.citizens import codes, privacy
from fairfeed_web.core.server.gateway import Gateway
from fairfeed_web.feed import ratings
from fairfeed_web.ideas import drafts, reviewing, sending, stage
from fairfeed_web.ideas.models import DUPLICATE_REASON, Idea, Picture
from fairfeed_web.ideas.reviewing import Wording
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.rounds import phases, removing, stages, withdrawal
from fairfeed_web.rounds.models import Round
from fairfeed_web.voting import casting, setting_up
from fairfeed_web.voting.stage import VOTE
from tests import factories
from tests.clients import Api, form_values
from tests.ideas.sending import (
    accepted,
    declined,
    fresh,
    open_the_rating,
    photo,
    picture,
    round_for_ideas,
    send,
)
from tests.voting import votes

NEW, MINE, DECLINED = "/r/town/ideas/new/", "/r/town/ideas/", "/r/town/ideas/declined/"
WORDS = "Wooden benches along the river promenade"


def submit(client, page=None, url=NEW, **fields):
    return client.post(url, form_values(page or client.get(url), "title") | fields)


def stored_picture():
    return Image.open(io.BytesIO(Picture.objects.get().content))


def test_every_page_copes_with_no_proposals_and_no_topics(round, client):
    Round.objects.update(idea_link="https://elsewhere.example/")
    submit(client, title="Benches")
    pages = [
        "",
        "proposals/",
        "feed/",
        "done/",
        "describe/",
        "interests/",
        "ratings/",
        "me/erase/",
        "privacy/",
    ]
    for path in [*pages, "ideas/", "ideas/declined/", "changes/", reverse("how", args=["town"])[8:]]:
        assertNotContains(client.get(f"/r/town/{path}", follow=True), "elsewhere.example")
    assertContains(client.get("/"), "Send an idea")
    assertContains(client.get("/r/town/proposals/"), "There are no proposals yet.")


def test_browsing_does_not_speak_of_rating(round, client):
    proposal = accepted(round).proposal
    for path in ("/r/town/", "/r/town/proposals/", proposal.get_absolute_url()):
        words = re.sub(r"<[^>]*>", " ", client.get(path).text.partition("<main")[2].partition("</main>")[0])
        assert not re.search(r"\b(rate|ratings|support)\b", words, re.IGNORECASE), path
    assertContains(client.get(proposal.get_absolute_url()), "A citizen sent in this idea.")


def test_a_phones_picture_is_turned_upright_and_loses_its_metadata(round, client):
    assert submit(client, title="Benches", picture=photo((2400, 1600), padding=4_000_000)).status_code == 302
    assert (stored_picture().size, dict(stored_picture().getexif())) == ((800, 1200), {})
    assert b"Phonemaker" not in Picture.objects.get().content


def test_a_picture_of_noise_is_shrunk_until_the_form_can_carry_it(monkeypatch):
    monkeypatch.setattr(drafts, "MAX_PICTURE", 20_000)
    Image.effect_noise((300, 300), 100).save(file := io.BytesIO(), "PNG")
    assert 0 < len(drafts.encoded(file)) <= 20_000


def bomb(side=50_000):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0))
    return io.BytesIO(b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(bytes(9000))))


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (bomb, "50 megapixels"),
        (lambda: bomb(4000), "13 megapixels"),
        (lambda: io.BytesIO(b"<svg onload=alert(1)>"), "not a readable"),
        (lambda: io.BytesIO(photo().read()[:-200]), "not a readable"),
        (lambda: photo(padding=10_000_000), "at most 10 MB"),
    ],
)
def test_a_bad_picture_is_refused_and_her_text_stays(round, client, make, said):
    page = submit(client, title="Benches", picture=make())
    assert said in page.context["form"].errors["picture"][0]
    assert (page.status_code, form_values(page, "title")["title"]) == (400, ["Benches"])
    assert not Idea.objects.exists()
    assert not round.citizens.exists()


def test_a_large_body_passes_only_on_the_form(round, client, settings):
    assert client.post("/r/town/describe/", {"picture": photo(padding=1_100_000)}).status_code == 413
    settings.PICTURE_UPLOAD_MAX_SIZE = 2_000_000
    assertContains(
        client.post(NEW, {"picture": photo(padding=2_000_000)}), "choose a smaller", status_code=413
    )


@pytest.mark.parametrize(
    ("path", "megabytes", "read"), [(NEW, 5, 5), (NEW, 17, 0), ("/r/town/ideas/similar/", 5, 2)]
)
def test_the_server_keeps_a_long_body_only_where_it_can_be_a_picture(path, megabytes, read):
    parts = [{"type": "http.request", "body": bytes(1_000_000), "more_body": n > 0} for n in range(megabytes)]

    async def receive():
        return parts.pop()

    scope = {"path": path, "method": "POST", "headers": [(b"content-length", b"%d000000" % megabytes)]}
    is_whole = asyncio.run(Gateway(None)._receive(scope, receive, body := io.BytesIO()))
    assert (body.tell() // 1_000_000, is_whole) == (read, read == megabytes)


def test_her_text_and_picture_survive_errors_hints_and_signing_in(db, client):
    round = round_for_ideas(access="code")
    factories.import_csv(round, f"id,title\n1,{WORDS}")
    [code] = codes.issue(round, 1, by="clerk").codes
    page = submit(client, title=" ", description="For <b>all</b>\r\nof us", picture=photo())
    assertContains(page, "give your idea a title", status_code=400)
    page = submit(client, page, title=WORDS, code="wrong")
    assertContains(page, "not a voter code", status_code=400)
    page = submit(client, page, code=code)
    assertContains(page, "Send my idea anyway")
    assert not Idea.objects.exists()

    assertContains(client.get(submit(client, page).url), "For &lt;b&gt;all&lt;/b&gt;<br>of us")
    assert (Idea.objects.get().citizen.verified, stored_picture().size) == (True, (40, 60))


@pytest.mark.parametrize("trouble", ["closed", "throttled", "signed out"])
def test_a_refusal_gives_the_form_back(round, client, settings, trouble):
    submit(client, title="First")
    page = submit(client, title="", picture=photo())
    if trouble == "closed":
        stages.close_now(round, IDEAS, by="clerk")
    elif trouble == "throttled":
        settings.IDEAS_PER_HOUR = 2
    else:
        client.post("/r/town/sign-out/")
    again = submit(client, page, title="Second")
    assert again.status_code in (409, 429)
    assert form_values(again, "title")["title"] == ["Second"]
    assert form_values(again, "title")["carried"][0]
    assert Idea.objects.count() == 1


def test_a_newcomers_double_tap_sends_one_idea_and_her_browser_owns_it(round, client):
    form = form_values(client.get(NEW), "title") | {"title": "Benches"}
    first = Client()
    first.cookies["citizen"] = client.cookies["citizen"].value
    first.post(NEW, form)  # the browser never gets this answer, nor its cookie
    assertContains(client.post(NEW, form, follow=True), "Waiting for review")
    client.post(NEW, form)
    assert (Idea.objects.count(), round.citizens.count()) == (1, 1)
    submit(Client(), title="Benches")
    assert Idea.objects.count() == 2


def test_she_changes_and_withdraws_on_the_pages(round, client):
    stage.set_up(round, per_citizen=1, by="clerk")
    submit(client, title="Benches", description="Secret", picture=photo())
    assertContains(client.get(NEW, follow=True), "Each person can send 1 idea")
    url = f"{MINE}{Idea.objects.get().pk}/"
    assert Client().get(url).status_code == Client().post(f"{url}withdraw/").status_code == 404
    submit(client, url=url, title="Red benches")
    assert (Idea.objects.get().title, Picture.objects.count()) == ("Red benches", 1)
    submit(client, url=url, no_picture="on")
    assert not Picture.objects.exists()
    submit(client, url=url, picture=photo())

    page = client.post(f"{url}withdraw/", form_values(client.get(f"{url}withdraw/")), follow=True)
    assertContains(page, "Send another idea")
    assert (Idea.objects.get().description, Picture.objects.count()) == ("", 0)


def test_nothing_is_public_before_review(round, client, settings):
    idea = send(round, "Zeppelin mast", description="Zeppelin", district="Zeppelin", picture=picture())
    pages = ["", "proposals/?q=mast", "changes/", "ideas/", "ideas/declined/", "ideas/new/"]
    answers = [client.get(f"/r/town/{path}") for path in pages]
    answers += [Api(round).get(path) for path in ("", "proposals/", "changes/", "ideas/declined/")]
    answers.append(client.post(f"{MINE}similar/", {"text": "Zeppelin mast"}))
    assert {(answer.status_code, "Zeppelin" in answer.text) for answer in answers} == {(200, False)}
    assert (
        client.get(f"/admin/rounds/round/{round.pk}/idea_picture/?idea={idea.pk}&version=1").status_code
        == 302
    )
    assert not settings.MEDIA_ROOT.exists()


def test_declined_ideas_are_listed_or_only_counted(round, client):
    declined(round, "A castle"), declined(round, "Ring me on 0171 2345678"), send(round, "Undecided")
    rude = declined(round, "Rude words")
    reviewing.hide(round, rude, by="clerk")
    page = client.get(DECLINED)
    assert [idea.title for idea, _ in page.context["rows"]] == ["A castle"]
    assertContains(page, "The river is not ours.")
    assert page.context["counts"] == {"waiting": 1, "accepted": 0, "declined": 3, "unlisted": 2}
    assertContains(client.get("/r/town/changes/"), "taken off the public list")


def test_a_guests_private_link_shows_her_ideas_and_nothing_else(round, client):
    submit(client, title="Benches")
    link, elsewhere = client.get(MINE).context["private_link"], Client()
    page = elsewhere.get(link)
    assertContains(page, "Benches")
    assertNotContains(page, "Withdraw it")
    assert "citizen" not in elsewhere.cookies
    round_for_ideas("other")
    assert (
        elsewhere.get(link[:-2] + "/").status_code
        == elsewhere.get(link.replace("town", "other")).status_code
        == 404
    )
    privacy.erase(round.citizens.get())
    assert elsewhere.get(link).status_code == 404


def test_she_follows_each_idea_to_the_shortlist(round, client):
    stage.set_up(round, per_citizen=4, by="clerk")
    for title in ("Benches", "Lamps", "Fountain", "Statue"):
        submit(client, title=title)
    benches, lamps, fountain, statue = Idea.objects.order_by("pk")
    [winner] = reviewing.accept(round, [benches], wording=Wording("Six benches"), by="clerk")
    _, gone, deleted = reviewing.accept(round, [lamps, fountain, statue], by="clerk")
    removing.delete_proposals(round, [deleted.pk], by="clerk")
    withdrawal.withdraw(gone, "There is no water.", by="clerk")
    open_the_rating(round)
    assertContains(client.get(MINE), "Citizens are rating it now", 2)
    ratings.rate(factories.reloaded(benches.citizen), winner.pk, 1)
    phases.close_now(round, by="clerk")

    page = client.get(MINE)
    for text in ("<b>Benches</b>", "<b>Six benches</b>", "On the shortlist", "Not on the shortlist"):
        assertContains(page, text, 1)
    assertContains(page, "There is no water.")
    assertContains(page, "since removed the proposal")
    assert sending.room_left(round, fresh(benches).citizen) == 0


def test_she_follows_her_idea_to_the_money(round, client):
    Round.objects.update(budget=1000)
    submit(client, title="Benches")
    idea = Idea.objects.get()
    [proposal] = reviewing.accept(round, [idea], wording=Wording("Benches", cost=500), by="clerk")
    open_the_rating(round)
    ratings.rate(factories.reloaded(idea.citizen), proposal.pk, 1)
    phases.close_now(round, by="clerk")
    setting_up.open_vote(round, by="clerk")
    assertContains(client.get(MINE), "<strong>In the final vote")
    casting.cast(factories.reloaded(idea.citizen), [proposal.pk])
    votes.seal(round)
    assertContains(client.get(MINE), "<strong>Funded")
    onward = f'href="{reverse("vote_result", args=["town"])}">See the result'
    assertContains(client.get(f"/r/town/p/{proposal.pk}/"), onward)


def test_with_the_citys_sign_in_she_signs_in_first_and_a_lapsed_one_keeps_her_text(db, client):
    round_for_ideas(access="oidc")
    assertContains(client.get(NEW), "sign-in/?next=/r/town/ideas/new/")
    page = client.post(NEW, {"title": "Benches"})
    assertContains(page, "Sign in again in a new tab", status_code=403)
    assert form_values(page, "title")["title"] == ["Benches"]


def test_the_form_speaks_her_language(round, client):
    assertContains(client.get(NEW, headers={"Accept-Language": "pl"}), "Możesz zgłosić 3 pomysły")


def test_a_suggested_topic_that_she_leaves_alone_is_not_her_choice(round, client):
    factories.import_csv(round, f"id,title,topics\n1,{WORDS},Leisure")
    page = submit(client, title=WORDS)
    assert form_values(page, "title")["topic"] == ["Leisure"]
    submit(client, page)
    idea = Idea.objects.get()
    submit(client, url=f"{MINE}{idea.pk}/", place="Quay")
    assert (fresh(idea).place, fresh(idea).topic, fresh(idea).is_topic_suggested) == ("Quay", "Leisure", True)


def test_the_same_words_with_the_picture_that_she_forgot_keep_it(round):
    idea = send(round)
    assert send(round, citizen=idea.citizen, picture=picture()) == idea
    assert sending.picture_of(idea) == picture()


def test_a_round_without_the_stage_has_no_form_to_post_to(db, client):
    factories.make_round("town")
    assert client.post(NEW, {"title": WORDS}).url == "/r/town/"
    assert client.post(f"{MINE}1/", {"title": ""}).url == "/r/town/"


def test_she_is_told_that_a_waiting_idea_has_missed_the_rating(round, client):
    accepted(round, "Lamps")
    submit(client, title=WORDS)
    open_the_rating(round)
    phases.close_now(round, by="clerk")
    assertContains(page := client.get(MINE), "can no longer be accepted")
    assertNotContains(page, "Change it")


def test_after_the_purge_nobody_is_asked_to_sign_in(db, client):
    round = round_for_ideas(size=1, access="code")
    codes.issue(round, 1, by="clerk")
    open_the_rating(round)
    phases.close_now(round, by="clerk")
    privacy.purge(round, by="clerk")
    for url in (MINE, "/r/town/ratings/"):
        assertContains(page := client.get(url), "All personal data of this round was deleted")
        assertNotContains(page, "Sign in")


def test_built_in_reasons_are_in_the_readers_language_and_staffs_own_words_stay(round, client):
    reviewing.decline(round, [send(round)], by="clerk", duplicate_of=accepted(round, "Lamps").proposal)
    declined(round, "A castle", reason="The city is not responsible for this. Ask the county.")
    page = client.get(DECLINED, headers={"accept-language": "pl"})
    with translation.override("pl"):
        assertContains(page, str(DUPLICATE_REASON))
    assertContains(page, "Ask the county.")
    assertNotContains(page, "Another proposal")
    assertNotContains(page, "The city is not responsible")


def test_the_end_of_the_rating_leads_on_to_the_final_vote(round, client):
    submit(client, title=WORDS)
    [proposal] = reviewing.accept(round, round.ideas.all(), by="clerk", wording=Wording(WORDS, cost=5))
    open_the_rating(round)
    ratings.rate(factories.reloaded(round.citizens.get()), proposal.pk, 1)
    assertContains(client.get(done := "/r/town/done/"), "There is nothing else to send")
    setting_up.set_up(round, by="clerk", budget=10)
    assertContains(page := client.get(done), "Please come back for the final vote")
    assertNotContains(page, "There is nothing else to send")

    phases.close_now(round, by="clerk")
    stages.open_now(round, VOTE, by="clerk")
    for url in (done, "/r/town/ratings/", f"/r/town/p/{proposal.pk}/"):
        assertContains(client.get(url), 'class="button primary" href="/r/town/ballot/"')
