"""The ways in which real providers differ."""

import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs, urlsplit

import pytest
from joserfc.jwk import ECKey

from fairfeed_web.citizens.models import Citizen
from fairfeed_web.citizens.sign_in import oidc
from fairfeed_web.core.errors import Refusal
from tests.citizens.signing_in import WELCOME, follow, sign_in

BASIC, POST = "client_secret_basic", "client_secret_post"
CALLBACK = "http://testserver/oidc/callback/"


def test_an_access_token_of_a_minute_fetches_the_user_info(provider):
    provider.lifetime = 60
    assert WELCOME in sign_in().text


@pytest.mark.parametrize(
    ("offered", "taken", "secret"),
    [
        ([POST], POST, "secret"),
        ([BASIC, POST], POST, "secret"),
        ([BASIC], BASIC, "a+b/c=%41: ż"),
        ([POST], POST, "a+b/c=%41: ż"),
        ([BASIC], "none", ""),
    ],
)
def test_the_client_proves_itself_as_the_provider_wants(provider, settings, offered, taken, secret):
    provider.metadata["token_endpoint_auth_methods_supported"], provider.method = offered, taken
    provider.secret = settings.OIDC_CLIENT_SECRET = secret
    assert WELCOME in sign_in().text


def test_a_provider_that_does_not_decode_the_secret_gets_it_as_it_is(provider, settings):
    provider.secret = settings.OIDC_CLIENT_SECRET = "a+b="
    provider.decode = str
    assert WELCOME in sign_in().text


def test_signed_user_info_is_read(provider):
    provider.user_info_key = provider.key
    assert WELCOME in sign_in().text


@pytest.mark.parametrize("fault", ["key", "unsigned", "sub", "aud", "iss"])
def test_signed_user_info_is_verified(provider, fault):
    provider.user_info_key = ECKey.generate_key("P-256") if fault == "key" else provider.key
    provider.in_user_info[fault] = "another"
    if fault == "unsigned":
        provider.answers["userinfo"] = (
            200,
            f"eyJhbGciOiJub25lIn0.{provider.sign(provider.in_user_info).split('.')[1]}.",
        )
    assert "Signing in did not work" in sign_in().text
    assert not Citizen.objects.exists()


@pytest.mark.parametrize("address", [{"country": "DE"}, {"postal_code": ""}, "Munich"])
def test_an_address_in_the_token_does_not_hide_the_postcode_in_the_user_info(provider, address):
    provider.in_token["address"] = address
    assert WELCOME in sign_in().text


def at_once(provider, people):
    """Each person's subject or refusal, with the seconds that it took."""

    def finish(attempt):
        began = time.monotonic()
        try:
            outcome = oidc.finish(CALLBACK, attempt["code"], attempt, "address.postal_code")["sub"]
        except Refusal as refusal:
            outcome = refusal.code
        return outcome, time.monotonic() - began

    attempts = []
    for provider.person in people:
        attempt = oidc.begin(CALLBACK)
        attempts.append(attempt | {"code": parse_qs(urlsplit(follow(attempt["url"])).query)["code"][0]})
    with ThreadPoolExecutor(len(people)) as threads:
        return list(threads.map(finish, attempts))


def test_ten_people_sign_in_at_once(provider):
    provider.delay, people = 0.5, list("abcdefghij")
    assert [outcome for outcome, _ in at_once(provider, people)] == people


def test_nobody_queues_for_a_provider_that_hangs_and_it_may_recover(provider, monkeypatch):
    oidc.describe()
    provider.delay = 3
    with monkeypatch.context() as patch:
        patch.setattr("fairfeed_web.citizens.sign_in._calls.TIMEOUT", 1)
        at_once(provider, ["first"])
        outcomes = at_once(provider, list("abcdefghij"))
    assert {outcome for outcome, _ in outcomes} == {"provider_down"}
    assert sum(seconds > 0.9 for _, seconds in outcomes) == oidc.CALLS_AT_ONCE
    provider.delay = 0
    assert WELCOME in sign_in().text


def test_the_providers_error_is_logged_on_one_line(provider, caplog):
    provider.objection = lambda query: {
        "error": "invalid_scope",
        "error_description": "No\naddress" + "!" * 900,
    }
    assert "Signing in did not work" in sign_in().text
    [line] = caplog.messages
    assert "invalid_scope: No address" in line
    assert len(line) < 400


@pytest.mark.parametrize(
    ("endpoint", "answer", "told", "logged"),
    [
        (
            "token",
            (400, {"error": "invalid_grant", "error_description": "Late"}),
            "did not work",
            "grant: Late",
        ),
        ("token", (200, []), "did not work", "HTTP 200"),
        ("token", (200, {"id_token": 3}), "did not work", "HTTP 200"),
        ("token", (200, "x" * 2_000_000), "did not work", "too long"),
        ("token", (503, ""), "cannot be reached", "HTTP 503"),
        ("userinfo", (403, {"error": "insufficient_scope"}), "did not work", "insufficient_scope"),
        ("userinfo", (200, "ey.a.b.c.d"), "did not work", "encrypted"),
        ("keys", (200, {"keys": [3, {"kty": "new"}]}), "did not work", "signing key"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_answer_is_explained_in_the_log(provider, caplog, endpoint, answer, told, logged):
    provider.answers[endpoint] = answer
    assert told in sign_in().text
    assert logged in caplog.text


def test_the_operators_parameters_are_sent_with_a_long_nonce(provider, settings):
    settings.OIDC_PARAMETERS = {"acr_values": "eidas1 eidas2", "prompt": "login consent", "max_age": ""}
    provider.in_token = {"acr": "eidas2", "auth_time": 1}
    assert WELCOME in sign_in().text
    asked = provider.asked["authorization"]
    assert (asked["acr_values"], asked["prompt"]) == ("eidas1 eidas2", "login consent")
    assert "max_age" not in asked
    assert min(len(asked["nonce"]), len(asked["state"])) >= 32
    provider.in_token["acr"] = "0"
    assert "did not work" in sign_in().text


def test_a_provider_that_names_no_level_is_accepted(provider, settings):
    settings.OIDC_PARAMETERS = {"acr_values": "eidas2"}
    assert WELCOME in sign_in().text
