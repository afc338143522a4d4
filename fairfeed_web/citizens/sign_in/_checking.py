"""Tries each step of a sign-in that needs no person, as a real one would take it."""

import secrets
import time
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlsplit

from django.conf import settings
from django.db import DatabaseError
from django.utils.http import parse_http_date_safe

from fairfeed_web.citizens.sign_in import oidc
from fairfeed_web.citizens.sign_in._calls import Answer, ProviderDown, call, objection
from fairfeed_web.citizens.sign_in._client import KEY_TYPES, Client, refuses_client
from fairfeed_web.core.wording.text import one_line
from fairfeed_web.rounds.models import Access, Round

SCOPE_OF = {  # OpenID Connect Core, 5.4
    "address": "address",
    **dict.fromkeys(["email", "email_verified"], "email"),
    **dict.fromkeys(["phone_number", "phone_number_verified"], "phone"),
    **dict.fromkeys(["birthdate", "gender", "locale", "zoneinfo", "preferred_username"], "profile"),
}


@dataclass(frozen=True)
class Finding:
    text: str
    is_fatal: bool = True


def findings(callback: str) -> list[Finding]:
    oidc.describe()
    client = oidc.client()
    return [
        *_abilities(client),
        *_signatures(client),
        *_secret(client, callback),
        *_signing_in(callback),
        *_claims(client),
        *_signing_out(callback),
    ]


def _abilities(client: Client) -> Iterator[Finding]:
    for name, needed, words in (
        ("response_types", "code", "the code flow"),
        ("grant_types", "authorization_code", "the code flow's grant"),
        ("response_modes", "query", "its answer in the query"),
        ("code_challenge_methods", "S256", "PKCE with S256"),
    ):
        if needed not in client.offers(name, [needed]):
            yield Finding(f"The provider does not offer {words}.")
    for scope in sorted(set(settings.OIDC_SCOPES) - set(client.offers("scopes", settings.OIDC_SCOPES))):
        yield Finding(f"The provider does not list the scope {scope}.", is_fatal=False)
    levels = oidc.parameters().get("acr_values", "").split()
    if levels and not set(levels) & set(offered := client.offers("acr_values", levels)):
        yield Finding(f"The provider offers none of the acr_values, only {', '.join(offered)}.")


def _signatures(client: Client) -> Iterator[Finding]:
    offered = client.offers("id_token_signing_alg_values", ["RS256"])
    kinds = {KEY_TYPES[name[:2]] for name in offered if name[:2] in KEY_TYPES}
    if not kinds:
        yield Finding(f"The provider signs only with {', '.join(offered)}. Switch it to RS256 or ES256.")
    elif not any(key.key_type in kinds for key in client.signing_keys()):
        yield Finding(f"The provider does not publish a signing key for {', '.join(offered)}.")


def _secret(client: Client, callback: str) -> Iterator[Finding]:
    """Redeems a made-up code, with the true secret and with a wrong one."""
    made_up = secrets.token_hex(24)
    answer = client.redeem(callback, made_up, made_up)
    sent = parse_http_date_safe(answer.headers.get("Date", ""))
    if sent and (gap := abs(sent - time.time())) > oidc.CLOCK_SKEW:
        yield Finding(f"The provider's clock and this machine's differ by {gap:.0f} seconds.")
    if refuses_client(answer):
        yield Finding(f"The provider does not accept the client's id and secret: {answer}")
        return
    is_checked = bool(client.secret) and refuses_client(
        client.redeem(callback, made_up, made_up, secret=made_up)
    )
    error = answer.fields.get("error")
    if error != "invalid_grant" and not (error == "invalid_request" and is_checked):
        yield Finding(f"The token endpoint should object to a made-up code with invalid_grant, not {answer}")
    elif client.secret and not is_checked:
        yield Finding(
            "The provider answers a wrong secret alike, so the secret is unchecked.", is_fatal=False
        )


def _signing_in(callback: str) -> Iterator[Finding]:
    answer = call(oidc.begin(callback)["url"])
    if complaint := _complaint(answer):
        yield Finding(
            f"The provider refuses a request to sign in ({complaint}). See that {callback} is registered, "
            "and check FAIRFEED_OIDC_SCOPES and FAIRFEED_OIDC_PARAMETERS.",
            is_fatal=answer.status not in (401, 403),  # a firewall or Kerberos may yet let a browser through
        )


def _claims(client: Client) -> Iterator[Finding]:
    try:
        rounds = list(Round.objects.filter(access=Access.OIDC, preview_of=None).exclude(required_claim=""))
    except DatabaseError:
        yield Finding("The database cannot be read, so the rounds' claims are unchecked.", is_fatal=False)
        return
    rounds = [round for round in rounds if not round.timetable.is_over]
    for round in rounds:
        name, needs = round.required_claim.partition(".")[0], f"{round.slug} requires {round.required_claim}"
        scope = SCOPE_OF.get(name)
        if scope and scope not in settings.OIDC_SCOPES and "claims" not in oidc.parameters():
            yield Finding(f"The round {needs}. Add {scope} to FAIRFEED_OIDC_SCOPES.")
        elif not {name, round.required_claim} & set(client.offers("claims", [name])):
            yield Finding(f"The round {needs}, which the provider does not list.", is_fatal=False)
    url = client.metadata.get("userinfo_endpoint")
    if rounds and url and (answer := call(url, authorization="Bearer check")).status in (404, 405):
        yield Finding(f"The user info cannot be fetched from {url}: {answer}")


def _signing_out(callback: str) -> Iterator[Finding]:
    if not (ending := oidc.end(callback)):
        yield Finding("The provider cannot sign people out. They are told to do so there.", is_fatal=False)
        return
    try:
        complaint = _complaint(call(ending["url"]))
    except ProviderDown as refusal:
        complaint = refusal.reason
    if complaint:  # some providers only miss the ID token, which a real request has
        yield Finding(
            f"The provider refuses a request to sign out ({complaint}). See that {callback} is registered "
            "as a post-logout address too.",
            is_fatal=False,
        )


def _complaint(answer: Answer) -> str:
    if answer.status >= 400:
        return str(answer)
    onward = urlsplit(answer.headers.get("Location", ""))
    to_error_page = "its error page" if onward.path.rstrip("/").lower().endswith("/error") else ""
    return one_line(objection(dict(parse_qsl(onward.query))))[:300] or to_error_page
