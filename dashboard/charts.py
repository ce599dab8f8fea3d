"""What the dashboard shows. Each chart comes with the same numbers as a query on the marts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

N_LARGEST = 10
_MARKUPS = ("constant_dollar", "constant_percent")
LABELS = {
    "description": "Scenario",
    "warnings": "Warnings",
    "date": "Rates as on",
    "trade_year": "Year of trade",
    "is_partial": "Partial data",
    "synthetic": "Synthetic",
    "country_name": "Partner",
    "summary_name": "Category",
    "hts_heading": "HTS",
    "heading_name": "Product",
}


@dataclass(frozen=True)
class Metric:
    name: str
    expression: str
    number_format: str = ".3f"


@dataclass(frozen=True)
class Chart:
    """`by` are the columns of `bi.<table>` that label a row, and `look` is Superset's form data.

    `expected` gives `by` and then the metrics, without using `bi`. It may use `$scenario`.
    The chart is left out unless its table, and the one that it `also_needs`, were built.
    """

    title: str
    table: str
    by: Sequence[str]
    metrics: Sequence[Metric]
    look: dict[str, Any]
    expected: str
    also_needs: str | None = None


@dataclass(frozen=True)
class Row:
    charts: Sequence[Chart]
    height: int  # in Superset's units of 8 pixels
    heading: str = ""


def _by_markup(name: str, expression: str, number_format: str = ".3f") -> list[Metric]:
    """`{}` in the expression stands for the markup."""
    return [
        Metric(f"{name}, {markup.replace('_', '-')}", expression.format(markup), number_format)
        for markup in _MARKUPS
    ]


def _so_far(column: str, within: str = "") -> str:
    """The level, from monthly changes. Superset's own running sum would draw a gap as no change."""
    running = f"sum(sum({column})) over ({within} order by min(month))"
    return f"case when count({column}) > 0 then {running} end"


HEADLINE = _by_markup("Headline", "sum(headline_{}_pp)")
CORE = _by_markup("Core", "sum(core_{}_pp)")
SIZE = Metric("Size of the effect", "abs(sum(headline_constant_dollar_pp))")
_COST = _by_markup("Cost", "sum(household_cost_{}_usd)", "$,.0f")

_NUMBER = {"viz_type": "big_number_total", "header_font_size": 0.5, "subtitle_font_size": 0.2}
_TABLE = {
    "viz_type": "table",
    "query_mode": "aggregate",
    "show_cell_bars": False,
    "allow_render_html": False,
    "table_timestamp_format": "%Y-%m-%d",
}
_LARGEST = {"row_limit": N_LARGEST, "timeseries_limit_metric": SIZE.name, "order_desc": True}
_RANKING = _TABLE | _LARGEST | {"show_cell_bars": True}
_AXES = {"y_axis_format": ",.2~f", "sort_series_type": "name", "sort_series_ascending": True}
_LINES = _AXES | {"viz_type": "echarts_timeseries_line", "x_axis_time_format": "%b %Y"}
_BARS = _AXES | {"viz_type": "echarts_timeseries_bar", "xAxisForceCategorical": True}
_LARGEST_BARS = (
    _BARS
    | _LARGEST
    | {"orientation": "horizontal", "x_axis_sort": SIZE.name, "x_axis_sort_asc": True}
)


def _both_markups(value: str) -> str:
    """Two columns of an expected query."""
    return ", ".join(f"sum({value}) filter (markup = '{each}') as {each}" for each in _MARKUPS)


def _whole_effect(markup: str) -> list[Chart]:
    headline, core, cost = (pair[_MARKUPS.index(markup)] for pair in (HEADLINE, CORE, _COST))
    words = f"{markup.replace('_', '-')} markups"
    case = f"scenario = $scenario and markup = '{markup}'"
    charts = [
        Chart(
            f"{scope.title()} prices, {words}",
            "scenario",
            [],
            [metric],
            _NUMBER | {"subtitle": "percentage points, in the long run"},
            f"select total_pp from marts.scenario_summary where {case} and scope = '{scope}'",
        )
        for scope, metric in (("headline", headline), ("core", core))
    ]
    per_household = Chart(
        f"Cost of living, {words}",
        "scenario",
        [],
        [cost],
        _NUMBER | {"subtitle": "per household and year"},
        f"select cost_usd from marts.scenario_by_household where {case} and grouping = 'all'",
        also_needs="scenario_by_income",
    )
    return [*charts, per_household]


def _largest_parts(title: str, table: str, by: str, look: dict[str, Any]) -> Chart:
    expected = f"""
        select {by}, {_both_markups("total_pp")} from marts.{table}
        where scenario = $scenario and scope = 'headline'
        group by all order by abs(constant_dollar) desc limit {N_LARGEST}
    """
    return Chart(f"{N_LARGEST} largest {title}, in points", table, [by], HEADLINE, look, expected)


