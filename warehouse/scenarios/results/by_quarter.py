"""One scenario's path by quarter, with the columns of `marts.scenario_by_quarter`."""

from collections.abc import Iterator

import numpy as np

from analytics.lags.path import arriving_by_quarter
from analytics.leontief import one_blas_thread
from transforms.columns import MARKUPS, SCOPES
from warehouse.scenarios.data.effects import CASES
from warehouse.scenarios.data.timing import Timing
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.breakdowns import Columns, mart_rows
from warehouse.scenarios.results.rows import Rows


def by_quarter(evaluation: Evaluation) -> Rows:
    note = f"{evaluation.store.once(Timing).note} Every measure counts from quarter 1."
    with one_blas_thread():
        return mart_rows(evaluation, quarters(evaluation), [note])


def quarters(evaluation: Evaluation) -> Iterator[tuple[str, str, Columns]]:
    effects, timing = evaluation.effects, evaluation.store.once(Timing)
    long_run = effects.of_commodities.sum(axis=0) @ evaluation.shock
    for markup in MARKUPS:
        paths = 100 * arriving_by_quarter(
            effects.system(markup), timing.lags, evaluation.shock, effects.weights
        )
        for scope, direct, indirect in zip(SCOPES, *paths, strict=True):
            total = direct + indirect
            columns = {
                "quarter": np.arange(1, len(total) + 1),
                "direct_pp": direct,
                "indirect_pp": indirect,
                "total_pp": total,
                "cumulative_pp": total.cumsum(),
                "long_run_pp": np.full(len(total), long_run[CASES.index((markup, scope))]),
                "lag_basis": np.full(len(total), timing.basis, object),
            }
            yield markup, scope, columns
