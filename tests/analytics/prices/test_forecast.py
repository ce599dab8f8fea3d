from datetime import date

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm
from dieboldmariano import dm_test
from polars.testing import assert_frame_equal
from statsmodels.tools.eval_measures import rmse

from analytics.prices import forecast
from warehouse.sample.prices import IMPORT_PRICE_EFFECT

FORECASTS = ["marts.inflation_forecast", "marts.forecast_evaluation"]
FROM_PRICES = ["marts.import_price_map", "staging.import_price_effect", *FORECASTS]


def table(connection, name):
    return connection.sql(f"from marts.{name} order by all").pl()


@pytest.fixture
def design(sample):
    """Equation 13's columns at a horizon of `h`, built apart from the model."""
    rows = (
        sample.sql(
            """select month, 100 * ln(value / lag(value) over (order by month)) as inflation,
            100 * ln(1 + change_pct / 100) as z
        from (from core.consumer_price where series_id = 'DPCCRG')
        left join (from marts.import_price_index where markup = 'constant_percent' and scope = 'core') using (month)
        where month < '2025-10-01' order by month"""
        )
        .df()
        .set_index("month")
    )
    lags = {f"lag{lag}": rows["inflation"].shift(lag) for lag in range(12)}
    return lambda h: sm.add_constant(rows[["z"]].assign(**lags, y=rows["inflation"].shift(-h)))


@pytest.mark.parametrize("horizon", [1, 12])
def test_a_forecast_equals_statsmodels_on_what_was_known(sample, design, horizon):
    # The quarterly series of 2006 and 2007 is interpolated in the index, but not for forecasts.
    rows = design(horizon)
    observed = (
        sample.sql(
            "select month, 100 * ln(1 + observed_change_pct / 100) as z from staging.import_price_effect where markup = 'constant_percent' and scope = 'core'"
        )
        .df()
        .set_index("month")["z"]
    )
    assert rows.loc["2008-02-01":, "z"].to_numpy() == pytest.approx(
        observed["2008-02-01":"2025-09-01"].to_numpy()
    )
    rows = rows.assign(z=observed)[:"2015-06-01"]
    known = rows[:-horizon].dropna()
    fit = sm.OLS(known["y"], known.drop(columns="y")).fit()

    [ours] = (
        table(sample, "inflation_forecast")
        .filter(month=date(2015, 6, 1), horizon_months=horizon)
        .to_dicts()
    )

    assert ours["forecast_pct"] == pytest.approx(fit.predict(rows.drop(columns="y")[-1:]).item())
    assert ours["actual_pct"] == pytest.approx(rows["y"].iloc[-1])
    assert ours["n_obs"] == len(known)


def test_the_planted_effect_shows_at_one_month_alone(sample, design):
    rows = design(1).dropna()
    full, short = (sm.OLS(rows["y"], rows.drop(columns=out)).fit() for out in ("y", ["y", "z"]))
    scores = table(sample, "forecast_evaluation")
    assert full.params["z"] == pytest.approx(IMPORT_PRICE_EFFECT, abs=0.01)
    assert scores["additional_r2"][0] == pytest.approx(full.rsquared - short.rsquared, abs=0.005)
    assert (scores["dm_p_value"] < 0.01).to_list() == [True, False, False, False]
    assert scores["first_month"].unique().to_list() == [date(2012, 1, 1)]


@pytest.mark.parametrize("horizon", forecast.HORIZONS)
def test_table_1_equals_a_published_diebold_mariano(sample, horizon):
    rows = table(sample, "inflation_forecast").filter(horizon_months=horizon).drop_nulls()
    actual, ours, bls = rows.select("actual_pct", "forecast_pct", "bls_index_forecast_pct")
    theirs = dm_test(list(actual), list(ours), list(bls), h=horizon, variance_estimator="bartlett")
    [score] = table(sample, "forecast_evaluation").filter(horizon_months=horizon).to_dicts()
    assert (score["dm_statistic"], score["dm_p_value"]) == pytest.approx(theirs, abs=1e-7)
    assert score["rmse_ratio"] == pytest.approx(
        np.linalg.norm(actual - ours) / np.linalg.norm(actual - bls)
    )
    assert score["n_forecasts"] == rows.height


def test_later_prices_never_change_an_earlier_forecast(rerun):
    """The last month is missing in one series, whose interpolation would bring in the next."""
    hole = "delete from core.import_price where series_id = 'EIUIZ315' and month = '2016-06-01';"
    later = """update core.import_price set value = value * (1 + hash(month, series_id) % 50 / 100) where month > '2016-06-01';
        update core.consumer_price set value = value * (1 + hash(month) % 3 / 100) where month > '2016-06-01'"""
    before, after = (
        table(rerun(FROM_PRICES, change).connection, "inflation_forecast").drop("actual_pct")
        for change in (hole, hole + later)
    )
    earlier = pl.col("month") <= date(2016, 6, 1)
    assert before.filter(month=date(2016, 6, 1)).height == 4
    assert_frame_equal(before.filter(earlier), after.filter(earlier), rel_tol=1e-9)
    assert not before.filter(~earlier).equals(after.filter(~earlier))


@pytest.mark.parametrize(
    ("change", "reason", "has_forecasts"),
    [
        (
            "delete from staging.import_price_effect where year(month) < 2024",
            "No forecast could",
            False,
        ),
        ("delete from staging.import_price_effect where year(month) < 2021", "needs 24", True),
        ("delete from core.import_price where series_id = 'EIUIREXFDFLS'", "EIUIREXFDFLS", True),
    ],
)
def test_a_thin_sample_gives_a_reason_and_no_number(rerun, change, reason, has_forecasts):
    build = rerun(FORECASTS, change)
    scores = table(build.connection, "forecast_evaluation")
    assert scores["reason"].str.contains(reason).fill_null(False).all()
    assert scores["rmse_ratio"].null_count() == scores["dm_p_value"].null_count() == 4
    assert bool(build.states["marts.inflation_forecast"].n_rows) == has_forecasts


def test_the_latest_forecast_looks_past_the_data(sample):
    latest = table(sample, "inflation_forecast").filter("is_latest", horizon_months=3)
    assert latest.select("month", "target_month", "actual_pct").rows() == [
        (date(2025, 12, 1), date(2026, 3, 1), None)
    ]


def test_the_benchmark_is_the_years_change_in_prices_spread_over_12_months(sample):
    [(expected,)] = sample.sql(
        """select 100 / 12 * ln(arg_max(value, month) / arg_min(value, month)) from core.consumer_price
        where series_id = 'DPCCRG' and month between '2014-06-01' and '2015-06-01'"""
    ).fetchall()
    rows = table(sample, "inflation_forecast").filter(horizon_months=6).drop_nulls("actual_pct")
    actual, ours, mean = rows.select("actual_pct", "forecast_pct", "trailing_mean_forecast_pct")
    assert mean.filter(rows["month"] == date(2015, 6, 1)).item() == pytest.approx(expected)
    score = table(sample, "forecast_evaluation").filter(horizon_months=6)["rmse_ratio_to_mean"]
    assert score.item() == pytest.approx(rmse(actual, ours) / rmse(actual, mean))


def test_a_latest_forecast_that_is_older_than_core_prices_is_flagged(sample, rerun):
    assert not table(sample, "inflation_forecast")["is_stale"].any()
    build = rerun(FORECASTS, "delete from staging.import_price_effect where month > '2025-07-01'")
    stale = table(build.connection, "inflation_forecast").filter("is_stale")
    assert stale.select("month", "is_latest").rows() == [(date(2025, 7, 1), True)] * 4
