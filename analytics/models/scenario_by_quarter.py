"""When each scenario reaches consumer prices."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from analytics.models.reading.lags import INPUTS, Shock, scenario_quarters
from transforms.model import Context, model
from transforms.settings.economy import RETAIL_COST


@model(
    "marts.scenario_by_quarter",
    grain="""One row per scenario, markup, scope and quarter since the whole scenario took effect:
        the part of its effect that arrives then. The quarters sum to marts.scenario_summary. The
        timing rests on assumed lags; see core.lag_weight.""",
    key=["scenario", "markup", "scope", "quarter"],
    columns=[
        "scenario",
        "markup",
        "scope",
        "io_year",
        "trade_year null",
        "quarter integer: 1 is the quarter at whose start border prices change.",
        "direct_pp",
        "indirect_pp",
        "total_pp",
        "cumulative_pp double: The sum of total_pp up to this quarter: the price level's path.",
        "long_run_pp double: Its limit, which is the static result.",
        "lag_basis text: assumed, or mostly assumed if some producers' lags are estimated.",
        "is_partial boolean: Whether the year's trade file covers only part of imports.",
    ],
    inputs=[*INPUTS, "core.scenario_shock", "marts.scenario_summary"],
    settings=[RETAIL_COST],
)
def scenario_by_quarter(context: Context) -> Iterator[pl.DataFrame]:
    changes: dict[str, dict[str, float]] = defaultdict(dict)
    elasticities: dict[str, float] = defaultdict(float)
    for scenario, elasticity, code, change in context.frame(
        "select scenario, markup_elasticity, commodity_code, price_change from core.scenario_shock"
    ).iter_rows():
        changes[scenario][code], elasticities[scenario] = change, elasticity
    scenarios = context.frame(
        "select distinct scenario, io_year, trade_year, is_partial from marts.scenario_summary"
    )
    shocks = [
        Shock(name, io_year, trade_year, is_partial, elasticities[name], changes[name])
        for name, io_year, trade_year, is_partial in scenarios.iter_rows()
    ]
    return scenario_quarters(context.frame, shocks, context.setting(RETAIL_COST))
