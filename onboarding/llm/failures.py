"""Why a model gave no signals, in words for the operator."""

from enum import StrEnum


class Cause(StrEnum):
    TIMEOUT = "timeout"
    UNREACHABLE = "unreachable"
    RATE_LIMITED = "rate_limited"
    QUOTA = "quota"
    UNAUTHORIZED = "unauthorized"
    UNKNOWN_MODEL = "unknown_model"
    BAD_REQUEST = "bad_request"
    SERVER_ERROR = "server_error"
    REFUSED = "refused"
    TRUNCATED = "truncated"
    NONSENSE = "nonsense"


_ADVICE = {
    Cause.TIMEOUT: "The model did not answer in time. Choose a faster model or allow a longer deadline.",
    Cause.UNREACHABLE: "The model's server cannot be reached. Check the base URL and that the server runs.",
    Cause.RATE_LIMITED: "The model's server is limiting calls. This usually passes within a minute.",
    Cause.QUOTA: "The account's quota is used up. This will not pass until its credit or limit is raised.",
    Cause.UNAUTHORIZED: "The API key was not accepted. Check that it is set and may use this model.",
    Cause.UNKNOWN_MODEL: "The server has no such model. Check its name and that the base URL ends in /v1.",
    Cause.BAD_REQUEST: "The server rejected the request. Check that the model is a chat model.",
    Cause.SERVER_ERROR: "The model's server failed. Its own log or status page should say why.",
    Cause.REFUSED: "The model declined to read the text.",
    Cause.TRUNCATED: "The model's reply was cut off. If this is common, choose a model that reasons less.",
    Cause.NONSENSE: "The model's reply was not usable. If this is common, choose a larger model.",
}


class ModelFailure(Exception):
    """Safe to log: `detail` is never the citizen's text, nor the server's, which may quote hers."""

    def __init__(self, cause: Cause, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.cause = cause
        self.detail = detail

    def __str__(self) -> str:
        return _ADVICE[self.cause] + (f" ({self.detail})" if self.detail else "")


def cause_of_status(status: int, body: str) -> Cause:
    """Classify an HTTP error by its status and, where that is ambiguous, by its lower-cased body."""
    if status == 402 or (status == 429 and "insufficient_quota" in body):
        return Cause.QUOTA
    if status == 429:
        return Cause.RATE_LIMITED
    if status == 404 or "model_not_found" in body:
        return Cause.UNKNOWN_MODEL
    if status in (401, 403):
        return Cause.UNAUTHORIZED
    if status in (408, 504):
        return Cause.TIMEOUT
    if status >= 500:
        return Cause.SERVER_ERROR
    return Cause.REFUSED if "content_filter" in body else Cause.BAD_REQUEST
