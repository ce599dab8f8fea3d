"""Equations 9 to 11 for every year, under both markup assumptions."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from analytics.leontief import ExplosiveSystemError
from analytics.models.reading.accounts import INPUTS, Accounts
from analytics.sensitivity import Sensitivity, price_system, sensitivity
from transforms.columns import MARKUPS
from transforms.errors import PassthroughError
from transforms.model import Context, model
from transforms.settings.economy import RETAIL_COST


@model(
    "marts.sensitivity",
    grain="""One row per year, markup, commodity and detail PCE category: the change in the
        category's price per unit change in the commodity's import price. Zeros have no row.""",
    key=["year", "markup", "commodity_code", "category_line"],
    columns=[
        "year",
        "markup",
        "commodity_code",
        "commodity_name",
        "category_line",
        "category_name",
        "direct",
        "indirect",
        "total",
    ],
    inputs=INPUTS,
    settings=[RETAIL_COST],
    sort=False,
)
def sensitivities(context: Context) -> Iterator[pl.DataFrame]:
    accounts = Accounts.read(context.frame)
    for year in accounts.years:
        economy = accounts.economy(year)
        for markup in MARKUPS:
            try:
                result = sensitivity(price_system(economy, markup, context.setting(RETAIL_COST)))
            except ExplosiveSystemError as error:
                raise PassthroughError(
                    f"The tables for {year} cannot be solved under {markup} markups. {error} "
                    "Check BEA's Use, Make and Import tables for that year."
                ) from error
            yield _rows(accounts, result).with_columns(year=year, markup=pl.lit(markup))


def _rows(accounts: Accounts, result: Sensitivity) -> pl.DataFrame:
    cells = np.nonzero((result.direct != 0) | (result.indirect != 0))
    return pl.DataFrame(
        [
            *accounts.commodities.select("commodity_code", "commodity_name")[cells[0]],
            *accounts.categories.select("category_line", "category_name")[cells[1]],
            pl.Series("direct", result.direct[cells]),
            pl.Series("indirect", result.indirect[cells]),
            pl.Series("total", result.total[cells]),
        ]
    )
