import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command

from fairfeed_web.citizens._environment import oidc_parameters


def test_a_sound_set_up_passes_without_a_warning(provider, settings, capsys):
    provider.metadata["token_endpoint_auth_methods_supported"] = [method := "client_secret_post"]
    provider.method, provider.secret = method, "a+b"
    settings.OIDC_CLIENT_SECRET = "a+b"
    call_command("check_oidc", "--site", "https://vote.example/")
    printed = capsys.readouterr()
    assert "https://vote.example/oidc/callback/" in printed.out
    assert printed.err == ""


@pytest.mark.parametrize(
    ("part", "change", "complaint"),
    [
        ("metadata", {"token_endpoint_auth_methods_supported": ["private_key_jwt"]}, "private_key_jwt"),
        ("metadata", {"id_token_signing_alg_values_supported": ["HS256"]}, "HS256"),
        ("metadata", {"id_token_signing_alg_values_supported": ["RS256"]}, "signing key"),
        ("metadata", {"authorization_endpoint": None}, "authorization_endpoint"),
        ("metadata", {"end_session_endpoint": "javascript:void(0)"}, "end_session_endpoint"),
        ("metadata", {"grant_types_supported": ["implicit"]}, "code flow"),
        ("metadata", {"code_challenge_methods_supported": ["plain"]}, "PKCE"),
        ("answers", {"keys": (200, {"keys": [{"kty": "oct", "k": "c2VjcmV0"}]})}, "signing key"),
        ("answers", {"token": (404, "")}, "HTTP 404"),
        ("answers", {"token": (400, {"error": "unsupported_grant_type"})}, "unsupported_grant_type"),
        ("answers", {"token": (400, {"error": "invalid_request"})}, "invalid_request"),
        ("answers", {"token": (401, {"error": "access_denied"})}, "id and secret"),
        ("answers", {"authorization": (400, "Invalid redirect_uri")}, "is registered"),
        ("answers", {"userinfo": (404, "")}, "user info"),
        ("__dict__", {"clock": 300}, "clock"),
    ],
)
def test_a_set_up_that_cannot_work_fails(provider, part, change, complaint):
    getattr(provider, part).update(change)
    with pytest.raises(CommandError, match=complaint):
        call_command("check_oidc")


def test_a_parameter_that_the_provider_demands_is_missed(provider, settings):
    provider.objection = lambda query: (
        None if "acr_values" in query else {"error": "invalid_request", "error_description": "no acr_values"}
    )
    with pytest.raises(CommandError, match="no acr_values"):
        call_command("check_oidc")
    settings.OIDC_PARAMETERS = {"acr_values": "eidas1"}
    call_command("check_oidc")


def test_a_scope_that_a_round_needs_is_missed(provider, settings):
    settings.OIDC_SCOPES = ["openid"]
    with pytest.raises(CommandError, match="Add address to FAIRFEED_OIDC_SCOPES"):
        call_command("check_oidc")


def test_what_cannot_be_checked_or_done_is_a_warning(provider, capsys):
    del provider.metadata["end_session_endpoint"]
    provider.answers["token"] = 400, {"error": "invalid_grant"}
    call_command("check_oidc")
    warnings = capsys.readouterr().err
    assert "cannot sign people out" in warnings
    assert "secret is unchecked" in warnings


def test_parameters_are_read_as_a_query(monkeypatch):
    monkeypatch.setenv("FAIRFEED_OIDC_PARAMETERS", "acr_values=eidas1&prompt=login+consent&max_age=")
    assert oidc_parameters() == {"acr_values": "eidas1", "prompt": "login consent", "max_age": ""}


@pytest.mark.parametrize("value", ["eidas1", "nonce=1", "max_age=soon", "a=1&a=2", "=1", "a=" + "1" * 2000])
def test_malformed_parameters_stop_the_program(monkeypatch, value):
    monkeypatch.setenv("FAIRFEED_OIDC_PARAMETERS", value)
    with pytest.raises(ImproperlyConfigured, match="FAIRFEED_OIDC_PARAMETERS"):
        oidc_parameters()
