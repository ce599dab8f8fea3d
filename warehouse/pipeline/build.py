"""One build inside a working copy: load the files, run the models and write the meta tables."""

import json
import logging
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache

import duckdb

from analytics.leontief import one_blas_thread
from transforms.contract import CheckResult
from transforms.errors import PassthroughError
from transforms.graph import find_models
from transforms.model import Model
from transforms.runner import Build, TableState
from transforms.settings import Settings
from transforms.settings.build import MEMORY_LIMIT, SYNTHETIC, THREADS
from transforms.settings.economy import RETAIL_COST
from transforms.table import SCHEMAS, Table
from warehouse.inputs.files import DataFile
from warehouse.pipeline.load import load_files, raw_tables
from warehouse.storage import analysts, meta
from warehouse.storage.changes import changes_between, snapshot
from warehouse.storage.database import FORMAT_VERSION, table_names
from warehouse.version import __version__

log = logging.getLogger("passthrough")


@cache
def all_models() -> list[Model]:
    return find_models(["transforms.models", "analytics.models", "warehouse.models"])


def all_tables() -> list[Table]:
    return [*raw_tables(), *(model.table for model in all_models()), *meta.TABLES]


def build_warehouse(
    connection: duckdb.DuckDBPyConnection,
    files: Sequence[DataFile],
    settings: Settings,
    code_fingerprint: str,
    input_fingerprint: str,
    *,
    full: bool,
) -> list[str]:
    """Update every table that a refresh manages, and no other; returns those rebuilt."""
    _configure(connection, settings)
    is_new = meta.BUILD.name not in table_names(connection)
    states = meta.read_records(connection, meta.TABLE_STATE, TableState)
    sources = meta.read_records(connection, meta.SOURCE_FILE, meta.SourceRecord)
    checks = meta.read_records(connection, meta.CHECK_RESULT, CheckResult)
    before = {} if is_new else snapshot(connection)
    indexes = analysts.indexes(connection)

    ours = {state.table_name for state in states if not state.needs}
    declared = {table.name for table in all_tables()}
    if states:
        analysts.refuse_name_clashes(
            connection, declared, ours | {each.name for each in meta.TABLES}
        )
    analysts.refuse_shadowing_macros(connection, all_models())
    altered = meta.altered_tables(connection)
    if altered:
        log.warning(
            f"These tables were changed by hand and are rebuilt: {', '.join(sorted(altered))}."
        )
    reusable = [state for state in states if state.table_name not in altered]
    build = Build(
        connection, settings, {} if full else {each.table_name: each for each in reusable}
    )
    for name in ours - declared:
        build.drop(name)

    sources = load_files(build, files, sources)
    if not any(source.tables for source in sources):
        raise PassthroughError(
            "No file in the data folder holds data that a reader takes. "
            "Check --data, or run `passthrough refresh` without --offline to download them."
        )
    with one_blas_thread():
        build.run(all_models())
    analysts.restore_indexes(connection, indexes)

    built = {name for name, state in build.states.items() if not state.needs}
    if lost := sorted((ours & declared) - built):
        log.warning(f"These tables lost their inputs and are gone: {', '.join(lost)}.")
    kept_checks = [each for each in checks if each.table_name in built - set(build.rebuilt)]
    meta.write_records(build, meta.CHECK_RESULT, kept_checks + build.checks)
    meta.write_records(build, meta.SOURCE_FILE, sources)
    meta.write_records(build, meta.TABLE_STATE, build.states.values())
    meta.write_records(
        build, meta.BUILD, [(*_describe(build), code_fingerprint, input_fingerprint)]
    )
    changes = changes_between(before, snapshot(connection))
    meta.write_records(build, meta.BUILD_CHANGE, changes)
    return build.rebuilt


def _configure(connection: duckdb.DuckDBPyConnection, settings: Settings) -> None:
    [(path,)] = connection.execute(
        "select path from duckdb_databases() where database_name = current_database()"
    ).fetchall()
    connection.execute("set temp_directory = ?", [f"{path}.tmp"])
    connection.execute("set memory_limit = ?", [settings[MEMORY_LIMIT]])
    # Our text repeats, so dictionaries win anyway; merely trying FSST takes a third of the writing.
    # ALP-RD takes a fifth of it, to shrink results by a tenth.
    connection.execute("set disabled_compression_methods = 'fsst,alprd'")
    if settings[THREADS]:
        connection.execute("set threads = ?", [settings[THREADS]])
    for schema in SCHEMAS:
        connection.execute(f"create schema if not exists {schema}")


def _describe(build: Build) -> tuple[object, ...]:
    redefinition = None
    if not build.states["staging.bea_sheet"].needs:
        query = "select max(redefinition) from staging.bea_sheet"
        [(redefinition,)] = build.connection.execute(query).fetchall()
    return (
        FORMAT_VERSION,
        __version__,
        datetime.now(UTC).replace(tzinfo=None, microsecond=0),
        build.settings[SYNTHETIC],
        redefinition,
        build.settings[RETAIL_COST],
        json.dumps(build.settings.recorded(), sort_keys=True),
    )
