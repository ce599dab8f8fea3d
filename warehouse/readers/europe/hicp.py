"""HICP item weights, the monthly index with and without tax changes, and tables of VAT rates."""

import polars as pl

from analytics.europe.coicop import MAIN_CATEGORIES
from analytics.europe.columns import COUNTRY
from transforms.table import Table as RawTable
from warehouse.inputs.table import Table, fold
from warehouse.readers import Reading, year_span
from warehouse.readers.europe import dataset as eurostat
from warehouse.readers.europe.use_tables import FLAG

HICP = RawTable(
    "raw.hicp",
    "One row per file, country, COICOP code and period of the HICP. Sub-classes are left out.",
    [
        "source_file",
        "measure text: weight, index, constant_tax or vat_rate.",
        COUNTRY,
        "unit text: Base of an index, such as I15 for 2015 = 100; empty if the file gives none.",
        "coicop_code text: A COICOP class or a group of them, or one of the five main categories.",
        "month: The first day of the month; January for a year's weight.",
        "value double null: A weight per mille, an index, or a VAT rate as a fraction.",
        FLAG,
    ],
    needs="HICP item weights (prc_hicp_inw) or indices (prc_hicp_midx, prc_hicp_cind)",
)
ENDED = (
    "The HICP datasets that are read ended in December 2025; their successors (prc_hicp_iw, "
    "prc_hicp_minr) follow another classification."
)
_OF_DATASET = {"prc_hicp_inw": "weight", "prc_hicp_midx": "index", "prc_hicp_cind": "constant_tax"}
_OF_HEADING = {
    "weight": "weight",
    "index": "index",
    "constanttaxindex": "constant_tax",
    "vatpct": "vat_rate",
}


def read_hicp(dataset: eurostat.Dataset) -> Reading:
    named = _OF_DATASET.get(dataset.code) or _OF_HEADING.get(fold(dataset.header.heading("value")))

    def keep(table: Table) -> pl.Series:
        codes = eurostat.codes(table, "coicop")
        if named == "vat_rate":  # a rate on a sub-class must not vanish
            cause = "is not a COICOP class or group."
            table.refuse_where(~_is_wanted(codes), "coicop", cause, "Use codes such as CP0111.")
        return _is_wanted(codes)

    tables = (table for table in dataset.batches(keep) if len(table))
    frames = [_rows(table, named or _unnamed_measure(dataset, table)) for table in tables]
    rows = eurostat.one_row_per_key(dataset, frames, "COICOP classes such as CP0111")
    measure, years = rows["measure"][0], year_span(rows["month"].dt.year())
    note = None if measure == "vat_rate" else ENDED
    return Reading(f"hicp_{measure}", {HICP: rows}, years, note=note)


def _is_wanted(codes: pl.Series) -> pl.Series:
    return codes.str.contains(r"^CP\d{2,4}([-_]\d{3,4})?$") | codes.is_in(MAIN_CATEGORIES)


def _unnamed_measure(dataset: eurostat.Dataset, table: Table) -> str:
    """Weights are annual and have no unit. The two monthly indices look exactly alike."""
    is_annual = table.text("time").str.contains(r"^\d{4}(\.0|-01-01.*)?$").all()
    if is_annual and "unit" not in table:
        return "weight"
    raise dataset.refuse(
        "nothing says whether it holds the HICP, the HICP at constant tax rates, or other data.",
        "Put prc_hicp_midx, prc_hicp_cind or (for weights) prc_hicp_inw in the file's name.",
    )


def _rows(table: Table, measure: str) -> pl.DataFrame:
    units = eurostat.optional(table, "unit", "")
    if measure == "vat_rate":
        values = table.rates("value", bare="percent")
        is_odd = (values < 0) | (values > 1) | values.is_between(0, 0.01, closed="none")
        table.refuse_where(is_odd, "value", "is no VAT rate in percent.", "Write 25% as 25.")
    else:
        values = table.numbers("value", marks=eurostat.MISSING)
        is_odd = values < 0 if measure == "weight" else values <= 0
        remedy = "Give weights or index levels, not changes, and write : for a missing value."
        table.refuse_where(is_odd, "value", f"is too low for an HICP {measure}.", remedy)
    if measure in ("index", "constant_tax") and "unit" in table:
        is_level = units.str.contains(r"^I\d\d$")
        table.refuse_where(~is_level, "unit", "is not the code of an index.", "Get the unit I15.")
    if measure == "weight":
        months = eurostat.years(table).cast(pl.String).str.to_date("%Y")
    else:
        months = table.months("time")
    return pl.DataFrame(
        {
            "measure": measure,
            "country": eurostat.countries(table),
            "unit": units,
            "coicop_code": table.text("coicop").str.replace("-", "_"),
            "month": months,
            "value": values,
            "flag": eurostat.optional(table, "flag"),
        }
    )
