"""Living with a database that restarts."""

import select
from typing import Any

from django.db import connection


def drop_dead_connection(**details: Any) -> None:
    """PostgreSQL speaks on an idle connection only to say goodbye. Unlike CONN_HEALTH_CHECKS, this costs no query."""
    if connection.vendor != "postgresql" or connection.connection is None or connection.in_atomic_block:
        return
    if connection.connection.closed or _has_spoken(connection.connection.fileno()):
        connection.close()


def _has_spoken(socket: int) -> bool:
    poll = select.poll()
    poll.register(socket, select.POLLIN)
    return bool(poll.poll(0))
