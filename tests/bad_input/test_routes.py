"""Every route, as a stranger, a citizen of another round, a researcher and a clerk."""

import re

import pytest
from django.contrib.contenttypes.models import ContentType
from django.db.models import F

from fairfeed_web.citizens.visits import COOKIE
from fairfeed_web.core.web.middleware import POLICY
from fairfeed_web.feed import ratings
from fairfeed_web.feed.models import Rating
from fairfeed_web.ideas import sending
from fairfeed_web.ideas.drafts import Draft
from fairfeed_web.voting.models import Ballot
from tests.bad_input.browser import Browser, Forms
from tests.bad_input.city import CHIEF, DRAFT_PROPOSAL, HER_WORDS
from tests.bad_input.routes import AUDIENCES, OF_STAGES, ROLES, addresses, routes, stage_addresses
from tests.bad_input.stages import WAITING_IDEA
from tests.factories import proposal_ids, reloaded
from tests.voting import votes

# Enough to set off most actions, for whoever is let in.
TEMPTING = dict.fromkeys(["value", "count", "number", "batch", "skip", "open", "sure", "post", "name"], "1")
TEMPTING |= dict.fromkeys(["title", "chosen", "receipt", "finish", "confirmed"], "1")
NO_WAY_IN = ("coded", "closed", "costing", "paper", "sealed")  # without a code, or with no stage open
STAFF_TABLES = ("auth_", "lab_", "rounds_proposal", "rounds_topic", "rounds_log", "citizens_votercode")


def browser_of(city, role):
    if role == "outsider":
        return Browser(token=city.tokens[city.elsewhere])
    return Browser() if role == "stranger" else Browser(user=getattr(city, role))


def is_denied(response):
    return response.status_code in {401, 403, 404, 405} or "/login/?next=" in response.get("Location", "")


def visits(city, stages):
    """Each address once, with its route and the round that it is about."""
    seen = {}
    for round in (city.open, city.coded, city.studied, city.closed, city.draft):
        for route, url in addresses(city, round).items():
            if route in OF_STAGES and round not in (city.open, city.draft):
                continue
            if not (route.startswith("admin/") and round in (city.coded, city.studied)):
                seen.setdefault(url, (route, round))
    return [(route, round, url) for url, (route, round) in seen.items()] + list(stage_addresses(city, stages))


def faults(city, role, route, round, method, response):
    shown = response.body + str(response.headers)
    secrets = [HER_WORDS.split()[-1], CHIEF, city.preview.slug, *city.codes, *city.tokens.values()]
    written = response.written - {"core_counter"}
    is_citizens = route.startswith(("r/", "api/v1/rounds/"))
    checks = {
        "crashed": response.status_code >= 500,
        "has no content security policy": response.get("Content-Security-Policy") != POLICY,
        "shows a secret": any(secret in shown for secret in secrets),
        "shows a draft's proposal": role != "clerk" and DRAFT_PROPOSAL in shown,
        "shows a waiting idea": role != "clerk" and WAITING_IDEA in shown,
        "serves a draft": is_citizens and round == city.draft and not is_denied(response),
        "lets her in": role not in AUDIENCES[route] and not is_denied(response),
        f"wrote to {written}": written
        and (
            method == "GET"
            or is_denied(response)
            or (is_citizens and round.slug in NO_WAY_IN and not route.endswith("sign-out/"))
            or (is_citizens and any(table.startswith(STAFF_TABLES) for table in written))
        ),
        "has a form without a CSRF token": any(
            form.method == "POST" and "csrfmiddlewaretoken" not in form.names
            for form in Forms("/", response.body).found
        ),
    }
    return [fault for fault, found in checks.items() if found]


def test_every_route_has_a_stated_audience():
    assert routes().keys() == AUDIENCES.keys()


@pytest.mark.parametrize("role", ROLES)
def test_she_gets_what_is_meant_for_her_and_nothing_else(city, stages, role):
    browser, problems, reached = browser_of(city, role), [], set()
    for route, round, url in visits(city, stages):
        for method in ["GET", "POST", "PUT", "DELETE"] if url.startswith("/api/") else ["GET", "POST"]:
            response = browser.send(method, url, TEMPTING)
            problems += [
                f"{method} {url} {fault}" for fault in faults(city, role, route, round, method, response)
            ]
            if not is_denied(response):
                reached.add(route)
    problems += [
        f"{route} keeps her out" for route, who in AUDIENCES.items() if role in who and route not in reached
    ]
    assert not problems, "\n".join(problems)


def test_a_researcher_cannot_find_the_secret_address_of_a_preview_by_its_id(city):
    browser = Browser(city.researcher)
    for row in (city.preview, city.preview.proposals.first()):
        url = f"/admin/r/{ContentType.objects.get_for_model(row).pk}/{row.pk}/"
        assert is_denied(browser.send("GET", url))


def test_no_post_is_accepted_without_its_csrf_token(city):
    browser = Browser(user=city.chief, token=city.tokens[city.open])
    for route, url in addresses(city, city.open).items():
        if not route.startswith(("api/v1/rounds/", "api/schema/")):  # these read no cookie
            response = browser.send("POST", url, TEMPTING, csrf=False)
            assert (response.status_code, response.written) == (403, set()), url
            assert response["Content-Security-Policy"] == POLICY


def test_the_api_does_not_take_a_citizens_cookie_for_her_token(city):
    browser = Browser(token=city.tokens[city.open])
    browser.headers.clear()
    assert browser.send("DELETE", "/api/v1/rounds/open/me/", csrf=False).status_code == 401


