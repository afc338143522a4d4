"""Conventions of the REST API: bodies are small JSON documents, and every error is `{code, detail}`."""

import io
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import IO, Any

from django.conf import settings
from django.http import Http404
from rest_framework import exceptions, parsers, serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response

from fairfeed_web.core.errors import Refusal
from fairfeed_web.core.web import metrics
from fairfeed_web.core.wording.text import one_line


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    detail = serializers.CharField()


def errors(*statuses: int) -> dict[int, type[ErrorSerializer]]:
    """The error responses of an endpoint, for the OpenAPI document."""
    return dict.fromkeys(statuses, ErrorSerializer)


def add_common_errors(result: dict[str, Any], **details: Any) -> dict[str, Any]:
    """Adds to the OpenAPI document the errors that come from outside the endpoints."""
    error = {
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
        "headers": {"Retry-After": {"schema": {"type": "integer"}, "description": "In seconds."}},
    }
    for operations in result["paths"].values():
        for operation in operations.values():
            responses = operation["responses"]
            if {"basicAuth": []} in operation.get("security", []):
                responses.setdefault("429", error | {"description": "Too many wrong passwords."})
            responses["503"] = error | {"description": "The database cannot be reached just now."}
    return result


def validated(serializer: type[serializers.Serializer], request: Request) -> dict[str, Any]:
    data = request.query_params if request.method == "GET" else request.data
    return dict(_instance(serializer).run_validation(data))


@cache
def _instance(serializer: type[serializers.Serializer]) -> serializers.Serializer:
    """Making a serializer takes longer than validating with it, and `run_validation` keeps no state."""
    return serializer()


class Negotiation(DefaultContentNegotiation):
    """Skips the parsing of media types where there is nothing to choose."""

    def select_parser(self, request: Request, parsers: Iterable[Any]) -> Any:
        exact = next((parser for parser in parsers if parser.media_type == request.content_type), None)
        return exact or super().select_parser(request, parsers)

    def select_renderer(
        self, request: Request, renderers: Iterable[Any], format_suffix: str | None = None
    ) -> Any:
        first = next(iter(renderers))
        if request.META.get("HTTP_ACCEPT", "*/*") in ("*/*", first.media_type):
            return first, first.media_type
        return super().select_renderer(request, renderers, format_suffix)


class JSONParser(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        body = stream.read(limit + 1)
        if len(body) > limit:
            raise exceptions.ParseError(f"The request is larger than {limit:,} bytes.", "too_large")
        try:
            return super().parse(io.BytesIO(body))  # JSON is UTF-8, whatever charset the client names
        except RecursionError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None


def handle_error(error: Exception, context: Mapping[str, Any]) -> Response | None:
    if isinstance(error, Http404):
        error = exceptions.NotFound(str(error) or None)
    if isinstance(error, Refusal):
        metrics.refused(error.code)
        return Response({"code": error.code, "detail": str(error)}, error.status, headers=error.headers)
    if isinstance(error, exceptions.ValidationError):
        # A message may quote the request, and a lone surrogate could not be sent back.
        return Response({"code": "invalid", "detail": one_line(" ".join(_messages(error.detail)))}, 400)
    if isinstance(error, exceptions.APIException):
        challenge = getattr(error, "auth_header", None)
        return Response(
            {"code": error.get_codes(), "detail": str(error.detail)},
            error.status_code,
            headers={"WWW-Authenticate": challenge} if challenge else None,
        )
    return None


def _messages(detail: object, field: str = "") -> Iterator[str]:
    """Flatten nested validation errors to sentences such as "signals.0.stance: …"."""
    if isinstance(detail, dict):
        for key, value in detail.items():
            yield from _messages(value, field if key == "non_field_errors" else f"{field}.{key}")
    elif isinstance(detail, list):
        for index, value in enumerate(detail):
            yield from _messages(value, field if isinstance(value, str) else f"{field}.{index}")
    else:
        yield f"{field[1:]}: {detail}" if field else str(detail)
