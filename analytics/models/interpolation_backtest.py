"""Leaves a benchmark out, predicts it from earlier ones and the summary tables, and scores it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from analytics.backtest import aggregate, goods_import_shares, weighted_error_pp
from analytics.import_shares import clipped_share
from analytics.leontief import Array
from analytics.models.reading.accounts import INPUTS, Accounts
from analytics.models.reading.consumption import (
    BENCHMARK_CONSUMPTION,
    PCE_COLUMN,
    consumption,
    imports_by_odds,
)
from analytics.sensitivity import Economy
from transforms import detailing
from transforms.model import Context, NotBuilt, model
from transforms.models import detailed_tables


@model(
    "marts.interpolation_backtest",
    grain="""One row per benchmark year left out and method of predicting it: the error in the
        detail categories' goods-import shares, given earlier benchmarks and the year's summary.""",
    key=["held_out_year", "method"],
    columns=[
        "held_out_year integer: The benchmark that is predicted.",
        "method text: shares (the paper's) and import_odds are values of the setting "
        "`interpolation`; last_benchmark reuses the one before; summary_level has no detail.",
        "error_pp double: Mean absolute error, weighted by the categories' spending.",
    ],
    inputs=[*INPUTS, *detailing.INPUTS, "core.final_use"],
)
def interpolation_backtest(context: Context) -> pl.DataFrame:
    accounts = Accounts.read(context.frame)
    benchmark_rows = context.frame(BENCHMARK_CONSUMPTION)
    benchmarks = sorted(set(benchmark_rows["year"]) & set(accounts.years))
    if len(benchmarks) < 2:
        raise NotBuilt("two benchmark years within the years of BEA's summary tables")
    consumed = context.frame("select * from core.final_use where final_use_code = ?", [PCE_COLUMN])
    is_goods = accounts.commodities["is_goods"].to_numpy().astype(float)
    # The published benchmarks, whatever the `interpolation` setting has done to their imports.
    actual = {
        year: replace(
            accounts.economy(year),
            import_share=clipped_share(*consumption(accounts, consumed, year)),
        )
        for year in benchmarks
    }

    rows = []
    for previous, year in pairwise(benchmarks):
        earlier_rows = benchmark_rows.filter(pl.col("year") < year)
        economies = dict(_predictions(accounts, year, earlier_rows))
        economies["last_benchmark"] = actual[previous]
        shares = {name: goods_import_shares(each, is_goods) for name, each in economies.items()}
        shares["summary_level"] = _at_summary_level(
            accounts, actual[year], consumption(accounts, consumed, year)
        )
        truth = goods_import_shares(actual[year], is_goods)
        rows += [
            (year, method, weighted_error_pp(predicted, truth, actual[year].spending))
            for method, predicted in shares.items()
        ]
    return pl.DataFrame(rows, ["held_out_year", "method", "error_pp"], orient="row")


def _predictions(
    accounts: Accounts, year: int, earlier_rows: pl.DataFrame
) -> Iterator[tuple[str, Economy]]:
    """By the refresh's own interpolation, given only earlier benchmarks and the year's summary."""
    known = f"(from staging.bea_cell where if(level = 'detail', year < {year}, year = {year}))"
    bridged = detailed_tables.detailed_bridge(known)
    use, make, added, bridge, final = map(
        accounts.query,
        [
            detailed_tables.IO_USE.interpolated(known),
            detailed_tables.IO_MAKE.interpolated(known),
            detailed_tables.VALUE_ADDED.interpolated(known),
            bridged,
            detailed_tables.detailed_final_use(known, f"({bridged})"),
        ],
    )
    consumed = final.filter(final_use_code=PCE_COLUMN)
    imported, total = consumption(accounts, consumed, year)
    economy = accounts.economy_of(use, make, added, bridge, clipped_share(imported, total))
    yield "shares", economy
    imported = imports_by_odds(accounts, consumed, year, earlier_rows)
    yield "import_odds", replace(economy, import_share=clipped_share(imported, total))


def _at_summary_level(accounts: Accounts, actual: Economy, consumed: tuple[Array, Array]) -> Array:
    """Each detail category gets its summary category's share. Blocks sum back, so this aggregate
    of the held-out year is BEA's summary table and holds nothing of its detail."""
    commodities, industries, categories = (
        np.equal.outer(np.unique(groups), groups.to_numpy()).astype(float)
        for groups in (
            accounts.commodities["summary_code"],
            accounts.industries["summary_code"],
            accounts.categories["summary_line"],
        )
    )
    is_goods = np.minimum(commodities @ accounts.commodities["is_goods"].to_numpy(), 1)
    summary = aggregate(actual, consumed, commodities, industries, categories)
    return goods_import_shares(summary, is_goods) @ categories
