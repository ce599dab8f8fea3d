"""What every reader of monthly series shares: the raw tables, and the checks on the way in."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import polars as pl

from transforms import series_codes
from transforms.errors import InputError
from transforms.table import Table
from warehouse.inputs import table as inputs
from warehouse.inputs.source import Source
from warehouse.readers import Reading, year_span


def _raw_table(name: str, what: str, needs: str) -> Table:
    return Table(
        name,
        f"One row per file, series and month of {what}. A missing value has no row.",
        [
            "source_file",
            "series_id text: The publisher's code for the series.",
            "month",
            "value double: The level, on the file's own base.",
        ],
        key=["source_file", "series_id", "month"],
        needs=needs,
    )


IMPORT_PRICE = _raw_table(
    "raw.import_price",
    "BLS's import price indexes",
    "BLS's import prices (ei.data.03.NAICSImport and ei.data.01.BEAImport)",
)
CONSUMER_PRICE = _raw_table(
    "raw.consumer_price", "BEA's PCE price indexes", "BEA's monthly PCE prices (NipaDataM.txt)"
)
HOURLY_EARNINGS = _raw_table(
    "raw.hourly_earnings",
    "BLS's seasonally adjusted average hourly earnings",
    "BLS's hourly earnings (ce.data.0.AllCESSeries)",
)
PRODUCER_PRICE = _raw_table(
    "raw.producer_price",
    "BLS's producer price indexes by industry",
    "BLS's producer prices by industry (download.producer_prices, or files of PCU series)",
)
_TABLES = {
    PRODUCER_PRICE: f"^({series_codes.PRODUCER_PRICES})$",
    IMPORT_PRICE: f"^({series_codes.IMPORT_PRICES})$",
    CONSUMER_PRICE: f"^({series_codes.CONSUMER_PRICES})$",
    HOURLY_EARNINGS: f"^({series_codes.HOURLY_EARNINGS})$",
}
USED = "|".join(_TABLES.values())
# BLS's dash, FRED's dot and #N/A, BEA's dots and dashes: each says that there is no value.
MISSING = dict.fromkeys(["", "-", ".", "#N/A", "...", "....", ".....", "---", "(NA)"])
# Indexes are near 100 in their base period and earnings pass $12; inflation has stayed below 12%.
_LEAST_PEAK = 12
_MAY_BE_LOW = "^(PCU|DTVSRG)"  # computers' and televisions' are down to single digits
_GET_LEVELS = "Download the series as an index or in dollars, with no transformation."


def is_used(series_id: str) -> bool:
    return re.search(USED, series_id) is not None


def used_rows(table: inputs.Table) -> inputs.Table:
    """The rows whose `series` the model uses. A garbled code must not pass for another series."""
    codes = table.text("series").str.to_uppercase()
    is_kept = codes.str.contains(USED)
    holds_code = codes.str.contains(re.sub("[$^]", "", USED))
    garbled = holds_code & ~is_kept & ~codes.str.contains("^[A-Z0-9]+$")
    table.refuse_where(
        garbled, "series", "is not a series code.", "Leave the code alone in its cell."
    )
    return table.with_cells("series", codes).filter(is_kept)


def level_column(table: inputs.Table, column: str) -> pl.Series:
    values = table.numbers(column, marks=MISSING)
    cause = "is not a price level; the file may hold changes."
    table.refuse_where(values <= 0, column, cause, _GET_LEVELS)
    return values


def levels(
    table: inputs.Table, series_id: pl.Series | str, months: pl.Series, column: str = "value"
) -> pl.DataFrame:
    """month, value and series_id, from a column that must hold levels."""
    rows = pl.DataFrame({"month": months, "value": level_column(table, column)})
    return rows.with_columns(series_id=pl.lit(series_id))


def series_reading(
    source: Source, kind: str, frames: Iterable[pl.DataFrame], note: str | None
) -> Reading | None:
    """The reading of the rows that `levels` gave, or None if they hold no value."""
    filled = [frame for frame in frames if frame.height]
    rows = pl.concat(filled).drop_nulls("value").unique() if filled else pl.DataFrame()
    if rows.is_empty():
        return None
    rows = rows.sort("series_id", "month")
    _refuse_two_values(source, rows)
    _refuse_changes(source, rows)
    tables = {
        table: rows.filter(pl.col("series_id").str.contains(pattern))
        for table, pattern in _TABLES.items()
    }
    filled_tables = {table: held for table, held in tables.items() if held.height}
    return Reading(kind, filled_tables, year_span(rows["month"].dt.year()), note=note)


def _refuse_two_values(source: Source, rows: pl.DataFrame) -> None:
    twice = rows.filter(pl.struct("series_id", "month").is_duplicated())
    if twice.height:
        raise InputError(
            source.name,
            f"it has two values, {twice['value'][0]:g} and {twice['value'][1]:g}.",
            "Keep one release of the series in a file, with one value a month.",
            place=f"series {twice['series_id'][0]}, {twice['month'][0]:%Y-%m}",
        )


def _refuse_changes(source: Source, rows: pl.DataFrame) -> None:
    low = rows.filter(
        pl.col("value").max().over("series_id") < _LEAST_PEAK,
        ~pl.col("series_id").str.contains(_MAY_BE_LOW),
    )
    if low.height:
        raise InputError(
            source.name,
            f"no value reaches {_LEAST_PEAK}, so these look like percent changes, not levels.",
            _GET_LEVELS,
            place=f"series {low['series_id'][0]}",
        )


def table_of_records(
    source: Source, records: Sequence[Mapping[str, Any]], fields: Mapping[str, str]
) -> inputs.Table:
    """An API's records as a table whose row numbers count the records."""
    cells = pl.DataFrame(
        pl.Series(name, [str(record[field]).strip() or None for record in records], pl.String)
        for name, field in fields.items()
    )
    positions = {name: position for position, name in enumerate(fields)}
    header = inputs.Header(source, "", -1, list(fields.values()), positions)
    return inputs.Table.in_memory(header, cells)