def test_only_published_ballots_can_be_downloaded(city):
    for format in ("ratings", "pb"):
        assert Browser().send("GET", f"/r/closed/results/{format}/").status_code == 404
        download = Browser(city.clerk).send(
            "POST", f"/admin/rounds/round/{city.open.pk}/results/", {"format": format}
        )
        assert "Content-Disposition" not in download


def pages(city, role):
    browser = browser_of(city, role)
    urls = [url for route, url in addresses(city, city.open).items() if role in AUDIENCES[route]]
    return read(browser, urls)


def read(browser, urls):
    bodies = {url: browser.send("GET", url).body for url in urls if not url.endswith(("schema/", "add/"))}
    return {
        url: re.sub(r"\b\w{64}\b|\b\w{32}\b|\d\d:\d\d|data-admin-utc.*", "", body)
        for url, body in bodies.items()
    }


def differing(before, after):
    return [url for url in before if before[url] != after[url]]


def test_only_a_clerk_can_tell_what_is_supported_while_the_round_is_open(city):
    before = {role: pages(city, role) for role in ROLES}
    ratings.rate(reloaded(city.citizens[city.open]), proposal_ids(city.open)[1], 0)
    changed = {role: differing(before[role], pages(city, role)) for role in ROLES}
    assert changed.pop("clerk")
    assert changed == {role: [] for role in changed}


def test_not_even_a_clerk_can_tell_who_rated_what(city):
    first, (second, _) = city.citizens[city.open], city.take_part(city.open)
    one, other = proposal_ids(city.open)[5:7]
    ratings.rate(reloaded(first), one, 1)
    ratings.rate(second, other, 1)
    before = pages(city, "clerk")
    swapped = Rating.objects.filter(proposal__in=[one, other]).update(
        citizen=first.pk + second.pk - F("citizen")
    )
    assert swapped == 2
    assert differing(before, pages(city, "clerk")) == []


def about(city, round, *prefixes):
    return [url for route, url in addresses(city, round).items() if route.startswith(prefixes)]


PUBLIC = ("r/", "api/v1/rounds/")


def test_before_the_seal_not_even_an_administrator_can_tell_who_or_what_is_voted_for(city, stages):
    for round in (stages.voting, stages.paper):
        browser, her = Browser(city.chief, stages.neighbours[round]), Browser(token=city.tokens[round])
        urls = about(city, round, *PUBLIC, "admin/rounds/round/<>/", "admin/rounds/proposal/<>/change/")
        if round == stages.paper:  # its other pages are as they were while it was open
            urls = about(city, round, *OF_STAGES)
        for format in ("json", "xlsx", "pb", "seal"):
            answer = browser.send("POST", f"/admin/rounds/round/{round.pk}/vote/", {"format": format})
            assert "Content-Disposition" not in answer
        before, hers = read(browser, urls), read(her, [f"/r/{round.slug}/ballot/"])

        ballots = Ballot.objects.filter(vote__round=round)
        ballots.update(chosen=Ballot.pack(votes.ids(round, "BC")))
        assert differing(hers, read(her, hers))
        ballots.update(citizen=None)
        assert differing(before, read(browser, urls)) == []
        assert not [url for url in before for ballot in ballots if ballot.receipt in before[url]]


def test_a_waiting_idea_shows_to_nobody_but_its_author_and_the_clerks(city, stages):
    round, author = stages.gathering, Browser(token=city.tokens[stages.gathering])
    neighbour = Browser(token=stages.neighbours[round])
    urls = [*about(city, round, *PUBLIC), "/", "/r/gathering/proposals/?q=zeppelin"]

    def seen():
        hints = neighbour.send("POST", "/r/gathering/ideas/similar/", {"text": WAITING_IDEA})
        assert hints.status_code == 200
        mine = read(author, ["/r/gathering/ideas/"])
        return read(neighbour, urls) | {"hints": hints.body, "her own list": mine}

    before = seen()
    for idea in (stages.waiting, stages.twin):
        sending.change(reloaded(idea.citizen), idea.pk, Draft("Other words", district="Unheard-of"))
    assert differing(before, seen()) == ["her own list"]

    shown = read(Browser(), about(city, stages.sealed, *PUBLIC))
    assert [url for url in shown if WAITING_IDEA in shown[url]] == []


def test_her_idea_leads_no_clerk_to_her_and_lets_no_neighbour_change_it(city, stages):
    mine = Browser(token=city.tokens[stages.gathering]).send("GET", "/r/gathering/ideas/")
    link = re.search(r"/r/gathering/ideas/of/[^/]+/", mine.body)[0]
    neighbour = Browser(token=stages.neighbours[stages.gathering])
    by_link = neighbour.send("GET", link)
    assert WAITING_IDEA in by_link.body
    assert COOKIE not in by_link.cookies
    assert is_denied(neighbour.send("GET", link.replace("gathering", "voting")))
    for method, url in [
        ("POST", link),
        ("GET", f"/r/gathering/ideas/{stages.waiting.pk}/"),
        ("GET", f"/api/v1/rounds/gathering/ideas/{stages.waiting.pk}/"),
        ("POST", f"/r/gathering/ideas/{stages.waiting.pk}/"),
        ("POST", f"/r/gathering/ideas/{stages.waiting.pk}/withdraw/"),
        ("DELETE", f"/api/v1/rounds/gathering/ideas/{stages.waiting.pk}/"),
    ]:
        answer = neighbour.send(method, url, {"title": "Mine now"})
        assert is_denied(answer), url
        assert answer.written <= {"core_counter", "citizens_citizen"}, url

    clerk, tabs = Browser(city.clerk), about(city, stages.gathering, "admin/rounds/round/<>/idea")
    before = read(clerk, tabs)
    stages.gathering.ideas.update(citizen=stages.twin.citizen)
    assert differing(before, read(clerk, tabs)) == []
