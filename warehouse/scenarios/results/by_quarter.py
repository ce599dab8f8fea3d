"""One scenario's path by quarter, with the columns of `marts.scenario_by_quarter`."""

import duckdb
import polars as pl

from analytics.leontief import one_blas_thread
from analytics.models.reading.lags import Shock, scenario_quarters
from analytics.models.scenario_by_quarter import scenario_by_quarter
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.rows import Rows


def by_quarter(evaluation: Evaluation) -> Rows:
    store, scenario, coverage = evaluation.store, evaluation.scenario, evaluation.coverage
    shock = Shock(
        scenario.name,
        coverage.io_year,
        coverage.trade_year,
        coverage.is_partial,
        scenario.markup_elasticity,
        evaluation.price_shock,
    )
    with store.connection() as connection, one_blas_thread():
        frames = scenario_quarters(
            lambda sql: connection.execute(sql).pl(), [shock], store.retail_cost
        )
        path = pl.concat(frames).select(field.name for field in scenario_by_quarter.table.fields)
        return Rows(path.columns, path.rows(), [_timing_note(connection)])


def _timing_note(connection: duckdb.DuckDBPyConnection) -> str:
    [(producer, retail, n_estimated, n_commodities)] = connection.execute(
        """
        with weights as (
            select commodity_code, is_goods, stage, basis, list(weight order by lag) as weights
            from core.lag_weight
            inner join core.commodity using (commodity_code)
            group by all
        )
        select
            any_value(weights) filter (stage = 'producer' and basis = 'assumed'),
            any_value(weights) filter (stage = 'retail' and is_goods),
            count(*) filter (basis = 'estimated'),
            count(distinct commodity_code)
        from weights
        """
    ).fetchall()
    producer, retail = (
        ", ".join(f"{part:.0%}" for part in each or []) for each in (producer, retail)
    )
    return (
        f"The timing is an assumption: by quarter, producers pass on {producer} of a cost change, "
        f"and sellers of goods {retail} (settings under [lags]). Producers' lags are estimated for "
        f"{n_estimated} of {n_commodities} commodities. Every measure counts from quarter 1."
    )