def _by_income(title: str, metrics: list[Metric], column: str) -> Chart:
    expected = f"""
        select group_rank, {_both_markups(column)} from marts.scenario_by_household
        where scenario = $scenario and grouping = (
            select min(grouping) from core.household_group
            where grouping in ('income_decile', 'income_quintile')
        )
        group by all
    """
    look = _BARS | {"x_axis_title": "Income group, lowest first", "x_axis_title_margin": 30}
    return Chart(title, "scenario_by_income", ["group_rank"], metrics, look, expected)


def _most_exposed(title: str, by: list[str], in_marts: str) -> Chart:
    expected = f"""
        select {in_marts}, sum(flow.value_usd) / 2e9, {_both_markups("0.1 * total_pp")}
        from marts.tariff_exposure as flow
        inner join core.trade_coverage using (trade_year)
        left join core.hts_description as heading on heading.hts_code = flow.hts_code[:4]
        where is_default and scope = 'headline'
        group by all order by abs(constant_dollar) desc limit {N_LARGEST}
    """
    metrics = [Metric("Imports, $ billion", "sum(value_usd) / 1e9", ",.1f"), *HEADLINE]
    title = f"{N_LARGEST} {title} with most effect, in points"
    return Chart(title, "tariff_exposure", by, metrics, _RANKING, expected)


_COVERAGE = Chart(
    "What it covers",
    "scenario",
    ["description", "warnings", "date", "trade_year", "synthetic"],
    [Metric("Duty a year, $ billion", "sum(duty_usd) / 1e9", ",.0f")],
    _TABLE,
    """
    select description, warnings, date, trade_year, synthetic, duty_usd / 1e9
    from core.scenario inner join marts.scenario_coverage using (scenario) cross join meta.build
    where scenario = $scenario
    """,
)
_PATH = Chart(
    "Points that have reached prices, if the scenario has dates (the lags are mostly assumed)",
    "scenario_by_month",
    ["month"],
    _by_markup("Headline so far", _so_far("headline_{0}_pp", "partition by min(scenario)")),
    _LINES,
    f"""
    select month, {_both_markups("cumulative_pp")} from marts.scenario_by_month
    where scenario = $scenario and scope = 'headline' group by month
    """,
)
_COLLECTED = Chart(
    "Duty collected, in percent of imports",
    "tariff_tracker",
    ["month"],
    [Metric("Collected rate", "100 * sum(duty_usd) / sum(value_usd)", ".1f")],
    _LINES,
    "select distinct month, 100 * collected_rate from marts.tariff_tracker",
)
_CORE_GOODS = Chart(
    "Prices of core goods, in percent (they move for other reasons too)",
    "tariff_tracker",
    ["month"],
    [
        *_by_markup("Predicted", _so_far("core_goods_{0}_pp")),
        Metric("Prices above trend", _so_far("core_goods_excess_pp")),
    ],
    _LINES,
    f"""
    select month, {_both_markups("arrived_pct")}, max(excess_pct) from marts.tariff_tracker
    where aggregate = 'core_goods' group by month
    """,
)

ROWS = [
    Row(
        _whole_effect("constant_dollar"),
        height=24,
        heading="What the scenario adds to consumer prices",
    ),
    Row(_whole_effect("constant_percent"), height=24),
    Row([_COVERAGE], height=34),
    Row(
        [
            _largest_parts("partners", "scenario_by_country", "country_name", _LARGEST_BARS),
            _largest_parts("categories", "scenario_by_category", "summary_name", _RANKING),
        ],
        height=62,
    ),
    Row(
        [
            _by_income(
                "Dollars per household and year",
                _by_markup("Dollars", "sum(group_cost_{}_usd) / sum(households)", "$,.0f"),
                "cost_usd",
            ),
            _by_income(
                "Percent of income (overstated for the lowest groups)",
                _by_markup("Percent", "100 * sum(group_cost_{}_usd) / sum(group_income_usd)"),
                "income_pct",
            ),
        ],
        height=46,
    ),
    Row([_PATH], height=46),
    Row(
        [_COLLECTED],
        height=36,
        heading="What has been collected, and what prices did, whatever the scenario",
    ),
    Row([_CORE_GOODS], height=46),
    Row(
        [
            _most_exposed(
                "partners",
                ["country_name", "trade_year", "is_partial"],
                "country_name, flow.trade_year, flow.is_partial",
            )
        ],
        height=52,
        heading="What 10 points of tariff would add, whatever the scenario",
    ),
    Row(
        [
            _most_exposed(
                "products",
                ["hts_heading", "heading_name"],
                "flow.hts_code[:4], coalesce(description, flow.hts_code[:4])",
            )
        ],
        height=58,
    ),
]
CHARTS = [chart for row in ROWS for chart in row.charts]
