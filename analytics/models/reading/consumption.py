"""Pulls the PCE columns of the Use and Import tables, and applies the `interpolation` setting."""

import numpy as np
import polars as pl

from analytics.import_shares import interpolated_ratio, reshare_by_odds
from analytics.leontief import Array
from analytics.models.reading.accounts import Accounts

PCE_COLUMN = "F01000"
BENCHMARK_CONSUMPTION = f"""
    select
        year,
        row_code as commodity_code,
        if(measure = 'use', value_musd, 0) as total_musd,
        if(measure = 'import', value_musd, 0) as imported_musd
    from staging.bea_cell
    where level = 'detail' and column_code = '{PCE_COLUMN}' and row_code[1] != 'V'
"""


def consumption(accounts: Accounts, rows: pl.DataFrame, year: int) -> tuple[Array, Array]:
    """C* and C in `year`, from rows of year, commodity_code, imported_musd and total_musd."""
    rows = rows.filter(year=year)
    return (
        accounts.array(rows, "imported_musd", "commodity_code"),
        accounts.array(rows, "total_musd", "commodity_code"),
    )


def imports_by_odds(
    accounts: Accounts, rows: pl.DataFrame, year: int, benchmark_rows: pl.DataFrame
) -> Array:
    """C* in `year`, with imported goods shared out anew from the benchmarks' import shares."""
    benchmarks = sorted(set(benchmark_rows["year"]))
    known = np.array([consumption(accounts, benchmark_rows, each) for each in benchmarks])
    prior = interpolated_ratio(year, benchmarks, known[:, 0], known[:, 1])
    commodities = accounts.commodities
    blocks = np.where(commodities["is_goods"], commodities["summary_code"], "")
    return reshare_by_odds(*consumption(accounts, rows, year), prior, blocks)
