"""A panel from BEA's detail benchmarks, driven by its annual summary tables.

The interpolated `core` tables draw on every benchmark, so they supply no driver: they would carry
a held-out benchmark into its own prediction. They serve only as the denominator of the shares.
"""

from collections.abc import Callable

import numpy as np
import polars as pl

from analytics.arrays import to_grid
from analytics.leontief import Array
from analytics.offshoring.benchmarks import Trade, import_penetration, proportional_imports
from analytics.offshoring.panel import Panel, cells_in_use

INPUTS = ("staging.bea_cell", "staging.bea_hierarchy")
MANUFACTURING = ("31ND", "33DG")
_MEASURES = {"published": ["import"], "proportional": ["use", "make"]}
_EXPORTS, _IMPORTS = "F040", "F050"


def bea_panel(query: Callable[[str], pl.DataFrame], benchmarks: str, inputs: str) -> Panel:
    """`benchmarks` and `inputs` are the settings of those names. BEA's blank cells are zeros."""
    detail, years_in_detail = _cells(query, "detail", _MEASURES[benchmarks])
    summary, years = _cells(query, "summary", ["use", "make"])
    codes = query("select * from staging.bea_hierarchy order by detail_code")
    commodities, industries = (codes.filter(role=role) for role in ("commodity", "industry"))
    if inputs == "manufactures":
        commodities = commodities.filter(pl.col("sector_code").is_in(MANUFACTURING))
    commodity_codes, industry_codes = (
        each["detail_code"].to_list() for each in (commodities, industries)
    )
    benchmark_years = [year for year in years_in_detail if year in years]

    tables = to_grid(
        detail.filter(measure=_MEASURES[benchmarks][0]),
        "value_musd",
        0,
        year=benchmark_years,
        row_code=commodity_codes,
        column_code=industry_codes,
    )
    if benchmarks == "proportional":
        shares = import_penetration(_trade(detail, benchmark_years, commodity_codes))
        tables = np.array([*map(proportional_imports, tables, shares)])

    groups, group_of = np.unique(commodities["summary_code"].to_list(), return_inverse=True)
    buyers, buyer_of = np.unique(industries["summary_code"].to_list(), return_inverse=True)
    trade = _trade(summary, years, groups.tolist())
    bought = summary.filter(pl.col("row_code").is_in(groups.tolist()), measure="use")
    materials = _sums(bought, "column_code", years, buyers.tolist())
    return Panel(
        years,
        benchmark_years,
        commodity_codes,
        industry_codes,
        *cells_in_use(tables),
        imports=trade.imports[:, group_of],
        penetration=import_penetration(trade)[:, group_of],
        materials=materials[:, buyer_of],
    )


def _cells(
    query: Callable[[str], pl.DataFrame], level: str, measures: list[str]
) -> tuple[pl.DataFrame, list[int]]:
    """The cells of those tables, and the years that have them all."""
    cells = query(
        f"""select level, measure, year, row_code, column_code, value_musd
        from staging.bea_cell where level = '{level}' and measure in {measures}"""
    )
    counts = cells.group_by("year").agg(n_tables=pl.col("measure").n_unique())
    return cells, sorted(counts.filter(n_tables=len(measures))["year"])


def _trade(cells: pl.DataFrame, years: list[int], codes: list[str]) -> Trade:
    """BEA's imports are negative. A positive entry offsets duty or freight, and counts as 0."""
    exports, imports = (
        _sums(
            cells.filter(pl.col("column_code").str.starts_with(column), measure="use"),
            "row_code",
            years,
            codes,
        )
        for column in (_EXPORTS, _IMPORTS)
    )
    shipments = _sums(cells.filter(measure="make"), "column_code", years, codes)
    return Trade(np.maximum(-imports, 0), exports, shipments)


def _sums(cells: pl.DataFrame, axis: str, years: list[int], codes: list[str]) -> Array:
    sums = cells.group_by("year", code=axis).agg(pl.col("value_musd").sum())
    return to_grid(sums, "value_musd", 0, year=years, code=codes)
