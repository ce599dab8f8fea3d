"""Keeps scenarios in the warehouse, where no refresh removes them, and updates the marts.

What is kept is what the user wrote: the scenario's keys and the bytes of the files beside it. Both
are in public formats, so every later release can read them.
"""

import json
from collections.abc import Mapping
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import duckdb

from analytics.leontief import one_blas_thread
from transforms.contract import CheckResult
from transforms.errors import InputError, PassthroughError, did_you_mean
from transforms.runner import Build, TableState
from transforms.settings import Settings
from transforms.table import Table
from warehouse.inputs.archives import read_whole
from warehouse.inputs.limits import MAX_BYTES_IN_MEMORY
from warehouse.pipeline.build import all_models, all_tables
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.reading.documents import SAVED, SAVED_FILES
from warehouse.scenarios.reading.library import Library
from warehouse.scenarios.reading.request import Rates, Wanted, requested
from warehouse.storage import meta
from warehouse.storage.database import connect, table_names
from warehouse.storage.publish import sole_writer, working_copy

TABLES = (
    Table(
        SAVED,
        "One row per scenario kept by `passthrough scenario --save`.",
        [
            "scenario",
            "definition text: The keys of its TOML file, as JSON.",
            "saved_at timestamp: When it was saved, in UTC.",
        ],
        key=["scenario"],
    ),
    Table(
        SAVED_FILES,
        "One row per saved scenario and file that lay beside it.",
        [
            "scenario",
            "file_name text: As the scenario names it.",
            "content text: Its bytes, in base 64.",
        ],
        key=["scenario", "file_name"],
    ),
)


def save(db: Path, wanted: Wanted | None, rates: Rates, overrides: Mapping[str, Any]) -> str:
    """Keep a scenario, in place of any saved under its name. Returns the name."""
    with _writing(db):
        with Store.open(db) as store:
            library = Library(store)
            document = requested(library, wanted, rates, overrides)
            document.folder.used.clear()
            name = Evaluation(store, library.parse(document)).scenario.name
            if name in library.stored and library.stored[name].origin != "saved":
                cause = f"{name!r} is already the name of {library.stored[name].file}."
                raise InputError(str(db), cause, "Give it another with --name.")
            files = []
            for file in sorted(document.folder.used):
                with document.folder.open(file) as path:
                    assert path is not None
                    with path.open("rb") as stream:
                        files.append((name, file, read_whole(file, stream, MAX_BYTES_IN_MEMORY)))
        definition = json.dumps({**document.content, "name": name}, default=str)
        with working_copy(db) as connection:
            for table in TABLES:
                if table.name not in table_names(connection):
                    connection.execute(table.create_statements())
            _forget(connection, name)
            now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
            connection.execute(f"insert into {SAVED} values (?, ?, ?)", [name, definition, now])
            for row in files:
                connection.execute(f"insert into {SAVED_FILES} values (?, ?, base64(?))", row)
            _update_marts(connection, db)
    return name


def remove(db: Path, name: str) -> None:
    with _writing(db):
        with connect(db) as connection:
            is_any = SAVED in table_names(connection)
            saved = connection.execute(f"select scenario from {SAVED}").fetchall() if is_any else []
        if (name,) not in saved:
            raise InputError(
                str(db),
                f"no saved scenario is named {name!r}."
                + did_you_mean(name, [each for (each,) in saved]),
                "Presets stay, and one from the data folder goes when its file does.",
            )
        with working_copy(db) as connection:
            _forget(connection, name)
            _update_marts(connection, db)


def _writing(db: Path) -> AbstractContextManager[None]:
    connect(db).close()  # a mistyped --db is refused before a lock file is made beside it
    return sole_writer(db)


def _forget(connection: duckdb.DuckDBPyConnection, name: str) -> None:
    for table in TABLES:
        connection.execute(f"delete from {table.name} where scenario = ?", [name])


def _update_marts(connection: duckdb.DuckDBPyConnection, db: Path) -> None:
    """Rebuild core.scenario and whatever follows from it. Nothing may be lost by that."""
    stale = {"core.scenario"}
    for model in all_models():
        if model.reads & stale:
            stale.add(model.name)
    states = {
        each.table_name: each
        for each in meta.read_records(connection, meta.TABLE_STATE, TableState)
    }
    tables = [table for table in all_tables() if table not in meta.TABLES]
    if any(table.name not in states for table in tables):
        raise PassthroughError(
            f"{db} was built by another release. Run `passthrough refresh` first."
        )
    evaluated = {
        name
        for (name,) in connection.execute(
            "select scenario from core.scenario where needs is null"
        ).fetchall()
    }
    [(settings,)] = connection.execute("select settings from meta.build").fetchall()
    build = Build(connection, Settings(json.loads(settings)))
    for table in tables:
        build.record(table, states[table.name])
    with one_blas_thread():
        build.run([model for model in all_models() if model.name in stale])
    for name, needs in connection.execute(
        "select scenario, needs from core.scenario where needs is not null"
    ).fetchall():
        if name in evaluated:
            raise PassthroughError(f"Nothing was changed, since {name} would then need {needs}.")
    checks = meta.read_records(connection, meta.CHECK_RESULT, CheckResult)
    meta.write_records(
        build,
        meta.CHECK_RESULT,
        [each for each in checks if each.table_name not in stale] + build.checks,
    )
    meta.write_records(build, meta.TABLE_STATE, (states | build.states).values())
