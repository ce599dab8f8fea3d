"""Cagan's own experiment: what a rise in world-traded inputs' prices does to factory prices."""

import numpy as np
import polars as pl

from analytics.arrays import to_grid
from analytics.lags.recursion import coverage_adjustment, long_run, multiplier, split_inflation
from analytics.leontief import Array, ratio
from analytics.models.reading.offshoring_bea import MANUFACTURING
from transforms.model import Context, model
from transforms.series_codes import ALL_IMPORTS, ALL_MANUFACTURING

_IN_MANUFACTURING = f"""(
    select detail_code from staging.bea_hierarchy
    where role = 'industry' and sector_code in {MANUFACTURING}
)"""
_COSTS = f"""
    select
        year,
        industry_code,
        coalesce(sum(total_musd) filter (is_world_traded), 0) as world_traded,
        coalesce(sum(total_musd - imported_musd) filter (not is_world_traded), 0) as fed_back,
        sum(total_musd - imported_musd) as domestic
    from core.io_use
    inner join marts.world_traded_commodity using (year, commodity_code)
    where industry_code in {_IN_MANUFACTURING}
    group by all
"""
_SIZES = f"""
    with output as (
        select year, industry_code, sum(value_musd) as output from core.io_make group by all
    ),
    final_demand as (
        select year, commodity_code as industry_code, sum(total_musd - imported_musd) as final
        from core.final_use
        where final_use_code != 'F05000'
        group by all
    )
    select year, industry_code, output, greatest(final, 0) as final
    from output
    left join final_demand using (year, industry_code)
    where industry_code in {_IN_MANUFACTURING}
"""
_COVERED = f"""
    select year, industry_code, commodity_code, total_musd - imported_musd as domestic
    from core.io_use
    inner join marts.world_traded_commodity using (year, commodity_code)
    where not is_world_traded
        and industry_code in {_IN_MANUFACTURING} and commodity_code in {_IN_MANUFACTURING}
"""
# BLS's indexes of all manufacturing and of all imports, as means of whole years.
_PRICE_RISES = f"""
    with months as (
        select 'actual' as series, month, value
        from staging.producer_price where series_id = '{ALL_MANUFACTURING}'
        union all
        select 'world', month, value from core.import_price where series_id = '{ALL_IMPORTS}'
    ),
    years as (
        select series, year(month) as year, avg(value) as value
        from months group by all having count(*) = 12
    )
    select later.series, later.year, 100 * (later.value / earlier.value - 1) as rise
    from years as later
    inner join years as earlier on earlier.series = later.series and earlier.year = later.year - 1
"""


_GRAIN = """One row per year: how world-traded inputs move the prices of manufacturers, weighted by
    final demand, when wages, services and other imports hold still (Cagan 1980)."""
_EFFECTS = [
    "year",
    "cost_share double (fraction): World-traded inputs over output: the first-round effect.",
    """long_run_effect double (fraction): The change in manufacturers' prices per unit change in all
        world-traded prices (equations 5 and 7).""",
    """multiplier double (ratio): Equation 8, from the share of domestic materials in output,
        world-traded or not.""",
]


# Apart from the mart, so that a new month of prices solves nothing again.
@model(
    "staging.world_price_effect",
    grain=_GRAIN,
    key=["year"],
    columns=_EFFECTS,
    inputs=[
        "core.io_use",
        "core.io_make",
        "core.final_use",
        "staging.bea_hierarchy",
        "marts.world_traded_commodity",
    ],
)
def long_run_effects(context: Context) -> pl.DataFrame:
    costs, sizes, covered = map(context.frame, (_COSTS, _SIZES, _COVERED))
    years, codes = sorted(set(sizes["year"])), sorted(set(sizes["industry_code"]))

    def grid(rows: pl.DataFrame, name: str) -> Array:
        return to_grid(rows, name, 0, year=years, industry_code=codes)

    output, final = grid(sizes, "output"), grid(sizes, "final")
    weights = ratio(final, final.sum(axis=1, keepdims=True))
    world, fed_back, domestic = (
        ratio(grid(costs, name), output) for name in ("world_traded", "fed_back", "domestic")
    )
    purchases = to_grid(
        covered, "domestic", 0, year=years, industry_code=codes, commodity_code=codes
    )
    # Imports above use leave a few cells negative, which H would magnify.
    coefficients = ratio(np.maximum(purchases, 0), output[:, :, None])
    prices = [
        long_run(coverage_adjustment(each, share)[:, None] * each, first_round)
        for each, share, first_round in zip(coefficients, fed_back, world, strict=True)
    ]
    return pl.DataFrame(
        {
            "year": years,
            "cost_share": (weights * world).sum(axis=1),
            "long_run_effect": (weights * prices).sum(axis=1),
            "multiplier": multiplier((weights * domestic).sum(axis=1)),
        }
    )


@model(
    "marts.world_price_effect",
    grain=_GRAIN,
    key=["year"],
    columns=[
        *_EFFECTS,
        "actual_pct double null: The year's rise in BLS's producer prices for all manufacturing.",
        "world_pct double null: That of all import prices, standing in for world-traded prices.",
        "basic_pct double null: The part of actual_pct that is common to all prices.",
        "excess_pct double null: The part due to world prices rising faster than that.",
    ],
    inputs=["staging.world_price_effect"],
    optional_inputs=["staging.producer_price", "core.import_price"],
)
def world_price_effect(context: Context) -> pl.DataFrame:
    effects, rises = map(context.frame, ("select * from staging.world_price_effect", _PRICE_RISES))
    actual, world = to_grid(
        rises, "rise", np.nan, series=["actual", "world"], year=effects["year"].to_list()
    )
    basic, excess = split_inflation(actual, world, effects["long_run_effect"].to_numpy())
    return effects.with_columns(
        actual_pct=actual, world_pct=world, basic_pct=basic, excess_pct=excess
    ).fill_nan(None)
