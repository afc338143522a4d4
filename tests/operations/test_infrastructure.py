"""Stalled phones, poolers, certificates, restarts and a dying worker, with real processes."""

import itertools
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import Empty
from types import SimpleNamespace
from urllib.parse import urlsplit

import kombu
import pytest
import requests
from django.core.exceptions import ImproperlyConfigured

from fairfeed_web import environment as env
from fairfeed_web.core.server.cores import assign
from tests.factories import make_round
from tests.operations.clients import ok
from tests.processes import fairfeed, free_port, running, wait_until
from tests.services import PgBouncer, Redis, listens

TOKEN = "a token that is long enough"
POST = "POST /api/v1/rounds/{}/join/ HTTP/1.1\r\nHost: localhost\r\n"
POST += "Content-Type: application/json\r\nContent-Length: 2\r\n\r\n{{"


@pytest.fixture(scope="module")
def pooled(install, postgres):
    site = install("postgresql", FAIRFEED_METRICS_TOKEN=TOKEN)
    with PgBouncer(postgres) as pooler:
        site.variables["DATABASE_URL"] = site.variables["DATABASE_URL"].replace(
            str(postgres.port), str(pooler.port)
        )
        with site.serving() as site.server:
            yield site


def take_part(round):
    citizen = round.join()
    for card in ok(citizen.call("GET", "feed/"))["cards"][:3]:
        ok(citizen.rate(card["id"], 1))
    return citizen


def test_a_round_is_played_closed_and_audited_behind_pgbouncer(pooled):
    round = pooled.open_round()
    crowd = [threading.Thread(target=take_part, args=[round]) for _ in range(20)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, crowd))
    pooled.command("close_round", "--round", round.slug)
    assert round.audit() == (60, 20)
    assert pooled.command("export_results", "--round", round.slug, "--format=ratings").count('"number"') == 20


def test_phones_that_stall_hold_nobody_up_and_may_still_finish(pooled):
    round, address = pooled.open_round(), ("127.0.0.1", urlsplit(pooled.url).port)
    request = (POST.format(round.slug) + "}").encode()
    with ExitStack() as stack:
        phones = {
            stack.enter_context(socket.create_connection(address, 30)): cut
            for cut in [40, len(request) - 1] * 100
        }
        for phone, cut in phones.items():
            phone.sendall(request[:cut])
        take_part(round)
        for phone, cut in list(phones.items())[:2]:
            phone.sendall(request[cut:])
            assert phone.recv(12) == b"HTTP/1.1 200"
    with socket.create_connection(address, 30) as endless:
        with suppress(ConnectionError):
            endless.sendall(b"GET / HTTP/1.1\r\nX: " + b"x" * 110_000)
        assert endless.recv(12) == b"HTTP/1.1 400"


def test_a_restart_drops_no_request(pooled):
    round, before = pooled.open_round(), workers_of(pooled.server.pid)
    pooled.server.send_signal(signal.SIGHUP)
    wait_until(lambda: take_part(round) and before.isdisjoint(workers_of(pooled.server.pid)))
    assert take_part(round)


def workers_of(pid):
    children = Path(f"/proc/{pid}/task/{pid}/children")
    if not children.exists():
        pytest.skip("It needs Linux's /proc")
    return set(map(int, children.read_text().split()))


def test_new_code_takes_over_the_port_and_drops_no_request(install):
    site = install("sqlite")
    with site.serving() as old:
        round, before = site.open_round(), wait_until(lambda: len(w := workers_of(old.pid)) == 2 and w)
        old.send_signal(signal.SIGUSR2)
        [new] = wait_until(lambda: workers_of(old.pid) - before)
        wait_until(lambda: take_part(round) and len(workers_of(new)) == 2)
        old.terminate()
        wait_until(lambda: take_part(round) and old.poll() is not None)
        assert (old.returncode, bool(take_part(round))) == (0, True)


@pytest.mark.parametrize(
    ("cores", "count", "expected"),
    [({4, 6}, 2, [4, 6]), ({4, 6}, 4, [4, 4, 6, 6]), ({0, 1, 2}, 3, [0, 1, 2]), ({0, 1, 2}, 2, [None] * 2)],
)
def test_workers_get_a_core_each_also_after_a_death_and_a_restart(monkeypatch, cores, count, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: cores, raising=False)
    arbiter, ages = SimpleNamespace(num_workers=count, WORKERS={}), itertools.count()

    def start(number):
        for age in itertools.islice(ages, number):
            assign(arbiter, worker := SimpleNamespace(age=age))
            arbiter.WORKERS[age] = worker
        return Counter(worker.core for worker in list(arbiter.WORKERS.values())[-count:])

    assert start(count) == Counter(expected)
    del arbiter.WORKERS[1]
    assert start(1) == start(count) == Counter(expected)


