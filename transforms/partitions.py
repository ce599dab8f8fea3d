"""Keeps the rows of the partitions that have not changed; see `Partitioning`."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from transforms.model import Partitioning
from transforms.table import Table, sql_text

if TYPE_CHECKING:
    import duckdb


def listed(connection: duckdb.DuckDBPyConnection, partitioning: Partitioning) -> dict[str, str]:
    """Each partition's fingerprint."""
    query = f'select "{partitioning.column}", fingerprint from {partitioning.listed_in}'
    return dict(connection.execute(query).fetchall())


def outside(partitioning: Partitioning, names: Collection[str]) -> str:
    """The condition that a row is in none of these partitions."""
    return f'not list_contains([{", ".join(map(sql_text, names))}], "{partitioning.column}")'


def keep_unchanged(
    connection: duckdb.DuckDBPyConnection,
    table: Table,
    partitioning: Partitioning,
    before: Mapping[str, str],
) -> frozenset[str]:
    """Delete the rows of every other partition, and return those kept.

    If that empties the table none is kept, since only a whole build can tell whether it is wanted.
    """
    now = listed(connection, partitioning)
    kept = frozenset(name for name, fingerprint in now.items() if before.get(name) == fingerprint)
    # They go as they would with the whole table, since new rows might not fit a unique one.
    indexes = "select index_name from duckdb_indexes() where schema_name || '.' || table_name = ?"
    for (index,) in connection.execute(indexes, [table.name]).fetchall():
        quoted = index.replace('"', '""')
        connection.execute(f'drop index {table.name.partition(".")[0]}."{quoted}"')
    deletion = connection.execute(f"delete from {table.name} where {outside(partitioning, kept)}")
    [(n_deleted,)] = deletion.fetchall()
    is_emptied = n_deleted and not connection.execute(f"from {table.name} limit 1").fetchall()
    return frozenset() if is_emptied else kept
