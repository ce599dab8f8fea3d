"""What the dashboard shows. Each chart comes with the same numbers as a query on the marts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

N_LARGEST = 12
LABELS = {
    "description": "Scenario",
    "trade_year": "Year of trade",
    "is_partial": "Trade data are partial",
    "synthetic": "Data are synthetic",
    "country_name": "Partner",
    "summary_name": "Category",
    "hts_heading": "HTS heading",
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
    """

    title: str
    table: str
    by: Sequence[str]
    metrics: Sequence[Metric]
    look: dict[str, Any]
    expected: str


@dataclass(frozen=True)
class Row:
    charts: Sequence[Chart]
    height: int  # in Superset's units of 8 pixels
    heading: str = ""


def _effects(scope: str) -> list[Metric]:
    return [
        Metric(f"{scope.title()}, constant-{markup}", f"sum({scope}_constant_{markup}_pp)")
        for markup in ("dollar", "percent")
    ]


HEADLINE, CORE = _effects("headline"), _effects("core")
SIZE = Metric("Size of the effect", "abs(sum(headline_constant_dollar_pp))")
IMPORTS = Metric("Imports, $ billion", "sum(value_usd) / 1e9", ",.1f")

_TABLE = {"viz_type": "table", "query_mode": "aggregate", "show_cell_bars": False}
_LARGEST = {"row_limit": N_LARGEST, "timeseries_limit_metric": SIZE.name, "order_desc": True}
_RANKING = _TABLE | _LARGEST | {"show_cell_bars": True}
_BARS = {
    "viz_type": "echarts_timeseries_bar",
    "y_axis_format": ".2f",
    "xAxisForceCategorical": True,
}
_LARGEST_BARS = (
    _BARS
    | _LARGEST
    | {"orientation": "horizontal", "x_axis_sort": SIZE.name, "x_axis_sort_asc": True}
)


def _both_markups(value: str) -> str:
    """Two columns of an expected query."""
    return f"""
        sum({value}) filter (markup = 'constant_dollar') as constant_dollar,
        sum({value}) filter (markup = 'constant_percent') as constant_percent
    """


def _number(title: str, metric: Metric, unit: str, expected: str) -> Chart:
    look = {
        "viz_type": "big_number_total",
        "subtitle": unit,
        "y_axis_format": metric.number_format,
    }
    return Chart(title, "scenario", [], [metric], look, expected)


def _whole_effect(scope: str, markup: str, metric: Metric) -> Chart:
    return _number(
        f"{scope.title()} prices, constant-{markup} markups",
        metric,
        "percentage points",
        f"""
        select total_pp from marts.scenario_summary
        where scenario = $scenario and scope = '{scope}' and markup = 'constant_{markup}'
        """,
    )


def _largest_parts(title: str, table: str, by: str, look: dict[str, Any]) -> Chart:
    expected = f"""
        select {by}, {_both_markups("total_pp")} from marts.{table}
        where scenario = $scenario and scope = 'headline'
        group by all order by abs(constant_dollar) desc limit {N_LARGEST}
    """
    return Chart(title, table, [by], HEADLINE, look, expected)


def _most_exposed(title: str, by: str, in_marts: str) -> Chart:
    expected = f"""
        select {in_marts}, sum(value_usd) / 2e9, {_both_markups("0.1 * total_pp")}
        from marts.tariff_exposure
        where scope = 'headline'
            and trade_year = (select trade_year from core.trade_coverage where is_default)
        group by all order by abs(constant_dollar) desc limit {N_LARGEST}
    """
    return Chart(title, "tariff_exposure", [by], [IMPORTS, *HEADLINE], _RANKING, expected)


ROWS = [
    Row(
        [
            _whole_effect(scope, markup, metric)
            for scope, metrics in (("headline", HEADLINE), ("core", CORE))
            for markup, metric in zip(("dollar", "percent"), metrics, strict=True)
        ],
        height=22,
        heading="What the scenario adds to consumer prices",
    ),
    Row(
        [
            Chart(
                "What it covers",
                "scenario",
                ["description", "trade_year", "is_partial", "synthetic"],
                [Metric("Imports hit, $ billion", "sum(imports_hit_usd) / 1e9", ",.0f")],
                _TABLE,
                """
                select description, trade_year, is_partial, synthetic, imports_hit_usd / 1e9
                from core.scenario inner join marts.scenario_coverage using (scenario), meta.build
                where scenario = $scenario
                """,
            )
        ],
        height=24,
    ),
    Row(
        [
            _largest_parts(
                "Largest partners, in points", "scenario_by_country", "country_name", _LARGEST_BARS
            ),
            _largest_parts(
                "Largest categories, in points", "scenario_by_category", "summary_name", _RANKING
            ),
        ],
        height=62,
    ),
    Row(
        [
            _most_exposed("Exposure by partner, in points", "country_name", "country_name"),
            _most_exposed("Exposure by product, in points", "hts_heading", "hts_code[:4]"),
        ],
        height=62,
        heading="What 10 points of tariff would add, whatever the scenario",
    ),
]
CHARTS = [chart for row in ROWS for chart in row.charts]
