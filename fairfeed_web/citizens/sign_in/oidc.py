"""OpenID Connect's code flow with PKCE, state and nonce, and signing out. Authlib validates the ID token."""

import secrets
import time
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.conf import settings

from fairfeed_web.citizens.sign_in._calls import (
    CALLS_AT_ONCE,
    TIMEOUT,
    ProviderDown,
    SignInFailed,
    call,
    down,
    failed,
    logger,
)
from fairfeed_web.citizens.sign_in._client import Client, refuses_client

__all__ = ["CALLS_AT_ONCE", "TIMEOUT", "ProviderDown", "SignInFailed", "logger"]

CLOCK_SKEW = 60
# At a shared computer, the provider's own session must not sign her in as whoever came before.
# A max_age of 0 would send her round in circles at some providers.
DEFAULT_PARAMETERS = {"prompt": "login", "max_age": "60"}


@dataclass(frozen=True)
class Proof:
    claims: dict[str, Any]
    id_token: str
    is_fresh: bool | None  # whether she has just signed in there; None if we cannot tell


def is_configured() -> bool:
    return bool(settings.OIDC_ISSUER and settings.OIDC_CLIENT_ID)


def client() -> Client:
    if not is_configured():
        raise down("a round needs the city's sign-in, but FAIRFEED_OIDC_ISSUER is not set")
    return _client(settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET)


_client = lru_cache(maxsize=1)(Client)


def parameters() -> dict[str, str]:
    return {name: value for name, value in (DEFAULT_PARAMETERS | settings.OIDC_PARAMETERS).items() if value}


def begin(callback: str) -> dict[str, str]:
    """The provider's `url`, and what her browser must bring back: `state`, `nonce`, `code_verifier`, `began`."""
    from authlib.oauth2.rfc7636 import create_s256_code_challenge

    state, nonce, verifier = (secrets.token_hex(24) for _ in range(3))
    query = parameters() | {
        "response_type": "code",
        "redirect_uri": callback,
        "scope": " ".join(settings.OIDC_SCOPES),
        "state": state,
        "nonce": nonce,
        "code_challenge": create_s256_code_challenge(verifier),
        "code_challenge_method": "S256",
    }
    url = _address("authorization_endpoint", query)
    return {"url": url, "state": state, "nonce": nonce, "code_verifier": verifier, "began": str(time.time())}


def end(callback: str, id_token: str = "") -> dict[str, str]:
    """The `url` that signs her out at the provider, and its `state`. Empty if there is no such address."""
    if not client().metadata.get("end_session_endpoint"):
        return {}
    state = secrets.token_hex(24)
    query = {"post_logout_redirect_uri": callback, "state": state, "id_token_hint": id_token}
    return {"url": _address("end_session_endpoint", query), "state": state}


def _address(endpoint: str, query: dict[str, str]) -> str:
    from authlib.common.urls import add_params_to_uri

    given = [(name, value) for name, value in query.items() if value]
    return str(add_params_to_uri(client().metadata[endpoint], [("client_id", client().id), *given]))


def finish(callback: str, code: str, attempt: dict[str, str], claim: str = "") -> dict[str, Any]:
    """Her verified claims, if she has not come by an old session."""
    proof = prove(callback, code, attempt, claim)
    if proof.is_fresh is False:
        raise failed("the provider's session is older than max_age")
    return proof.claims


def prove(callback: str, code: str, attempt: dict[str, str], claim: str = "") -> Proof:
    """Redeems her code. The user info is fetched only if the ID token lacks `claim`."""
    answer = client().redeem(callback, code, attempt["code_verifier"])
    id_token, access_token = answer.fields.get("id_token"), str(answer.fields.get("access_token") or "")
    if answer.status != 200 or not isinstance(id_token, str):
        raise failed(f"the token endpoint gave no ID token: {answer}")
    claims = _validated(id_token, attempt["nonce"], access_token)
    is_fresh = _is_fresh(claims, float(attempt.get("began", 0)))
    if claim and not values_of(claims, claim) and client().metadata.get("userinfo_endpoint"):
        claims = _merged(_user_info(access_token, claims), claims)
    return Proof(claims, id_token, is_fresh)


def _validated(id_token: str, nonce: str, access_token: str) -> dict[str, Any]:
    from authlib.common.errors import AuthlibBaseError
    from authlib.oidc.core import CodeIDToken
    from joserfc.errors import JoseError

    token = client().verify(id_token, "ID token", client().algorithms("id_token"))
    required: dict[str, Any] = {
        "iss": {"essential": True, "values": [client().metadata["issuer"]]},
        "aud": {"essential": True, "values": [client().id]},
    }
    known = {"nonce": nonce, "client_id": client().id, "access_token": access_token}
    claims = CodeIDToken(token.claims, token.header, required, known)
    try:
        claims.validate(leeway=CLOCK_SKEW)
    except (AuthlibBaseError, JoseError, ValueError, TypeError) as error:
        raise failed(f"the ID token is not valid: {error}") from error
    if not claims["sub"]:
        raise failed("the ID token has no subject")
    levels = parameters().get("acr_values", "").split()
    if levels and "acr" in claims and claims["acr"] not in levels:
        raise failed(f"the ID token's acr is {claims['acr']}, which is not among acr_values")
    return dict(claims)


def _is_fresh(claims: dict[str, Any], began: float) -> bool | None:
    max_age, when = parameters().get("max_age"), claims.get("auth_time")
    if max_age is None or not isinstance(when, int | float):
        return None
    return when >= began - int(max_age) - CLOCK_SKEW


def _user_info(access_token: str, claims: dict[str, Any]) -> dict[str, Any]:
    if not (access_token and access_token.isascii() and access_token.isprintable()):
        raise failed("the token endpoint gave no access token for the user info")
    answer = call(client().metadata["userinfo_endpoint"], authorization=f"Bearer {access_token}")
    if answer.status != 200:
        raise failed(f"the user info was refused: {answer}")
    if not (details := answer.fields):
        algorithms = sorted({*client().algorithms("userinfo"), *client().algorithms("id_token")})
        details = client().verify(answer.text.strip(), "user info", algorithms).claims
        audience = values_of(details, "aud") or [client().id]
        if details.get("iss", claims["iss"]) != claims["iss"] or client().id not in audience:
            raise failed("the signed user info is from another issuer, or for another client")
    if details.get("sub") != claims["sub"]:
        raise failed("the user info is somebody else's")
    return details


def _merged(details: Any, claims: Any) -> Any:
    """The ID token wins where both speak, but a part of `address` that it lacks comes from the user info."""
    if not isinstance(details, dict):
        return details if claims in (None, "", []) else claims
    if not isinstance(claims, dict):
        return details
    return {name: _merged(details.get(name), claims.get(name)) for name in details | claims}


def values_of(claims: dict[str, Any], name: str) -> list[str]:
    """A name such as address.postal_code reaches inside a claim."""
    found: Any = claims.get(name)
    if found is None:
        found = claims
        for part in name.split("."):
            found = found.get(part) if isinstance(found, dict) else None
    return [
        str(value) for value in (found if isinstance(found, list) else [found]) if value not in (None, "")
    ]


def describe() -> dict[str, Any]:
    """The provider's metadata with its keys, fetched anew."""
    _client.cache_clear()
    client().signing_keys()
    return client().metadata | {"jwks": client().jwks}


def accepts_client(callback: str) -> bool:
    """Redeems a made-up code. A provider that knows the client's id and secret objects to the code alone."""
    return not refuses_client(client().redeem(callback, "check", "check" * 10))
