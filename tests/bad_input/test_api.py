"""Schemathesis makes requests from the OpenAPI document, and holds the answers against it."""

import base64
import json
from collections import Counter

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import OperationalError, close_old_connections, connection
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from fairfeed_web.feed import batches
from tests.bad_input import junk
from tests.bad_input.city import PASSWORD, undone
from tests.factories import proposal_ids

AS_DOCUMENTED = [
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def operations(city):
    """Like Django's test client, keeps the test's connection open between requests."""
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    schema = schemathesis.openapi.from_wsgi("/api/schema/?format=json", WSGIHandler())
    yield [result.ok() for result in schema.get_all_operations()]
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def basic(password):
    return "Basic " + base64.b64encode(f"researcher:{password}".encode()).decode()


def way_in(city, operation, round):
    """The path's values and the header that get a request past 401 and 404."""
    real = {"slug": round.slug, "proposal_id": proposal_ids(round)[0], "id": city.job.pk, "name": "runs.csv"}
    real["idea_id"] = round.ideas.order_by("pk").values_list("pk", flat=True).first() or 1
    header = basic(PASSWORD) if "simulations" in operation.path else f"Bearer {city.tokens[round]}"
    path = {name: value for name, value in real.items() if f"{{{name}}}" in operation.path}
    return {"path_parameters": path, "headers": {"Authorization": header}}


def stage_rounds(stages, operation):
    """For an operation of a stage, the rounds that have it. In the first, it succeeds."""
    if "/ideas/" in operation.path:
        return [stages.gathering, stages.voting]
    if operation.path.endswith("/ballot/"):
        return [stages.voting, stages.costing, stages.paper, stages.sealed]
    return [stages.sealed, stages.paper] if operation.path.endswith("/vote/") else []


def home_of(city, stages, operation):
    if rounds := stage_rounds(stages, operation):
        return rounds[0]
    if "results" in operation.path:
        return city.closed
    return city.studied if "study" in operation.path else city.open


def call(case, **options):
    with undone():
        response = case.call(**options)
    case.validate_response(response, checks=[not_a_server_error, *AS_DOCUMENTED])
    return response.status_code


def good_bodies(city, stages):
    card = next(card.proposal_id for card in batches.serve(city.citizens[city.open]).unrated if card.signal)
    check = city.study.participants.get().judgements.values_list("proposal", flat=True)
    idea = {
        "title": "Kiosk",
        "description": "With tea",
        "topic": "Green",
        "district": "North",
        "place": "Quay",
    }
    return {
        "send_idea": idea,
        "change_idea": {"title": "Kiosk"},
        "similar_proposals": {"text": "A swimming pool"},
        "cast_ballot": {"chosen": proposal_ids(stages.voting)[:2]},
        "join": {"code": "", "consent": True},
        "interpret": {"text": "trees, no bikes"},
        "confirm_interests": {"signals": [{"phrase": "trees", "stance": "want", "synonyms": ["oaks"]}]},
        "pass_cards": {"proposals": [card]},
        "remove_match": {"proposal": card},
        "rate": {"value": -1, "reason": ""},
        "blind_check": {"interesting": list(check[:1]), "uninteresting": list(check[1:2])},
        "questionnaire": {"answers": {"trust_fair": "4", "comment": "Fine"}},
        "v1_simulations_create": {"scenario": {"title": "A", "seed": 1, "policies": [{"feed": "random"}]}},
    }


def spoiled(value):
    """The document with one part at a time replaced by junk."""
    yield from junk.JSON
    if isinstance(value, dict):
        yield from (value | {key: bad} for key in value for bad in spoiled(value[key]))
    elif isinstance(value, list) and value:
        yield from ([bad, *value[1:]] for bad in spoiled(value[0]))


def test_generated_requests_get_documented_answers(city, stages, operations):
    statuses = Counter()
    for operation in operations:
        others = stage_rounds(stages, operation) or [city.coded, city.studied, city.closed]
        rounds = dict.fromkeys([home_of(city, stages, operation), city.open, *others])
        entrances = [way_in(city, operation, round) for round in rounds]
        strategies = [operation.as_strategy(GenerationMode.POSITIVE, **real) for real in entrances]
        if operation.body or operation.query:
            strategies += [operation.as_strategy(GenerationMode.NEGATIVE, **real) for real in entrances[:1]]
        strategies.append(operation.as_strategy(GenerationMode.POSITIVE, headers=entrances[0]["headers"]))

        @settings(max_examples=(20 if operation.body else 6) * junk.EFFORT, phases=[Phase.generate])
        @given(st.one_of(strategies))
        def fuzz(case):
            statuses[call(case)] += 1

        fuzz()
    assert statuses[401] + statuses[404] < statuses.total() / 2, statuses


def test_every_operation_succeeds_and_survives_junk_in_each_part_of_its_body(city, stages, operations):
    bodies, problems = good_bodies(city, stages), []
    for operation in operations:
        real = way_in(city, operation, home_of(city, stages, operation))
        if not operation.body:
            assert call(operation.Case(**real)) < 300, operation.label
            continue
        body = bodies[operation.definition.raw["operationId"]]
        case = operation.Case(**real, body=body, media_type="application/json")
        assert call(case) < 300, operation.label
        for bad in map(json.dumps, spoiled(body)):
            try:
                call(case, data=bad)
            except FailureGroup as failure:
                problems.append(f"{operation.label} {bad[:150]}: {failure.exceptions[0].title}")
    assert not problems, "\n".join(problems)


def test_every_operation_answers_as_documented_when_the_database_is_down(city, operations):
    def down(*arguments):
        raise OperationalError("connection refused")

    for operation in operations:
        case = operation.Case(**way_in(city, operation, city.open))
        with connection.execute_wrapper(down):
            response = case.call()
        assert response.status_code == 503
        case.validate_response(response, checks=AS_DOCUMENTED)


def test_guessing_a_password_is_throttled_as_documented(city, operations):
    guarded = [operation for operation in operations if "simulations" in operation.path]
    guess = {"headers": {"Authorization": basic("guess")}}
    cases = [operation.Case(**way_in(city, operation, city.open) | guess) for operation in guarded]
    assert [cases[0].call().status_code for _ in range(5)] == [401] * 5
    assert {call(case) for case in cases} == {429}
