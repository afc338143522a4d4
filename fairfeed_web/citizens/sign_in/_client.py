"""This site as the provider's client: what the provider publishes, its signatures, and our secret."""

import base64
import re
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from fairfeed_web.citizens.sign_in._calls import Answer, call, down, failed

BASIC, POST, PUBLIC = "client_secret_basic", "client_secret_post", "none"
BASIC_UNENCODED = "client_secret_basic, unencoded"  # for providers that skip RFC 6749, 2.3.1
KEY_TYPES = {"RS": "RSA", "PS": "RSA", "ES": "EC", "Ed": "OKP"}  # by the algorithm's first letters
ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
OPTIONAL_ENDPOINTS = ("userinfo_endpoint", "end_session_endpoint")
SAFE_ADDRESS = re.compile(
    r"(?:https://[\w\[]|http://(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?/)[!-~]*", re.ASCII
)


class Client:
    def __init__(self, issuer: str, client_id: str, secret: str) -> None:
        self.id, self.secret = client_id, secret
        self.metadata = _discover(issuer)
        self.method = ""  # of proving who we are: the last that the provider took
        self.jwks: dict[str, Any] = {}

    def offers(self, name: str, default: list[str]) -> list[str]:
        listed = self.metadata.get(f"{name}_supported")
        return [str(item) for item in listed] if listed and isinstance(listed, list) else default

    def algorithms(self, purpose: str) -> list[str]:
        """Only those with a public key: never `none`, and never our own secret."""
        offered = self.offers(f"{purpose}_signing_alg_values", [])
        return [name for name in offered if name[:2] in KEY_TYPES] or ["RS256"]

    def signing_keys(self, *, anew: bool = False) -> list[Any]:
        from joserfc.errors import JoseError
        from joserfc.jwk import import_key

        if anew or not self.jwks:
            self.jwks = _document(self.metadata["jwks_uri"])
        listed, keys = self.jwks.get("keys"), []
        for key in listed if isinstance(listed, list) else []:
            # One key of an unknown kind must not spoil the others.
            with suppress(JoseError, ValueError, LookupError, TypeError):
                if key["kty"] in KEY_TYPES.values() and key.get("use", "sig") == "sig":
                    keys.append(import_key(key))
        return keys

    def verify(self, text: str, what: str, algorithms: list[str]) -> Any:
        """The signed token. Keys are fetched again if none fits, since a new one may keep the old one's id."""
        from joserfc import jwt
        from joserfc.errors import JoseError
        from joserfc.jws import JWSRegistry

        if text.count(".") == 4:
            raise failed(f"the {what} is encrypted, which must be switched off for this client")
        registry = JWSRegistry(algorithms=algorithms, strict_check_header=False)
        for anew in (False, True):
            for key in self.signing_keys(anew=anew):
                with suppress(JoseError, ValueError, TypeError):
                    if isinstance((token := jwt.decode(text, key, registry=registry)).claims, dict):
                        return token
        raise failed(f"no signing key of the provider verifies the {what} with {', '.join(algorithms)}")

    def methods(self) -> list[str]:
        """The ways to prove who we are. The provider lists what it knows, not what this client is set to."""
        if not self.secret:
            return [PUBLIC]
        offered = self.offers("token_endpoint_auth_methods", [BASIC, POST])
        methods = [method for method in (BASIC, POST) if method in offered]
        if not methods:
            raise failed(f"the provider takes no client secret, only {', '.join(offered)}")
        if BASIC in methods and any(quote(part, safe="") != part for part in (self.id, self.secret)):
            methods.append(BASIC_UNENCODED)
        return sorted(methods, key=lambda method: method != self.method)

    def redeem(self, callback: str, code: str, verifier: str, *, secret: str = "") -> Answer:
        form = {
            "grant_type": "authorization_code",
            "code": code,
            "redirect_uri": callback,
            "code_verifier": verifier,
        }
        for method in self.methods():
            answer = self._post(form, method, secret or self.secret)
            if not refuses_client(answer):
                self.method = method
                break
        return answer

    def _post(self, form: dict[str, str], method: str, secret: str) -> Answer:
        url = self.metadata["token_endpoint"]
        if method == PUBLIC:
            return call(url, form=form | {"client_id": self.id})
        if method == POST:
            return call(url, form=form | {"client_id": self.id, "client_secret": secret})
        pair = ":".join(quote(part, safe="") if method == BASIC else part for part in (self.id, secret))
        return call(url, form=form, authorization=f"Basic {base64.b64encode(pair.encode()).decode()}")


def refuses_client(answer: Answer) -> bool:
    error = answer.fields.get("error")
    return error in ("invalid_client", "unauthorized_client") or (
        answer.status == 401 and error != "invalid_grant"
    )


def _discover(issuer: str) -> dict[str, Any]:
    metadata = _document(f"{issuer.rstrip('/')}/.well-known/openid-configuration")
    if str(metadata.get("issuer")).rstrip("/") != issuer.rstrip("/"):
        raise failed(f"the provider calls itself {metadata.get('issuer')}, and not {issuer}")
    for name in (*ENDPOINTS, *filter(metadata.get, OPTIONAL_ENDPOINTS)):
        if not SAFE_ADDRESS.fullmatch(str(metadata.get(name))):
            raise failed(f"the provider's {name} is not an https address: {metadata.get(name)}")
    return metadata


def _document(url: str) -> dict[str, Any]:
    answer = call(url, follow=True)
    if answer.status != 200 or not answer.fields:
        raise down(f"{url} gave no JSON document: {answer}")
    return answer.fields
