"""The OECD's Trade in Value Added, as the US content of each country's exports by industry."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from transforms.errors import InputError
from warehouse.inputs.countries import iso_codes
from warehouse.inputs.source import Source
from warehouse.inputs.table import Columns, Header, match_columns
from warehouse.rate_tables.files import GET_TIVA
from warehouse.rate_tables.layout import Layout
from warehouse.rate_tables.product_codes import one_prefix_a_row, prefixes_of

_COLUMNS: Columns = {
    "source": ["value_added_source_area"],
    "source_activity": ["value_added_source_activity"],
    "country": ["exporting_area"],
    "activity": ["exporting_activity"],
    "year": ["time_period"],
    "value": ["obs_value"],
}
_TOTAL, _REST_OF_WORLD = "_T", "WXD"
_SECTIONS = {_TOTAL: "", "A": "01T03", "B": "05T09", "C": "10T33"}  # ISIC's sections of goods
_SHARE = "US content"


def find_export(source: Source) -> Header | None:
    """The header of any export from TiVA, whether or not it is the dataset that is needed."""
    for sheet in source.sheet_names:
        rows = source.preview(sheet)
        for row, cells in enumerate(rows):
            # With labels, a heading is `EXPORTING_AREA: Exporting area`, or has a twin in words.
            codes = [cell.partition(":")[0] for cell in cells]
            found = match_columns(codes, _COLUMNS)
            if "value" in found and ("source" in found or "DSD_TIVA" in str(rows[row : row + 2])):
                return Header(source, sheet, row, cells, found)
    return None


def us_content(header: Header) -> tuple[Layout, pl.DataFrame, pl.DataFrame]:
    """US value added over that of the world, in the last year: the layout, keys and shares."""
    if len(header.positions) < len(_COLUMNS):
        cause = "this dataset of the OECD's TiVA does not give the US content of exports."
        raise InputError(header.source.name, cause, f"Get {GET_TIVA}.")
    rows = pl.concat(_observations(header))
    us, world = (rows.filter(source=each).drop("source") for each in ("USA", "W"))
    pairs = us.join(world, ["country", "activity", "year"], suffix="_world", maintain_order="left")
    pairs = pairs.filter(pl.col("value_world") > 0, pl.col("value").is_not_null())
    pairs = pairs.filter(pl.col("year") == pl.col("year").max())
    if pairs.is_empty():
        cause = "it has no exporter with value added from both USA and W, all activities (_T)."
        raise InputError(header.source.name, cause, f"Get {GET_TIVA}.")
    shares = _by_industry(pairs.with_columns(value=pl.col("value") / pl.col("value_world")))
    keys = shares.select(
        "row_number", "country", "code", position=pl.int_range(pl.len()), labels=pl.lit("{}")
    ).with_columns(start_date=pl.lit(None, pl.Date), end_date=pl.lit(None, pl.Date))
    layout = Layout("isic", header.sheet, [_SHARE], [header.heading("country")])
    layout = replace(
        layout,
        codes=[header.heading("activity")],
        candidates=[_SHARE],
        default=_SHARE,
        remarks=[f"OECD TiVA for {pairs['year'][0]}, source USA over source W, without groups"],
    )
    numbers = shares.select("value", is_percent=False, written=pl.lit(None, pl.String))
    return layout, one_prefix_a_row(keys), numbers


def _observations(header: Header) -> Iterator[pl.DataFrame]:
    """Value added from all activities in the US and the world, for exporters that are no groups."""
    exporters = [key.upper() for key in iso_codes() if len(key) == 3 and key != "usa"]
    for table in header.batches():
        for name in ("source", "source_activity", "country", "activity"):
            table = table.with_cells(name, table.text(name).str.replace(":.*", ""))
        cells = table.cells
        table = table.filter(
            cells["source"].is_in(["USA", "W"])
            & (cells["source_activity"] == _TOTAL)
            & cells["country"].is_in([*exporters, _REST_OF_WORLD])
        )
        yield table.cells.select("source", "country", "activity").with_columns(
            row_number=table.rows,
            year=table.years("year"),
            value=table.numbers("value", marks={"": None}),
        )


def _by_industry(shares: pl.DataFrame) -> pl.DataFrame:
    """A country that does not export from an industry has its share in all exports there."""
    codes = {
        activity: prefixes
        for activity in shares["activity"].unique().sort()
        if (prefixes := prefixes_of(_SECTIONS.get(activity, activity), "isic"))
    }
    activities = pl.DataFrame(
        [*codes.items()], {"activity": pl.String, "code": pl.List(pl.String)}, orient="row"
    )
    return (
        shares.select(pl.col("country").unique().sort())
        .join(activities, how="cross", maintain_order="left_right")
        .join(shares, ["country", "activity"], "left", maintain_order="left")
        .join(
            shares.filter(activity=_TOTAL), "country", "left", suffix="_all", maintain_order="left"
        )
        .with_columns(pl.coalesce(name, f"{name}_all") for name in ("value", "row_number"))
        .drop_nulls("value")
    )
