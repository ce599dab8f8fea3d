"""Runs a user's SQL without letting it write anything."""

import re
from collections.abc import Iterator
from typing import Any

import duckdb

from transforms.errors import PassthroughError

_BATCH_ROWS = 10_000


def read_only_query(
    connection: duckdb.DuckDBPyConnection, sql: str
) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """Column names and rows. A read-only file is not enough: COPY could still write over it."""
    try:
        if not _only_reads(connection, sql):
            raise PassthroughError(
                "`query` takes one statement that only reads, such as SELECT or DESCRIBE. "
                "To write, open the file with DuckDB itself; for files, use `passthrough export`."
            )
        connection.execute("set enable_external_access = false; set lock_configuration = true")
        connection.execute(sql)
    except duckdb.Error as error:
        raise _explained(connection, error) from error
    return _distinct([column[0] for column in connection.description]), _rows(connection)


def _only_reads(connection: duckdb.DuckDBPyConnection, sql: str) -> bool:
    # EXPLAIN ANALYZE runs its statement, so that is the one to judge.
    statements = connection.extract_statements(
        re.sub(r"(?i)^\s*explain(\s+analy[sz]e)?\b", "", sql)
    )
    # DuckDB expands PIVOT into a temporary type, which has no text of its own, and a query.
    generated = all(not statement.query.strip() for statement in statements[:-1])
    return bool(statements) and generated and statements[-1].type.name == "SELECT"


def _rows(connection: duckdb.DuckDBPyConnection) -> Iterator[tuple[Any, ...]]:
    try:
        while batch := connection.fetchmany(_BATCH_ROWS):
            yield from batch
    except duckdb.Error as error:
        raise _explained(connection, error) from error


def _distinct(names: list[str]) -> list[str]:
    """A repeated name would hide a column in JSON."""
    return [
        f"{name}_{earlier}" if (earlier := names[:position].count(name)) else name
        for position, name in enumerate(names)
    ]


def _explained(connection: duckdb.DuckDBPyConnection, error: duckdb.Error) -> PassthroughError:
    if missing := re.search(r"Table with name (\w+) does not exist", str(error)):
        unbuilt = connection.execute(
            "select table_name, needs from meta.table_state "
            "where needs is not null and split_part(table_name, '.', 2) = lower(?)",
            [missing[1]],
        ).fetchone()
        if unbuilt:
            name, needs = unbuilt
            return PassthroughError(
                f"{name} was not built. It needs {'; '.join(needs.splitlines())}."
            )
    return PassthroughError(f"The query failed. {error}")
