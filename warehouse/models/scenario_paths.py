"""The marts that say when each stored scenario reaches consumer prices."""

from collections.abc import Iterator

import polars as pl

from transforms.model import Context
from warehouse.models.stored_scenarios import (
    IS_PARTIAL,
    YEARS,
    evaluations,
    scenario_frame,
    scenario_model,
)
from warehouse.scenarios.results.by_month import monthly_shocks, months
from warehouse.scenarios.results.by_quarter import quarters

_WITH_LAGS = ("core.scenario", "core.lag_weight")


@scenario_model(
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
    after=_WITH_LAGS,
)
def scenario_by_quarter(context: Context) -> Iterator[pl.DataFrame]:
    for evaluation in evaluations(context):
        for markup, scope, columns in quarters(evaluation):
            yield scenario_frame(evaluation, columns, markup=markup, scope=scope)


@scenario_model(
    "marts.scenario_by_month",
    grain="""One row per dated scenario, markup, scope and month, from its first change to two years
        past its last. Changes after the scenario's own date do not count. The timing rests on the
        lags of core.lag_weight.""",
    key=["scenario", "markup", "scope", "month"],
    columns=[
        "scenario",
        "markup",
        "scope",
        *YEARS,
        "month",
        "average_rate double (fraction): The average change in rates, on the month's last day.",
        "long_run_pp double: The whole effect of those rates on the price level.",
        "cumulative_pp double: The effect of all rates so far that has reached prices by then.",
        "inflation_12m_pp double: Its change over 12 months: the contribution to inflation.",
        IS_PARTIAL,
    ],
    after=_WITH_LAGS,
)
def scenario_by_month(context: Context) -> Iterator[pl.DataFrame]:
    for evaluation in evaluations(context):
        for markup, scope, columns in months(evaluation):
            yield scenario_frame(evaluation, columns, markup=markup, scope=scope)


@scenario_model(
    "marts.scenario_monthly_shock",
    grain="""One row per dated scenario, month, markup, measure and summary PCE category: the change
        in the category's own price from the rates in force at the month's end. Months run from the
        scenario's first change to its last, or to its own date; the last month then holds.""",
    key=["scenario", "month", "markup", "measure", "summary_line"],
    columns=[
        "scenario",
        "month",
        "markup",
        "measure text: Name of the measure or shock.",
        "summary_line",
        "summary_name",
        *YEARS,
        IS_PARTIAL,
        "direct_pct double: Through imported final goods.",
        "indirect_pct double: Through imported inputs.",
        "total_pct double: Direct plus indirect.",
    ],
)
def scenario_monthly_shock(context: Context) -> Iterator[pl.DataFrame]:
    for evaluation in evaluations(context):
        for markup, columns in monthly_shocks(evaluation):
            yield scenario_frame(evaluation, columns, markup=markup)
