"""Nobody finds herself in the session of whoever came before, here or at the provider."""

import time

import pytest

from fairfeed_web.citizens.models import Citizen, Token
from fairfeed_web.citizens.sign_in import oidc
from tests.citizens.signing_in import WELCOME, follow, sign_in
from tests.factories import make_round

STILL_THERE = "may still be signed in to the city’s account"


def through_the_provider(client, page):
    return client.get(follow(page["Refresh"].removeprefix("0; url=")), follow=True)


@pytest.mark.parametrize("ending", ["refused", "cancelled", "abandoned", "outage"])
def test_starting_to_sign_in_ends_the_earlier_session(provider, client, ending):
    assert sign_in(client).context["citizen"]
    provider.person, provider.in_user_info = "bea", {"address": {"postal_code": "10115"}}
    if ending == "refused":
        page = sign_in(client).text
        assert "not among those" in page
        assert STILL_THERE in page
    elif ending == "cancelled":
        provider.objection = lambda query: {"error": "access_denied"}
        assert "was cancelled" in sign_in(client).text
    else:
        if ending == "outage":
            provider.answers["openid_configuration"] = 503, ""
            oidc._client.cache_clear()
        client.get("/r/town/sign-in/")
    assert client.get("/r/town/me/").context["citizen"] is None
    assert not Token.objects.exists()
    assert not client.cookies["id-token"].value


def test_a_wrong_voter_code_ends_the_earlier_session_too(client, codes):
    client.post("/r/town/join/", {"code": codes[0]})
    assert client.post("/r/town/join/", {"code": "wrong"}).context["citizen"] is None
    assert not Token.objects.exists()


@pytest.mark.parametrize("way", ["sign-out/", "me/erase/"])
def test_leaving_signs_her_out_at_the_provider(provider, client, way):
    sign_in(client)
    page = client.post(f"/r/town/{way}")
    assert page.status_code == 200  # the policy would stop a redirect from a form to another host
    assert not Token.objects.exists()
    assert not client.cookies["id-token"].value
    assert "signed out of the city’s account" in through_the_provider(client, page).text
    assert provider.signed_in == set()


def test_a_token_too_long_for_a_cookie_is_left_out(provider, client):
    provider.in_token["groups"] = ["residents"] * 500
    assert WELCOME in sign_in(client).text
    through_the_provider(client, client.post("/r/town/sign-out/"))
    assert provider.asked["end_session"].keys() == {"client_id", "post_logout_redirect_uri", "state"}


@pytest.mark.parametrize("lack", ["endpoint", "answer"])
def test_she_is_told_where_the_provider_cannot_sign_her_out(provider, client, lack):
    sign_in(client)
    del provider.metadata["end_session_endpoint"]
    if lack == "answer":
        provider.answers["openid_configuration"] = 503, ""
    oidc._client.cache_clear()
    assert STILL_THERE in client.post("/r/town/sign-out/", follow=True).text
    assert not Token.objects.exists()


def test_an_old_session_at_the_provider_admits_nobody_and_is_ended(provider, client):
    provider.in_token["auth_time"] = int(time.time()) - 600
    page = sign_in(client)
    assert not Citizen.objects.exists()
    assert provider.asked["authorization"].items() >= {"prompt": "login", "max_age": "60"}.items()
    assert "did not ask for your password" in through_the_provider(client, page).text
    assert provider.signed_in == set()


def test_she_is_told_where_the_provider_does_not_say_when_it_asked_for_the_password(provider):
    assert "may not have asked" not in sign_in().text
    provider.in_token["auth_time"] = None
    page = sign_in().text
    assert WELCOME in page
    assert "may not have asked" in page


def test_a_guests_not_you_offers_only_to_leave(db, client):
    make_round()
    client.post("/r/town/describe/", {"skip": ""})
    page = client.get("/r/town/me/?leave").text
    assert "<h1>Not you?</h1>" in page
    assert "Leave this device" in page
    assert "Download my data" not in page
    assert "Erase my data" not in page
