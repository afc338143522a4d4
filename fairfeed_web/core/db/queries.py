"""For the few queries that every rating and every batch makes.

Building a small query's SQL, and planning it, each take longer than running it. Here both happen once.
benchmarks/speed_tricks.py measures what that buys.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, wraps
from typing import Any, TypeVar

import psycopg
from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.backends.utils import CursorWrapper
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
    with _cursor() as cursor:
        cursor.execute(sql, parameters)
        return list(cursor.fetchall())


def execute(sql: str, *parameters: Any) -> int:
    """Run a statement that SQLite and PostgreSQL both understand, and return how many rows it wrote."""
    with _cursor() as cursor:
        cursor.execute(sql, parameters)
        return int(cursor.rowcount)


def execute_both(first: Write, second: Write) -> None:
    execute(*first)
    execute(*second)


@cache
def columns(model: type[models.Model], through: str = "") -> list[str]:
    """The names that select a whole row for `instance`."""
    return [through + field.attname for field in model._meta.concrete_fields]


def instance(model: type[M], values: list[Any]) -> M:
    """Take the model's `columns` off the front of `values`."""
    names = columns(model)
    made = model.from_db(DEFAULT_DB_ALIAS, names, values[: len(names)])
    del values[: len(names)]
    return made


def _cursor() -> CursorWrapper:
    """On PostgreSQL, one that has the server keep the plan. Django's own cursors never do."""
    database = connections[DEFAULT_DB_ALIAS]
    if database.vendor != "postgresql":
        return database.cursor()
    database.ensure_connection()
    with database.wrap_database_errors:
        cursor: Any = psycopg.Cursor(database.connection)
    return database.make_debug_cursor(cursor) if database.queries_logged else database.make_cursor(cursor)


def _converted(row: list[Any], converters: dict[int, Any]) -> list[Any]:
    for place, (steps, expression) in converters.items():
        for step in steps:
            row[place] = step(row[place], expression, connection)
    return row
