"""A dated scenario, month by month: the rows of `marts.scenario_monthly_shock`."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from analytics.leontief import Array, ratio
from transforms.columns import MARKUPS
from warehouse.inputs.limits import past_limit
from warehouse.rate_tables.tables import FOREVER
from warehouse.scenarios.definition import as_date, day_number
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.breakdowns import Columns

MAX_MEASURE_MONTHS = 30_000


def monthly_shocks(evaluation: Evaluation) -> Iterator[tuple[date, str, str, Columns]]:
    """Month, markup, measure, and each summary category's price change at the month's end."""
    scenario = evaluation.scenario
    horizon = FOREVER if scenario.day is None else scenario.day
    changes = [day for day in scenario.changes() if day <= horizon]
    if not changes:
        return
    effects = evaluation.effects
    lines, firsts = np.unique(effects.categories["summary_line"], return_index=True)
    spending = (effects.categories["summary_line"][:, None] == lines) * effects.weights[0][:, None]
    sensitivity = 100 * effects.of_categories @ ratio(spending, spending.sum(axis=0))
    labels = {"summary_line": lines, "summary_name": effects.categories["summary_name"][firsts]}
    first, last = (np.datetime64(as_date(day), "M") for day in (changes[0], changes[-1]))
    if (last - first).astype(int) * len(scenario.measures + scenario.shocks) > MAX_MEASURE_MONTHS:
        raise past_limit(scenario.name, MAX_MEASURE_MONTHS, "months times measures")
    n_passed = 0
    shocks: dict[str, Array] = {}
    for month in np.arange(first, last + 1):
        day = min(day_number((month + 1).item()) - 1, horizon)
        if n_passed < (n_passed := sum(change <= day for change in changes)):
            lapsed = {measure: np.zeros_like(shock) for measure, shock in shocks.items()}
            shocks = lapsed | evaluation.shocks_by_measure(day)
        for measure, shock in shocks.items():
            for markup, direct, indirect in zip(MARKUPS, *(shock @ sensitivity), strict=True):
                columns = {
                    "direct_pct": direct,
                    "indirect_pct": indirect,
                    "total_pct": direct + indirect,
                }
                yield month.item(), markup, measure, labels | columns
