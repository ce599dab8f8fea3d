"""Reads the warehouse for the engine, once for however many scenarios."""

from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import duckdb

from transforms.errors import PassthroughError
from transforms.sql_files import SQL_FOLDER
from transforms.table import sql_text
from warehouse.storage.database import connect, table_names

Value = TypeVar("Value")
QUERY_FOLDER = SQL_FOLDER / "scenarios"
_BUILD = "select code_fingerprint, input_fingerprint from meta.build"


class MissingInput(PassthroughError):
    """A scenario needs what the warehouse lacks. `needs` completes the sentence "Needs ..."."""

    def __init__(self, who: str, needs: str) -> None:
        self.needs = needs
        super().__init__(f"{who} needs {needs}. Add that to the data folder and refresh.")


class Store:
    """A warehouse, and what has been read from it. Tables that are `outdated` count as absent."""

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        retail_cost: str,
        synthetic: bool,
        redefinition: str | None,
        outdated: Collection[str] = (),
    ) -> None:
        self._outdated = set(outdated)
        self.retail_cost, self.synthetic, self.redefinition = retail_cost, synthetic, redefinition
        self._connection: duckdb.DuckDBPyConnection | None = connection
        self._reopen: tuple[Path, list[Any]] | None = None
        self._kept: dict[Hashable, Any] = {}

    @classmethod
    @contextmanager
    def open(cls, db: Path) -> Iterator["Store"]:
        """After the block the file is free, and is opened again briefly for each further read."""
        with connect(db) as connection:
            [settings] = connection.execute(
                "select retail_cost, synthetic, redefinition from meta.build"
            ).fetchall()
            store = cls(connection, *settings)
            store._reopen = db.resolve(), store.rows(_BUILD)
            try:
                yield store
            finally:
                store._connection = None

    @contextmanager
    def connection(self) -> Iterator[duckdb.DuckDBPyConnection]:
        if self._connection is not None:
            yield self._connection
            return
        assert self._reopen is not None
        db, build = self._reopen
        with connect(db) as connection:
            if connection.execute(_BUILD).fetchall() != build:
                raise PassthroughError(f"{db} was refreshed after the scenario ran. Run it again.")
            yield connection

    def rows(self, query: str, **values: str | int) -> list[Any]:
        with self.connection() as connection:
            return connection.execute(_statement(query, values)).fetchall()

    def arrays(self, query: str, **values: str | int) -> dict[str, Any]:
        with self.connection() as connection:
            return connection.execute(_statement(query, values)).fetchnumpy()

    def once(self, make: Callable[..., Value], *arguments: Hashable) -> Value:
        """`make(store, *arguments)`, kept for the next scenario that asks."""
        key = (make, arguments)
        if key not in self._kept:
            self._kept[key] = make(self, *arguments)
        return self._kept[key]

    @cached_property
    def tables(self) -> set[str]:
        with self.connection() as connection:
            return table_names(connection) - self._outdated

    def rows_if_built(self, table: str, columns: str) -> list[Any]:
        return self.rows(f"select {columns} from {table}") if table in self.tables else []

    def require(self, table: str, who: str) -> None:
        """Refuse to go on without a table, naming the files that would unlock it."""
        if table in self.tables:
            return
        states = dict(self.rows_if_built("meta.table_state", "table_name, needs"))
        if states and table not in states:
            raise PassthroughError(
                f"{who} needs tables that this version adds. Run `passthrough refresh`."
            )
        if needs := states.get(table):
            raise MissingInput(who, "; ".join(needs.splitlines()))
        raise MissingInput(who, "US imports by country and HTS code, and a Census concordance")


def _statement(query: str, values: dict[str, str | int]) -> str:
    """SQL, or the name of a file of it, with each `{name}` filled by a quoted literal.

    Binding parameters would make DuckDB import pandas, which takes longer than a scenario.
    """
    if query.endswith(".sql"):
        query = (QUERY_FOLDER / query).read_text(encoding="utf-8")
    return query.format_map(
        {
            name: sql_text(each) if isinstance(each, str) else f"{each:d}"
            for name, each in values.items()
        }
    )
