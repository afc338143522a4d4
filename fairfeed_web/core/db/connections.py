"""Living with a database that restarts, or that stands behind a pooler."""

import select
from typing import Any

from django.db import connection


def drop_dead_connection(**details: Any) -> None:
    """PostgreSQL speaks on an idle connection only to say goodbye. Unlike CONN_HEALTH_CHECKS, this costs no query."""
    if connection.vendor != "postgresql" or connection.connection is None or connection.in_atomic_block:
        return
    if connection.connection.closed or _has_spoken(connection.connection.fileno()):
        connection.close()


def adapt_to_pooler(connection: Any, **details: Any) -> None:
    """PgBouncer makes up the process number that it greets with. Behind it, a prepared statement may be gone."""
    if connection.vendor == "postgresql":
        raw = connection.connection
        if raw.execute("SELECT pg_backend_pid()").fetchone()[0] != raw.info.backend_pid:
            raw.prepare_threshold = None


def _has_spoken(socket: int) -> bool:
    poll = select.poll()
    poll.register(socket, select.POLLIN)
    return bool(poll.poll(0))
