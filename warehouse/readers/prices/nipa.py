"""BEA's monthly PCE price indexes: NipaDataM.txt, Section 2 workbooks and API answers."""

import re

import polars as pl

from transforms.errors import InputError
from transforms.series_codes import SUMMARY_PRICES
from warehouse.inputs.json_rows import damaged_json, parse_json
from warehouse.inputs.numbers import to_numbers
from warehouse.inputs.source import Source
from warehouse.inputs.table import Header, Table, find_header, find_headers
from warehouse.readers import Reading, reader
from warehouse.readers.prices import series

_COLUMNS = {
    "series": ["series code"],
    "period": ["period", "time period"],
    "value": ["value", "data value"],
}
_API_FIELDS = {"series": "SeriesCode", "period": "TimePeriod", "value": "DataValue"}
_PRICE_TABLE = re.compile(r"Table 2\.\d+\.4U?\. Price Indexes for Personal Consumption")
_MONTH = re.compile(r"(19|20)\d\dM(0[1-9]|1[0-2])")
_NOTE = "Kept only the monthly price indexes of headline PCE, core PCE and the categories."
_GET_INSTEAD = "Get NipaDataM.txt from BEA, which holds the monthly price indexes of table 2.4.4U."
_NO_CATEGORIES = f"Kept monthly headline and core prices; it has none by category. {_GET_INSTEAD}"


@reader(rank=55)
def read_nipa_flat_file(source: Source) -> Reading | None:
    header = find_header(source, _COLUMNS)
    if header is None:
        return None
    frames = (_monthly_levels(table) for table in header.batches())
    return series.series_reading(source, "nipa_prices", frames, _NOTE) or Reading(
        "nipa_unused", note=f"Not used: it holds no monthly PCE price index. {_GET_INSTEAD}"
    )


@reader(rank=55)
def read_nipa_answer(source: Source) -> Reading | None:
    if source.format != "json" or not re.match(r'\s*\{\s*"BEAAPI"', source.head_text):
        return None
    answer = parse_json(source.name, source.text())["BEAAPI"]
    try:
        results = answer.get("Results", answer)
        results = results[0] if isinstance(results, list) else results
        records = [each for each in results.get("Data", []) if "SeriesCode" in each]
        table = series.table_of_records(source, records, _API_FIELDS)
        notes = [each["NoteText"].partition(" [")[0] for each in results.get("Notes", [])]
        failure = results.get("Error", {}).get("APIErrorDescription")
    except (LookupError, TypeError, AttributeError) as error:
        raise damaged_json(source.name, f"it is not laid out as BEA's are: {error}") from error
    if reading := series.series_reading(source, "nipa_prices", [_monthly_levels(table)], _NOTE):
        return reading
    content = str(failure or (notes[0] if notes else "no NIPA table"))[:200]
    raise InputError(
        source.name,
        f"this answer of BEA's API ({content}) holds no monthly PCE price index.",
        f"{_GET_INSTEAD} From the API, ask NIUnderlyingDetail for table U20404 at frequency M; "
        "input-output tables are read from BEA's workbooks.",
    )


@reader(rank=55)
def read_nipa_workbook(source: Source) -> Reading | None:
    """Sheets with a row for each series and a column for each period."""
    headers = [
        header
        for header in find_headers(source, {"line": ["line"]})
        if _PRICE_TABLE.search(header.title)
    ]
    if not headers:
        return None
    frames = [_sheet_levels(header) for header in headers]
    has_categories = any("2.4.4U" in header.title for header in headers)
    note = _NOTE if has_categories else _NO_CATEGORIES
    if reading := series.series_reading(source, "nipa_prices", frames, note):
        return reading
    raise InputError(
        source.name,
        "this table of PCE prices is not monthly, or lacks BEA's series codes, as exports from "
        "the interactive tables do.",
        _GET_INSTEAD,
    )


def _monthly_levels(table: Table) -> pl.DataFrame:
    table = series.used_rows(table)
    table = table.filter(~table.text("period").str.contains(r"^\d{4}(Q[1-4])?$"))
    # A narrow category may be younger than the file, and stand at zero until it begins.
    is_zero = table.cells["value"].str.contains(r"^0(\.0*)?$").fill_null(False)
    table = table.filter(~is_zero | table.cells["series"].str.contains(SUMMARY_PRICES))
    return series.levels(table, table.cells["series"], table.months("period"))


def _sheet_levels(header: Header) -> pl.DataFrame:
    months = {
        cell: f"c{place}" for place, cell in enumerate(header.cells) if _MONTH.fullmatch(cell)
    }
    if not months:
        return pl.DataFrame()
    grid = header.source.grid(header.sheet)
    labels = [name for name in grid.columns if name not in months.values()]
    code = pl.coalesce(
        pl.when(pl.col(name).str.contains(series.USED)).then(name) for name in labels
    )
    used = grid.with_row_index("row").with_columns(series_id=code).drop_nulls("series_id")
    values = to_numbers(
        used.select(**months),
        header.source,
        marks=series.MISSING,
        rows=used["row"].to_list(),
        sheet=header.sheet,
    )
    return (
        values.with_columns(used["series_id"])
        .unpivot(index="series_id", variable_name="month")
        .select(pl.col("month").str.to_date("%YM%m"), "value", "series_id")
    )
