"""Calls to the provider, limited in time, size and number, and what is said when one goes wrong."""

import json
import logging
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.wording.text import one_line

TIMEOUT = 5  # seconds for each call
CALLS_AT_ONCE = 6  # in one process: a provider that hangs must leave threads for those who are signed in
MAX_ANSWER, MAX_LOGGED = 1_000_000, 300

logger = logging.getLogger(__name__)
_lines = threading.BoundedSemaphore(CALLS_AT_ONCE)
_silent = threading.Event()  # the last call had no answer, so there is no point in queueing


class SignInFailed(Refusal):
    code = "sign_in_failed"
    status = 403
    reason = ""  # for the operator


class ProviderDown(Refusal):
    code = "provider_down"
    status = 503
    reason = ""


def failed(reason: str, message: str = "") -> SignInFailed:
    refusal = SignInFailed(message or _("Signing in did not work. Please try again."))
    refusal.reason = one_line(reason)[:MAX_LOGGED]
    logger.warning("A sign-in was refused: %s", refusal.reason)
    return refusal


def down(reason: str) -> ProviderDown:
    refusal = ProviderDown(
        _("The city’s sign-in cannot be reached just now. Please try again in a few minutes.")
    )
    refusal.reason = one_line(reason)[:MAX_LOGGED]
    logger.warning("The sign-in provider cannot be used: %s", refusal.reason)
    return refusal


def objection(fields: Mapping[str, Any]) -> str:
    """OAuth's `error`, with its description."""
    return ": ".join(str(fields[name]) for name in ("error", "error_description") if fields.get(name))


@dataclass(frozen=True)
class Answer:
    status: int
    headers: Mapping[str, str]
    text: str

    @property
    def fields(self) -> dict[str, Any]:
        try:
            found = json.loads(self.text)
        except (ValueError, RecursionError):
            return {}
        return found if isinstance(found, dict) else {}

    def __str__(self) -> str:
        """Fit for the log: it never quotes a token or a claim."""
        said = objection(self.fields) or self.headers.get("WWW-Authenticate", "")
        return one_line(f"HTTP {self.status} {said}")[:MAX_LOGGED]


def call(
    url: str, *, form: dict[str, str] | None = None, authorization: str = "", follow: bool = False
) -> Answer:
    """A GET, or a POST of `form`. It waits its turn for as long as the provider keeps answering."""
    import requests

    if not _lines.acquire(timeout=0 if _silent.is_set() else 2 * TIMEOUT):
        raise down(f"{CALLS_AT_ONCE} calls are waiting for it already")
    try:
        answer = _exchange(url, form, {"Authorization": authorization} if authorization else {}, follow)
    except (requests.RequestException, TimeoutError) as error:
        _silent.set()
        raise down(str(error)) from error
    else:
        _silent.clear()
    finally:
        _lines.release()
    if answer.status >= 500 or answer.status == 429:
        raise down(f"{url.partition('?')[0]} answered {answer}")
    return answer


def _exchange(url: str, form: dict[str, str] | None, headers: dict[str, str], follow: bool) -> Answer:
    import requests

    deadline, body = time.monotonic() + TIMEOUT, b""
    with requests.request(
        "POST" if form else "GET",
        url,
        data=form,
        headers={"Accept": "application/json, application/jwt, */*;q=0.5", **headers},
        timeout=TIMEOUT,
        allow_redirects=follow,
        stream=True,
    ) as response:
        for part in response.iter_content(4096):
            if len(body := body + part) > MAX_ANSWER:
                raise failed(f"the answer of {url} is too long")
            if time.monotonic() > deadline:
                raise TimeoutError(f"{url} answers too slowly")
    return Answer(response.status_code, response.headers, body.decode("utf-8-sig", errors="replace"))
