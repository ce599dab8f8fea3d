"""How the headline figures and the inputs differ between two builds."""

import json
from contextlib import suppress

import duckdb

from warehouse.storage import meta
from warehouse.storage.database import table_names

Snapshot = dict[tuple[str, str], str]

_FIGURES = {
    "marts.import_share": """
        select 'Imported share of ' || scope || ' PCE', printf('%.2f%% (%d)', 100 * total, year)
        from marts.import_share
        qualify year = max(year) over ()
    """,
    "marts.tariff_exposure": """
        select
            '10% tariff, ' || replace(markup, '_', '-') || ' markups',
            printf('%.3f pp (%d)', 0.1 * sum(total_pp), trade_year)
        from marts.tariff_exposure
        where scope = 'headline' and trade_year = (
            select trade_year from core.trade_coverage where is_default
        )
        group by trade_year, markup
    """,
}


def snapshot(connection: duckdb.DuckDBPyConnection) -> Snapshot:
    """The figures, files, settings and program of the build in `connection`, by kind and name."""
    values: Snapshot = {}
    for table in _FIGURES.keys() & table_names(connection):
        # An earlier version of the program, or an analyst, may have left other tables than these.
        with suppress(duckdb.CatalogException, duckdb.BinderException):
            for name, value in connection.execute(_FIGURES[table]).fetchall():
                values["figure", name] = value
    files = meta.read_records(connection, meta.SOURCE_FILE, meta.SourceRecord)
    values |= {("file", file.data_file): file.sha256[:12] for file in files}
    [(settings, version, code)] = connection.execute(
        "select settings, package_version, code_fingerprint[:8] from meta.build"
    ).fetchall()
    values |= {("setting", name): json.dumps(value) for name, value in json.loads(settings).items()}
    values["program", "pce-passthrough"] = f"{version} ({code})"
    return values


def changes_between(
    before: Snapshot, after: Snapshot
) -> list[tuple[str, str, str | None, str | None]]:
    """Every figure, and whatever else differs. A first build has figures only."""
    return [
        (*key, before.get(key), after.get(key))
        for key in sorted(before.keys() | after.keys())
        if key[0] == "figure" or (before and before.get(key) != after.get(key))
    ]
