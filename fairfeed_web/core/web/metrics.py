"""Prometheus metrics, if FAIRFEED_METRICS_TOKEN is set. Every label comes from the code, and none from a request."""

import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from types import SimpleNamespace
from typing import Any

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.db import DatabaseError
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

FOLDER = "PROMETHEUS_MULTIPROC_DIR"
METHODS = {"GET", "HEAD", "POST", "PUT", "DELETE"}
BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10)

GAUGES: dict[str, Callable[[], float]] = {}  # read at each scrape. The function's docstring describes it


def refused(code: object) -> None:
    if settings.METRICS_TOKEN:
        _meters().refusals.labels(code).inc()


def fell_back(service: str) -> None:
    if settings.METRICS_TOKEN:
        _meters().fallbacks.labels(service).inc()


def middleware(handle: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    if not settings.METRICS_TOKEN:
        raise MiddlewareNotUsed
    meters = _meters()

    def measure(request: HttpRequest) -> HttpResponse:
        started, response = time.perf_counter(), handle(request)
        route = request.resolver_match.route if request.resolver_match else "other"
        meters.latency.labels(route).observe(time.perf_counter() - started)
        meters.requests.labels(
            route, request.method if request.method in METHODS else "other", response.status_code
        ).inc()
        return response

    return measure


@never_cache
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        raise Http404
    if not constant_time_compare(
        request.headers.get("Authorization", ""), f"Bearer {settings.METRICS_TOKEN}"
    ):
        return HttpResponse(
            "Send the metrics token.\n", "text/plain", 401, headers={"WWW-Authenticate": "Bearer"}
        )
    from prometheus_client import CollectorRegistry, generate_latest, multiprocess

    registry, gauges = _meters().registry, CollectorRegistry()
    if FOLDER in os.environ:
        multiprocess.MultiProcessCollector(registry := CollectorRegistry())
    gauges.register(_Gauges())
    return HttpResponse(
        generate_latest(registry) + generate_latest(gauges), "text/plain; version=0.0.4; charset=utf-8"
    )


@contextmanager
def shared_between_processes() -> Iterator[None]:
    """Around a server that forks. Its workers count in files, so that any of them can report for all."""
    if not settings.METRICS_TOKEN:
        yield
        return
    owner = os.getpid()
    folder = os.environ[FOLDER] = tempfile.mkdtemp(prefix="fairfeed-metrics-")
    try:
        yield
    finally:
        if os.getpid() == owner:  # a worker leaves through here too
            shutil.rmtree(folder, ignore_errors=True)


class _Gauges:
    def collect(self) -> Iterator[Any]:
        from prometheus_client.core import GaugeMetricFamily

        for name, read in GAUGES.items():
            with suppress(DatabaseError):  # the other figures matter most while it is down
                yield GaugeMetricFamily(f"fairfeed_{name}", read.__doc__ or "", read())


@cache
def _meters() -> SimpleNamespace:
    from prometheus_client import CollectorRegistry, Counter, Histogram

    own: dict[str, Any] = {"namespace": "fairfeed", "registry": CollectorRegistry()}
    return SimpleNamespace(
        registry=own["registry"],
        requests=Counter("requests", "Answered requests.", ["route", "method", "status"], **own),
        latency=Histogram("request_seconds", "Time inside Django.", ["route"], buckets=BUCKETS, **own),
        refusals=Counter("refusals", "Refusals, by the API's error code.", ["code"], **own),
        fallbacks=Counter("model_fallbacks", "Times that a model was set but not used.", ["service"], **own),
    )
