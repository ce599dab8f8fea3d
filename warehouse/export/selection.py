"""Which tables an export takes, and what every kind of target says about them."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import duckdb

from transforms.errors import PassthroughError, did_you_mean
from transforms.fingerprint import fingerprint
from transforms.runner import TableState
from transforms.table import SCHEMAS, Table
from warehouse.pipeline.build import all_tables
from warehouse.storage import meta
from warehouse.storage.database import is_synthetic, table_names

log = logging.getLogger("passthrough")
DICTIONARY_COLUMNS = ("table_name", "column_name", "type", "is_key", "description")
_IF_NOT_BUILT = "Run `passthrough refresh`; `passthrough status` then says what is lacking."


@dataclass(frozen=True)
class Selection:
    connection: duckdb.DuckDBPyConnection
    tables: Sequence[Table]
    synthetic: bool

    def comment(self, table: Table) -> str:
        return table.stored_comment(self.synthetic)

    def n_rows(self, table: Table) -> int:
        [(count,)] = self.connection.execute(f"select count(*) from {table.name}").fetchall()
        return int(count)

    def digest(self, table: Table) -> str:
        """Changes with the table's declaration, its inputs or its rows."""
        query = f"""
            select
                (select sum(hash({table.column_list})) from {table.name}),
                (select fingerprint from meta.table_state where table_name = '{table.name}')
        """
        return fingerprint(table.fields, self.connection.execute(query).fetchall())

    def query(self, table: Table, columns: str = "") -> str:
        """The rows for a file. A column marks synthetic data, since it outlives any file's name."""
        needs_mark = self.synthetic and all(field.name != "synthetic" for field in table.fields)
        mark = ", true as synthetic" if needs_mark else ""
        return f"select {columns or table.column_list}{mark} from {table.name}"

    def dictionary(self) -> Iterator[tuple[str, str | None, str | None, bool | None, str]]:
        """A row for each table, followed by one for each of its columns."""
        for table in self.tables:
            yield table.name, None, None, None, self.comment(table)
            for field in table.fields:
                yield table.name, field.name, field.type, field.name in table.key, field.comment


def select(connection: duckdb.DuckDBPyConnection, names: Sequence[str]) -> Selection:
    """The built tables among `names`, each a schema or `schema.table`."""
    declared = {table.name: table for table in all_tables()}
    # An analyst's own table may have one of our names.
    states = meta.read_records(connection, meta.TABLE_STATE, TableState)
    ours = {each.table_name for each in states if not each.needs}
    ours |= {table.name for table in meta.TABLES}
    built = declared.keys() & ours & table_names(connection)
    chosen: set[str] = set()
    for name in (name.lower() for name in names):
        if name in SCHEMAS:
            chosen |= {each for each in built if each.startswith(f"{name}.")}
        elif name in built:
            chosen.add(name)
        elif name in declared:
            raise PassthroughError(f"{name} was not built. {_IF_NOT_BUILT}")
        else:
            raise PassthroughError(
                f"There is no table {name!r} to export.{did_you_mean(name, [*declared, *SCHEMAS])} "
                "Give --table a schema, or a name such as marts.import_share."
            )
    if not chosen:
        raise PassthroughError(f"None of those tables was built. {_IF_NOT_BUILT}")
    tables = [_as_built(connection, declared[name]) for name in sorted(chosen)]
    return Selection(connection, tables, is_synthetic(connection))


def _as_built(connection: duckdb.DuckDBPyConnection, table: Table) -> Table:
    """A table of an earlier version lacks the columns added since, and is exported without them."""
    held = connection.table(table.name).columns
    lacking = [field.name for field in table.fields if field.name not in held]
    if not lacking:
        return table
    problem = (
        f"{table.name} lacks {', '.join(lacking)}. Run `passthrough refresh` if you have "
        "upgraded, or `passthrough refresh --full` if the table was altered."
    )
    if set(lacking) & set(table.key):
        raise PassthroughError(problem)
    log.warning(problem)
    kept = zip(table.columns, table.fields, strict=True)
    return replace(table, columns=[column for column, field in kept if field.name in held])
