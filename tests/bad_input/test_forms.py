"""Junk in every form that a page shows, and in every address."""

import random
import re
from urllib.parse import quote, urlencode

import pytest
from django.core.files.base import ContentFile

from fairfeed_web.feed import batches
from fairfeed_web.rounds import uploads
from fairfeed_web.studies import observing
from tests.bad_input import junk
from tests.bad_input.browser import Browser, Forms
from tests.bad_input.routes import addresses, stage_addresses
from tests.factories import proposal_ids

QUERY_KEYS = """page q topic order batch show next pid view withdrawn budget format proposal duplicate_of round job
    preset term _changelist_filters idea version done tick change""".split()  # noqa: SIM905
LIST_KEYS = ["q", "o", "p", "round__id__exact", "title__contains", "id__in", "_to_field"]
PATH_KEYS = ["proposal_id", "round_id", "study_id", "job_id", "pk", "id", "object_id", "name", "format"]
PATH_KEYS += ["idea_id", "token"]


def crash(browser, method, url, fields=()):
    if method == "GET" and fields:
        url += ("&" if "?" in url else "?") + urlencode(fields)
    response = browser.send(method, url, fields)
    if response.status_code < 500:
        return []
    return [f"{method} {url[:80]} {str(fields)[:150]}: {response.exc_info[1]!r:.150}"]


def forms_on(browser, urls):
    """One form of each shape."""
    forms = {}
    for url in urls:
        for form in Forms(url, browser.send("GET", url).body).found:
            action, *names = (re.sub(r"\d+", "", text) for text in [form.action, *form.names])
            forms.setdefault((action, frozenset(names)), form)
    return list(forms.values())


def crashes(browser, forms):
    """Fills all of a form's fields with each kind of junk, and then one field at a time."""
    found, chance = [], random.Random(1)
    for form in forms:
        # Told of a huge formset, Django stops at 2,000 rows, but takes seconds to refuse them.
        names = [name for name in form.names if not name.endswith(("csrfmiddlewaretoken", "_FORMS"))]
        buttons = form.buttons or [{}]
        typed = [name for name in names if not any(name in button for button in buttons)]
        single = [{name: text} for name in names for text in junk.TEXTS]
        changes = [dict.fromkeys(typed, text) for text in junk.TEXTS[:3] if typed]
        changes += chance.sample(single, min(len(single), 3 * junk.EFFORT))
        for change in changes:
            found += crash(browser, form.method, form.action, form.fields | chance.choice(buttons) | change)
    return found


def pages(city, round, prefix):
    return [url for route, url in addresses(city, round).items() if route.startswith(prefix)]


def test_a_citizens_forms_survive_junk(city):
    found, actions = [], set()

    def try_out(browser, urls):
        forms = [form for form in forms_on(browser, urls) if form.action not in actions]
        actions.update(form.action for form in forms)
        found.extend(crashes(browser, forms))

    try_out(Browser(token=city.tokens[city.open]), pages(city, city.open, "r/"))
    try_out(Browser(), ["/r/coded/join/", "/r/studied/study/consent/", "/admin/login/", "/lab/login/"])
    participant = Browser(token=city.tokens[city.studied])
    try_out(participant, ["/r/studied/study/check/"])
    observing.save_check(city.citizens[city.studied], {})
    try_out(participant, pages(city, city.studied, "r/<>/study/"))
    try_out(
        participant, [f"/r/studied/feed/?batch={batches.serve(city.citizens[city.studied]).batch.number}"]
    )
    assert not found, "\n".join(found)
    endings = (
        "rate/ undo/ not-meant/ on/ describe/ interests/ erase/ join/ consent/ check/ questions/ language/"
    )
    assert [end for end in endings.split() if not any(end in action for action in actions)] == []


@pytest.mark.parametrize(
    "prefix", ["admin/rounds/", ("admin/studies/", "admin/lab/", "lab/")], ids=["clerk", "researcher"]
)
def test_the_staffs_forms_survive_junk(city, prefix):
    browser = Browser(city.clerk if prefix == "admin/rounds/" else city.researcher)
    forms = forms_on(
        browser,
        [
            url
            for round in (city.draft, city.coded, city.closed)[: 1 + junk.EFFORT]
            for url in pages(city, round, prefix)
        ],
    )
    assert len(forms) > 8
    found = crashes(browser, forms)
    assert not found, "\n".join(found)


def test_a_rounds_tabs_survive_junk_in_fields_that_only_a_later_step_shows(city):
    browser, found = Browser(city.clerk), []
    steps = {
        "import": ["upload name confirm", "cancel upload"],
        "deliver_codes": ["batch plain", "batch plain letters"],
        "vetting": ["keep"],
        "topics": [f"confirm p{city.coded.proposals.first().pk} p{'9' * 30}"],
        "results": ["format budget"],
    }
    for tab, groups in steps.items():
        for names in groups:
            for text in junk.TEXTS:
                fields = dict.fromkeys(names.split(), text)
                found += crash(browser, "POST", f"/admin/rounds/round/{city.coded.pk}/{tab}/", fields)
    assert not found, "\n".join(found)


def test_addresses_survive_junk(city):
    browser, found = Browser(city.chief, city.tokens[city.open]), []
    real = addresses(city, city.open)
    for text in junk.TEXTS[1:] if junk.EFFORT > 1 else junk.TEXTS[1:3]:
        wrong = addresses(city, city.open, **dict.fromkeys(PATH_KEYS, quote(text)))
        for route, url in real.items():
            if wrong[route] != url:
                found += crash(browser, "GET", wrong[route]) + crash(
                    browser, "POST", wrong[route], {"value": 1}
                )
            found += crash(browser, "GET", url, dict.fromkeys(QUERY_KEYS, text))
            if junk.EFFORT > 1 and route.startswith(("r/", "lab/")):
                for key in QUERY_KEYS:  # one bad value may hide the next
                    found += crash(browser, "GET", url, {key: text})
        found += crash(browser, "GET", real["admin/autocomplete/"], {"term": text})
        for key in LIST_KEYS:
            found += crash(browser, "GET", real["admin/rounds/proposal/"], {key: text})
    assert not found, "\n".join(found)


