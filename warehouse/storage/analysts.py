"""Where analysts' own objects in the warehouse meet the tables that a refresh manages."""

import logging
import re
from collections.abc import Sequence

import duckdb

from transforms.errors import PassthroughError
from transforms.model import Model
from warehouse.storage.database import table_names

log = logging.getLogger("passthrough")
Index = tuple[str, str]


def their_tables(connection: duckdb.DuckDBPyConnection, ours: set[str]) -> set[str]:
    """The tables and views that no refresh made."""
    query = "select lower(schema_name || '.' || view_name) from duckdb_views() where not internal"
    views = {name for (name,) in connection.execute(query).fetchall()}
    return table_names(connection) - (ours - views)


def refuse_name_clashes(taken: set[str]) -> None:
    """A refresh replaces only the tables that a refresh made.

    An analyst's own schema may be called `bi`. There their table stays, and ours is left out.
    """
    if clashes := {name for name in taken if not name.startswith("bi.")}:
        raise PassthroughError(
            f"The warehouse holds {', '.join(sorted(clashes))}, which no refresh made, under a "
            "name that a refresh needs. Rename it or move it to a schema of your own."
        )


def refuse_shadowing_macros(connection: duckdb.DuckDBPyConnection, models: Sequence[Model]) -> None:
    """A macro in `main` takes the place of the built-in function of its name, in our SQL too."""
    shadowing = connection.execute(
        """
        select lower(function_name) from duckdb_functions()
        where internal or (database_name = current_database() and schema_name = 'main')
        group by all having bool_or(internal) and bool_or(not internal)
        """
    ).fetchall()
    if not shadowing:
        return
    files = {path for model in models for path in model.files if path.suffix in (".py", ".sql")}
    audits = [audit.query for model in models for audit in model.table.audits]
    code = " ".join([*audits, *(path.read_text(encoding="utf-8") for path in files)])
    if used := sorted(name for (name,) in shadowing if re.search(rf"\b{re.escape(name)}\(", code)):
        raise PassthroughError(
            f"The warehouse's macro main.{used[0]} hides DuckDB's own function of that name, and "
            "would change the results. Rename it or move it to a schema of your own."
        )


def indexes(connection: duckdb.DuckDBPyConnection) -> list[Index]:
    return connection.execute("select sql, table_name from duckdb_indexes()").fetchall()


def restore_indexes(connection: duckdb.DuckDBPyConnection, before: list[Index]) -> None:
    """An analyst's index on one of our tables goes when the table is rebuilt."""
    remaining = indexes(connection)
    for statement, table in (index for index in before if index not in remaining):
        try:
            connection.execute(statement)
        except (duckdb.ProgrammingError, duckdb.IntegrityError):
            log.warning(f"An index no longer fits the table {table} and is gone: {statement}")
