"""A model is a declared table and the query or function that fills it."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from transforms.settings import Setting, Settings
from transforms.table import Audit, Table, tables_in

if TYPE_CHECKING:
    import duckdb
    import polars as pl

Result = TypeVar("Result")


class NotBuilt(Exception):
    """Raised by a model whose inputs are present but too thin. The message says what it needs."""


@dataclass(frozen=True)
class Partitioning:
    """Rows that share a value of `column` are built together, and do not depend on the others.

    The table `listed_in` holds each value with a `fingerprint` of what is its own. While a model's
    other inputs stand, only the partitions whose fingerprint changed are built again.
    """

    column: str
    listed_in: str


@dataclass(frozen=True, eq=False)
class Model:
    """`rows` returns SQL text, an Ibis table or a Polars frame, or yields frames one by one.

    The model is left out when one of `inputs` is missing; a missing one of `optional_inputs` reads
    as empty. It is rebuilt when an input, one of `settings`, or one of `files` changes.
    """

    table: Table
    rows: Callable[[Context], Any]
    inputs: frozenset[str]
    optional_inputs: frozenset[str]
    settings: tuple[Setting[Any], ...]
    files: tuple[Path, ...]
    sort: bool
    partitioning: Partitioning | None = None

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def is_sql(self) -> bool:
        return self.files[0].suffix == ".sql"

    @property
    def reads(self) -> frozenset[str]:
        return self.inputs | self.optional_inputs


def model(
    name: str,
    *,
    grain: str,
    columns: Sequence[str],
    key: Sequence[str],
    inputs: Sequence[str] = (),
    optional_inputs: Sequence[str] = (),
    settings: Sequence[Setting[Any]] = (),
    audits: Sequence[Audit] = (),
    files: Sequence[Path] = (),
    sort: bool = True,
    partitioning: Partitioning | None = None,
) -> Callable[[Callable[[Context], Any]], Model]:
    """Declare a Python or Ibis model. `files` lists the data and SQL files that it reads.

    Rows are stored in key order unless `sort` is off, which saves time on the largest tables.
    """

    def declare(rows: Callable[[Context], Any]) -> Model:
        return Model(
            Table(name, grain, columns, key, audits),
            rows,
            frozenset([*inputs, partitioning.listed_in] if partitioning else inputs),
            frozenset(optional_inputs),
            tuple(settings),
            (Path(inspect.getfile(rows)), *files),
            sort,
            partitioning,
        )

    return declare


@dataclass
class Context:
    """What a model sees of the build. Reading anything undeclared fails, as it would go stale.

    The rows of `kept_partitions` are in the table already, so the model can skip their work.
    """

    connection: duckdb.DuckDBPyConnection
    model: Model
    chosen: Settings
    missing: frozenset[str] = frozenset()
    shared: dict[object, Any] = field(default_factory=dict)
    kept_partitions: frozenset[str] = frozenset()

    def frame(
        self, query: str, parameters: Sequence[object] | Mapping[str, object] = ()
    ) -> pl.DataFrame:
        self._require_declared(tables_in(query))
        return self.connection.execute(query, parameters).pl()

    def table(self, name: str) -> Any:
        """An input as an Ibis table."""
        import ibis

        self._require_declared({name})
        relation = self.connection.table(name)
        types = ibis.Schema.from_pyarrow(relation.limit(0).to_arrow_table().schema)
        schema, table = name.split(".")
        return ibis.table(types, table, database=schema)

    def has(self, name: str) -> bool:
        """Whether an optional input was built."""
        self._require_declared({name})
        return name not in self.missing

    def setting(self, setting: Setting[Result]) -> Result:
        if setting not in self.model.settings:
            raise LookupError(f"{self.model.name} does not declare the setting {setting.name}")
        return self.chosen[setting]

    def once(self, compute: Callable[[Context], Result]) -> Result:
        """Share one computation among models that declare the same inputs and settings."""
        if compute not in self.shared:
            self.shared[compute] = compute(self)
        return self.shared[compute]

    def _require_declared(self, names: set[str]) -> None:
        if undeclared := names - self.model.reads:
            raise LookupError(f"{self.model.name} does not declare the inputs {sorted(undeclared)}")
