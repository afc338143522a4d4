"""For the few queries that every rating and every batch makes.

Building a small query's SQL, and planning it, each take longer than running it. Here both happen once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, wraps
from typing import Any, TypeVar

import psycopg
from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.backends.utils import CursorWrapper
from django.db.models.base import ModelState
from django.db.models.expressions import RawSQL

M = TypeVar("M", bound=models.Model)
Rows = list[Sequence[Any]]
Write = tuple[Any, ...]  # the arguments of `execute`


@dataclass(frozen=True)
class _Argument:
    index: int


def prepared(build: Callable[..., models.QuerySet]) -> Callable[..., Rows]:
    """Turn a function that returns a `values_list` into one that returns its rows, and builds its SQL only once.

    The function gets placeholders, so it may use its arguments only as values in filters.
    """

    @lru_cache(maxsize=32)
    def compile_for(arguments: int) -> tuple[Any, ...]:
        query = build(*(RawSQL("%s", [_Argument(index)]) for index in range(arguments))).query
        compiler = query.get_compiler(connection=connection)
        sql, parameters = compiler.as_sql()
        return sql, parameters, compiler.get_converters([column for column, _, _ in compiler.select])

    @wraps(build)
    def run(*arguments: object) -> Rows:
        sql, parameters, converters = compile_for(len(arguments))
        rows = fetch(sql, *(arguments[p.index] if isinstance(p, _Argument) else p for p in parameters))
        return [_converted(list(row), converters) for row in rows] if converters else rows

    return run


def fetch(sql: str, *parameters: Any) -> Rows:
    cursor = _cursor_for(sql)
    cursor.execute(sql, parameters)
    return list(cursor.fetchall())


def execute(sql: str, *parameters: Any) -> int:
    """Run a statement that SQLite and PostgreSQL both understand, and return how many rows it wrote."""
    cursor = _cursor_for(sql)
    cursor.execute(sql, parameters)
    return int(cursor.rowcount)


def execute_both(first: Write, second: Write) -> None:
    """Two writes that do not read each other's rows. PostgreSQL gets them in one message."""
    if connection.vendor == "postgresql":
        execute(f"WITH first AS ({first[0]}) {second[0]}", *first[1:], *second[1:])
    else:
        execute(*first)
        execute(*second)


@cache
def columns(model: type[models.Model], through: str = "") -> list[str]:
    """The names that select a whole row for `instance`."""
    return [through + field.attname for field in model._meta.concrete_fields]


def instance(model: type[M], values: list[Any]) -> M:
    """Take the model's `columns` off the front of `values`."""
    names = columns(model)
    made = model.__new__(model)  # as unpickling does, in a fraction of the time of `from_db`
    vars(made).update(zip(names, values, strict=False), _state=ModelState())
    made._state.adding, made._state.db = False, DEFAULT_DB_ALIAS
    del values[: len(names)]
    return made


def _cursor_for(sql: str) -> CursorWrapper:
    """On PostgreSQL, one that has the server keep the plan. Django's own cursors never do."""
    database = connections[DEFAULT_DB_ALIAS]
    if database.vendor != "postgresql":
        return database.cursor()
    database.ensure_connection()
    kept = vars(database.connection).setdefault("kept_cursors", {})  # they end with their connection
    if sql not in kept:
        with database.wrap_database_errors:
            kept[sql] = psycopg.Cursor(database.connection)
    return (database.make_debug_cursor if database.queries_logged else database.make_cursor)(kept[sql])


def _converted(row: list[Any], converters: dict[int, Any]) -> list[Any]:
    for place, (steps, expression) in converters.items():
        for step in steps:
            row[place] = step(row[place], expression, connection)
    return row