def test_metrics_need_the_token_and_hold_nothing_personal(pooled, on_sqlite):
    citizen = take_part(round := pooled.open_round())
    assert citizen.rate(ok(citizen.call("GET", "feed/"))["cards"][0]["id"], 7).status_code == 400
    newcomer = round.join()
    assert newcomer.rate(ok(newcomer.call("GET", "feed/"))["cards"][0]["id"], -1).status_code == 409
    url, key = f"{pooled.url}/metrics", {"Authorization": f"Bearer {TOKEN}"}
    assert requests.get(url, timeout=9).status_code == 401
    assert requests.get(f"{on_sqlite.url}/metrics", headers=key, timeout=9).status_code == 404
    text = requests.get(url, headers=key, timeout=9).text
    names = (
        'refusals_total{code="reject_locked"} 1',
        "requests_total",
        "request_seconds_bucket",
        "queue_age_seconds 0",
        "worker_up 0",
    )
    assert [name for name in names if f"fairfeed_{name}" not in text] == []
    assert round.slug not in text
    assert "127.0.0.1" not in text


def test_a_worker_never_sees_half_a_message(tmp_path, settings, monkeypatch):
    options = env.broker_options(tmp_path)
    connection = kombu.Connection(transport=settings.CELERY_BROKER_TRANSPORT, transport_options=options)
    channel, write = connection.default_channel, Path.write_text

    def slowly(path, text, *encoding):
        write(path, text[:5])
        with pytest.raises(Empty):
            channel._get("lab")
        write(path, text)

    monkeypatch.setattr(Path, "write_text", slowly)
    channel._put("lab", {"body": "whole"})
    (tmp_path / "queue/0_crashed.lab.msg").touch()
    assert channel._get("lab") == {"body": "whole"}


def test_a_worker_that_dies_says_so_in_its_status_and_is_started_again(install, tmp_path):
    site = install("sqlite")
    dying = (
        "from celery.worker.consumer import Consumer; Consumer.start = lambda self: 1 / 0;"
        "from fairfeed_web.cli import main; main()"
    )
    command = [
        sys.executable,
        "-m",
        "fairfeed_web.core.jobs.supervisor",
        sys.executable,
        "-c",
        dying,
        "worker",
        "--concurrency=1",
    ]
    with running(command, log := tmp_path / "log", site.shell_environment()) as supervisor:
        wait_until(lambda: log.read_text().count("Unrecoverable error") == 2)
        assert "The worker ended with status 1" in log.read_text()
        supervisor.terminate()
        assert supervisor.wait(60) == 0


def test_a_killed_worker_leaves_no_process_behind(install):
    def is_alive(pid):
        with suppress(OSError):
            return "zombie" not in Path(f"/proc/{pid}/status").read_text()
        return False

    with install("sqlite").working() as worker:
        wait_until(lambda: "beat: Starting" in worker.log.read_text())
        children = workers_of(worker.pid)
        worker.kill()
        assert len(children) >= 2
        wait_until(lambda: not any(map(is_alive, children)), seconds=30)


def test_a_dead_worker_shows_on_the_checklist_and_in_the_lab(admin_client, settings, tmp_path):
    settings.DATA_DIR, sign = tmp_path, tmp_path / "worker-elsewhere.alive"
    urls = f"/admin/rounds/round/{make_round(size=1).pk}/checklist/", "/lab/"
    sign.touch()
    for is_dead in (False, True):
        assert ["worker is running, so" in admin_client.get(url).text for url in urls] == [is_dead] * 2
        os.utime(sign, (time.time() - 61,) * 2)


def test_rediss_verifies_the_certificate_and_its_name(tmp_path, monkeypatch):
    key, certificate, port = tmp_path / "key", tmp_path / "certificate", free_port()
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost"]
    subprocess.run([*request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = [
        "--tls-port",
        str(port),
        "--tls-cert-file",
        certificate,
        "--tls-key-file",
        key,
        "--tls-auth-clients",
        "no",
    ]

    def connects(url):
        monkeypatch.setenv("REDIS_URL", url)
        with suppress(kombu.exceptions.OperationalError), kombu.Connection(env.redis_url()) as connection:
            return bool(connection.ensure_connection(max_retries=0))
        return False

    with Redis(tmp_path).start(*tls):
        wait_until(lambda: listens(port))
        assert connects(f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}")
        assert not connects(f"rediss://localhost:{port}/0")
        assert not connects(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}")


@pytest.mark.parametrize(
    "url", ["redis://localhost/cache", "redis://localhost:port/0", "redis://localhost/0/1"]
)
def test_a_malformed_redis_address_is_named(monkeypatch, url):
    monkeypatch.setenv("REDIS_URL", url)
    with pytest.raises(ImproperlyConfigured, match="REDIS_URL"):
        env.redis_url()


def test_without_numba_the_site_runs_and_the_simulation_says_why_it_cannot(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['numba'] = None")
    assert fairfeed(tmp_path, "check", PYTHONPATH=str(tmp_path)).returncode == 0
    simulation = fairfeed(tmp_path, "simulate", "quick", PYTHONPATH=str(tmp_path))
    assert (simulation.returncode, simulation.stderr[:26]) == (1, "The simulation needs Numba")