def test_the_forms_and_addresses_of_the_stages_survive_junk(city, stages):
    browsers = {round: Browser(city.clerk, city.tokens[round]) for round in stages.rounds}
    found, shapes = [], set()
    for _, round, url in stage_addresses(city, stages):
        for form in forms_on(browsers[round], [url + "?change" * (url == "/r/voting/ballot/")]):
            if (shape := (form.method, *form.names)) not in shapes:
                shapes.add(shape)
                found += crashes(browsers[round], [form])
    for text in junk.TEXTS[1:] if junk.EFFORT > 1 else junk.TEXTS[1:3]:
        wrong = stage_addresses(city, stages, idea_id=quote(text), token=quote(text), format=quote(text))
        for (_, round, url), (*_, spoilt) in zip(stage_addresses(city, stages), wrong, strict=True):
            if round in (stages.gathering, stages.sealed):
                found += crash(browsers[round], "GET", url, dict.fromkeys(QUERY_KEYS, text))
            if spoilt != url:
                found += crash(browsers[round], "GET", spoilt) + crash(browsers[round], "POST", spoilt)
    assert not found, "\n".join(found)
    names = """place chosen receipt vote-opens_at own_reason twin hide reconsider per_citizen threshold undo
        finish publish note remove"""
    assert set(names.split()) - {name for shape in shapes for name in shape} == set()


def good_posts(stages):
    """The round, the address, the table that it writes to, and the fields."""
    ideas, costing, paper, sealed = stages.gathering, stages.costing, stages.paper, stages.sealed
    waiting, declined = stages.waiting.as_seen, ideas.ideas.get(pk=stages.declined.pk).as_seen
    texts = {"title": "Kiosk", "description": "With tea", "topic": "Green", "district": "North"}
    hers = texts | {"place": "Quay", "carried": "", "key": "1"}
    rules = {"budget": 900, "rule": "greedy", "least": 1, "most": 2, "threshold": 0}
    upload = uploads.keep(paper, ContentFile(b"projects\nB"))
    times = {"vote-opens_at": "2099-01-01T00:00", "vote-closes_at": "2099-02-01T00:00"}

    def tab(round, name, table, fields):
        return round, f"/admin/rounds/round/{round.pk}/{name}/", table, fields

    return [
        (ideas, "/r/gathering/ideas/new/", "ideas_idea", hers),
        (ideas, f"/r/gathering/ideas/{stages.waiting.pk}/", "ideas_idea", texts),
        (ideas, "/r/gathering/ideas/similar/", "core_counter", {"text": "Pool"}),
        (stages.voting, "/r/voting/ballot/", "voting_ballot", {"chosen": proposal_ids(stages.voting)[1]}),
        tab(ideas, "ideas", "rounds_proposal", texts | {"idea": waiting, "accept": "", "cost": 5}),
        tab(ideas, "ideas", "ideas_idea", {"idea": waiting, "decline": "", "own_reason": "No"}),
        tab(ideas, "ideas", "ideas_idea", {"idea": waiting, "duplicate_of": "A"}),
        tab(ideas, "ideas", "rounds_proposal", {"idea": waiting, "twin": stages.twin.as_seen}),
        tab(ideas, "ideas_list", "rounds_proposal", {"idea": waiting, "accept": ""}),
        tab(ideas, "ideas_decided", "ideas_idea", {"hide": declined}),
        tab(ideas, "ideas_decided", "ideas_idea", {"reconsider": declined}),
        tab(ideas, "ideas_settings", "ideas_setup", {"per_citizen": 2, "districts": "West", "reasons": "No"}),
        tab(costing, "stages", "rounds_window", times | {"stage": "vote"}),
        tab(costing, "ballot", "voting_project", rules | {f"cost-{proposal_ids(costing)[0]}": 5, "open": ""}),
        tab(paper, "paper", "voting_ballot", {"token": upload, "safeguard": "A list"}),
        tab(paper, "paper", "voting_paperbatch", {"undo": stages.batch.pk, "public_reason": "Twice"}),
        tab(sealed, "vote", "rounds_staffaction", {"format": "pb"}),
        tab(
            sealed,
            "winners",
            "voting_update",
            {"project": stages.news.project_id, "status": "done", "note": "A"},
        ),
        tab(sealed, "winners", "voting_update", {"remove": stages.news.pk}),
    ]


def test_a_stages_form_does_its_work_and_survives_junk_in_any_one_field(city, stages, monkeypatch):
    monkeypatch.setattr(uploads, "discard", lambda round, token: None)  # no rollback brings a file back
    browsers = {round: Browser(city.clerk, city.tokens[round]) for round in stages.rounds}
    found, chance = [], random.Random(1)
    for round, url, table, fields in good_posts(stages):
        sent = fields | {"confirmed": ""}
        answer = browsers[round].send("POST", url, sent)
        assert answer.status_code < 400, (url, fields)
        assert table in answer.written, (url, fields)
        for name in fields:
            for text in junk.TEXTS if junk.EFFORT > 1 else [junk.TEXTS[1], chance.choice(junk.TEXTS[2:])]:
                found += crash(browsers[round], "POST", url, sent | {name: text})
    assert not found, "\n".join(found)
