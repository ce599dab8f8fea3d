"""Runs the graph: builds and checks each table that is out of date, and keeps the others."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transforms.contract import CheckResult, check_table
from transforms.fingerprint import code_fingerprint, fingerprint
from transforms.model import Context, Model, NotBuilt
from transforms.settings import Settings
from transforms.settings.build import SYNTHETIC
from transforms.table import Table

if TYPE_CHECKING:
    import duckdb
    import polars as pl

log = logging.getLogger("passthrough")
_ROW_GROUP = 122_880


@dataclass(frozen=True)
class TableState:
    """A table after a build. `needs`, one item a line, is set if it could not be built."""

    table_name: str
    fingerprint: str
    n_rows: int | None = None
    needs: str | None = None


@dataclass
class Build:
    """One pass over the graph, in a database that holds the tables described by `previous`."""

    connection: duckdb.DuckDBPyConnection
    settings: Settings
    previous: Mapping[str, TableState] = field(default_factory=dict)
    states: dict[str, TableState] = field(default_factory=dict)
    checks: list[CheckResult] = field(default_factory=list)
    rebuilt: list[str] = field(default_factory=list)
    _tables: dict[str, Table] = field(default_factory=dict)
    _shared: dict[object, Any] = field(default_factory=dict)

    def create(self, table: Table) -> None:
        statements = table.create_statements(self.settings[SYNTHETIC])
        self.connection.execute(f"begin; {statements}; commit")

    def drop(self, name: str) -> None:
        self.connection.execute(f"drop table if exists {name}")

    def insert(self, table: Table, rows: Any, *, sort: bool = False) -> None:
        """Append SQL text, an Ibis table, or Polars frames, matching columns by name."""
        import polars as pl

        if isinstance(rows, Iterator):
            for frame in _gathered(rows):
                self.insert(table, frame, sort=sort)
            return
        if isinstance(rows, pl.DataFrame):
            if rows.is_empty():
                return
            # The newest form of Arrow is Polars' own, so no text is copied.
            arrow = rows.rechunk().to_arrow(compat_level=pl.CompatLevel.newest())
            self.connection.register("incoming_rows", arrow.to_reader(_ROW_GROUP))
            query = "from incoming_rows"
        elif isinstance(rows, str):
            query = rows
        else:
            import ibis

            query = ibis.to_sql(rows, dialect="duckdb", pretty=False)
        order = f"order by {table.key_list}" if sort and table.key else ""
        self.connection.execute(
            f"insert into {table.name} select {table.column_list} from ({query}\n) {order}"
        )
        self.connection.unregister("incoming_rows")

    def accept(self, table: Table, table_fingerprint: str) -> None:
        """Check a table that has just been filled, and record it."""
        checks = check_table(self.connection, table)
        for check in (check for check in checks if check.outcome == "warned"):
            say = log.warning if check.severity == "warn" else log.info
            say(f"{table.name}: {check.rule} Cases: {check.n_offending:,}: {check.examples}")
        self.checks += checks
        [(n_rows,)] = self.connection.execute(f"select count(*) from {table.name}").fetchall()
        self.record(table, TableState(table.name, table_fingerprint, n_rows))
        self.rebuilt.append(table.name)

    def record(self, table: Table, state: TableState) -> None:
        self._tables[table.name] = table
        self.states[table.name] = state

    def is_current(self, name: str, table_fingerprint: str) -> bool:
        return name in self.previous and self.previous[name].fingerprint == table_fingerprint

    def run(self, models: Sequence[Model]) -> None:
        """Bring `models`, given in build order, up to date. Record their raw inputs first."""
        prints = {name: state.fingerprint for name, state in self.states.items()}
        for model in models:
            prints[model.name] = self._fingerprint(model, prints)
        stale = [model for model in models if not self.is_current(model.name, prints[model.name])]
        for model in models:
            if model in stale:
                self.drop(model.name)
            else:
                self.record(model.table, self.previous[model.name])
        # Frees the dropped tables' blocks for reuse, so that the file does not grow.
        self.connection.execute("checkpoint")
        for position, model in enumerate(stale):
            log.debug(model.name, extra={"progress": (position, len(stale))})
            self._build(model, prints[model.name])

    def _fingerprint(self, model: Model, prints: Mapping[str, str]) -> str:
        return fingerprint(
            code_fingerprint([*model.files, Path(__file__)]),
            model.table.audits,
            [prints[name] for name in sorted(model.reads)],
            [self.settings[setting] for setting in (*model.settings, SYNTHETIC)],
        )

    def _build(self, model: Model, table_fingerprint: str) -> None:
        started = time.perf_counter()
        lacking = {name: lack for name in model.reads if (lack := self.states[name].needs)}
        needs = {line for name in model.inputs for line in lacking.get(name, "").splitlines()}
        if not needs:
            for name in lacking:
                self.create(self._tables[name])
            try:
                self._fill(model, frozenset(lacking))
                self.accept(model.table, table_fingerprint)
            except NotBuilt as reason:
                needs = {str(reason)}
                self.drop(model.name)
            for name in lacking:
                self.drop(name)
        if needs:
            lines = "\n".join(sorted(needs))
            self.record(model.table, TableState(model.name, table_fingerprint, needs=lines))
        else:
            seconds = time.perf_counter() - started
            log.info(
                f"built {model.name}: {self.states[model.name].n_rows:,} rows, {seconds:.2f} s"
            )

    def _fill(self, model: Model, missing: frozenset[str]) -> None:
        for setting in model.settings:
            self.connection.execute(f'set variable "{setting.name}" = ?', [self.settings[setting]])
        rows = model.rows(Context(self.connection, model, self.settings, missing, self._shared))
        self.create(model.table)
        self.insert(model.table, rows, sort=model.sort)


def _gathered(frames: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Fewer and larger frames: DuckDB writes whole row groups in parallel, and small ones twice."""
    import polars as pl

    waiting: list[pl.DataFrame] = []
    for frame in frames:
        waiting.append(frame)
        if (n_rows := sum(map(len, waiting))) >= 4 * _ROW_GROUP:
            rows = pl.concat(waiting, how="vertical_relaxed")
            whole_groups = n_rows - n_rows % _ROW_GROUP
            yield rows[:whole_groups]
            waiting = [rows[whole_groups:]]
    if waiting:
        yield pl.concat(waiting, how="vertical_relaxed")
