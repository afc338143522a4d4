"""The operator's additions to a request to sign in. The settings import this, so it imports no model."""

import os
import re
from urllib.parse import parse_qsl

from django.core.exceptions import ImproperlyConfigured

NAME = "FAIRFEED_OIDC_PARAMETERS"
MAX_LENGTH = 2000
RESERVED = {
    *("client_id", "client_secret", "redirect_uri", "response_type", "response_mode", "scope", "state"),
    *("nonce", "code_challenge", "code_challenge_method", "request", "request_uri"),
}


def oidc_parameters() -> dict[str, str]:
    text = os.environ.get(NAME, "").strip()
    if len(text) > MAX_LENGTH:
        raise ImproperlyConfigured(f"{NAME} can have at most {MAX_LENGTH:,} characters.")
    malformed = ImproperlyConfigured(f"{NAME} must look like acr_values=eidas1&prompt=login, each name once.")
    try:
        pairs = parse_qsl(text, keep_blank_values=True, strict_parsing=True)
    except ValueError:
        raise malformed from None
    parameters = dict(pairs)
    if len(parameters) < len(pairs) or not all(re.fullmatch(r"[\w.:-]+", name) for name in parameters):
        raise malformed
    if taken := sorted(RESERVED & parameters.keys()):
        raise ImproperlyConfigured(f"{NAME} cannot set {', '.join(taken)}.")
    if not re.fullmatch(r"[0-9]{0,9}", parameters.get("max_age", "")):
        raise ImproperlyConfigured(f"{NAME}: max_age must be a number of seconds, or empty.")
    return parameters
