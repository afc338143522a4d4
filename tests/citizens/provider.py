"""An OpenID Connect provider on loopback, which can be as strict or as odd as real ones are."""

import base64
import hashlib
import json
import secrets
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote_plus, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import ECKey


class Provider(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.key = ECKey.generate_key("P-256", auto_kid=True)
        self.keys = [self.key.as_dict(private=False)]
        self.metadata = {
            "issuer": self.url,
            **{f"{name}_endpoint": f"{self.url}/{name}" for name in ENDPOINTS},
            "jwks_uri": f"{self.url}/keys",
            "id_token_signing_alg_values_supported": ["ES256"],
            "token_endpoint_auth_methods_supported": ["client_secret_basic"],
            "scopes_supported": ["openid", "address"],
        }
        self.secret, self.method, self.decode = "secret", "client_secret_basic", unquote_plus
        self.person, self.in_token, self.in_user_info = "ada", {}, {"address": {"postal_code": "80331"}}
        self.lifetime, self.delay, self.clock = 3600, 0, 0
        self.user_info_key = None  # signs the user info
        self.objection = lambda query: None  # to a request to sign in
        self.answers = {}  # by path, in place of the usual
        self.grants, self.asked, self.signed_in = {}, {}, set()
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def handle_error(self, request, address):
        if not isinstance(sys.exception(), ConnectionError):  # the site hangs up on slow and long answers
            super().handle_error(request, address)

    def sign(self, claims, key=None):
        claims = {"iss": self.url, "aud": "fairfeed", "sub": self.person, **claims}
        claims = {name: value for name, value in claims.items() if value is not None}
        return jwt.encode({"alg": "ES256", "kid": self.key.kid}, claims, key or self.key)


ENDPOINTS = ("authorization", "token", "userinfo", "end_session")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        name = address.path.rpartition("/")[2].replace("-", "_")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.asked[name] = query = dict(parse_qsl(body or address.query, keep_blank_values=True))
        status, content = self.server.answers.get(name) or getattr(self, name, lambda *_: (404, ""))(
            self.server, query
        )
        self.send_response(status)
        if status == 302:
            self.send_header("Location", content)
        is_text = isinstance(content, str)
        kind = "json" if not is_text else "jwt; charset=utf-8" if content.startswith("ey") else "xhtml+xml"
        self.send_header("Content-Type", f"application/{kind}")
        self.end_headers()
        self.wfile.write((content if is_text else json.dumps(content)).encode())

    def do_POST(self):
        self.do_GET()

    def openid_configuration(self, provider, query):
        return 200, provider.metadata

    def keys(self, provider, query):
        return 200, {"keys": provider.keys}

    def authorization(self, provider, query):
        if not (answer := provider.objection(query)):
            answer = {"code": secrets.token_hex()}
            provider.grants[answer["code"]] = query | {"sub": provider.person}
            provider.signed_in.add(provider.person)
        return 302, f"{query['redirect_uri']}?{urlencode(answer | {'state': query['state']})}"

    def token(self, provider, query):
        time.sleep(provider.delay)
        if basic := self.headers.get("Authorization", "").removeprefix("Basic "):
            client = (
                "client_secret_basic",
                *map(provider.decode, base64.b64decode(basic).decode().split(":", 1)),
            )
        elif "client_secret" in query:
            client = "client_secret_post", query["client_id"], query["client_secret"]
        else:
            client = "none", query["client_id"], ""
        if client != (provider.method, "fairfeed", provider.secret):
            return 401, {"error": "invalid_client"}
        grant = provider.grants.pop(query["code"], {})
        proof = base64.urlsafe_b64encode(hashlib.sha256(query["code_verifier"].encode()).digest())
        if grant.get("code_challenge") != proof.decode().rstrip("="):
            return 400, {"error": "invalid_grant", "error_description": "Code not valid"}
        now = int(time.time())
        claims = {"sub": grant["sub"], "nonce": grant["nonce"], "iat": now, "exp": now + 60, "auth_time": now}
        return 200, {
            "access_token": grant["sub"],
            "token_type": "Bearer",
            "expires_in": provider.lifetime,
            "id_token": provider.sign(claims | provider.in_token),
        }

    def userinfo(self, provider, query):
        claims = {
            "sub": self.headers.get("Authorization", "").removeprefix("Bearer "),
            **provider.in_user_info,
        }
        return 200, provider.sign(claims, provider.user_info_key) if provider.user_info_key else claims

    def end_session(self, provider, query):
        if "id_token_hint" in query:
            provider.signed_in.discard(jwt.decode(query["id_token_hint"], provider.key).claims["sub"])
        return 302, f"{query['post_logout_redirect_uri']}?{urlencode({'state': query['state']})}"

    def date_time_string(self, timestamp=None):
        return super().date_time_string(time.time() + self.server.clock)

    def log_message(self, *args):
        pass
