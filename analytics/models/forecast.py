"""Forecasts of core inflation from import prices, and table 1."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from analytics.arrays import calendar, log_change, to_grid
from analytics.leontief import Array
from analytics.prices import forecast
from transforms.model import Context, NotBuilt, model
from transforms.series_codes import CORE_PRICES, IMPORTS_LESS_FOOD_AND_FUELS
from transforms.settings.prices import FIRST_ORIGIN, MIN_FORECASTS, MIN_HISTORY, as_month

_INPUTS = ["core.consumer_price", "core.import_price", "staging.import_price_effect"]
_SETTINGS = (FIRST_ORIGIN, MIN_HISTORY, MIN_FORECASTS)
_HORIZON = "horizon_months integer: How many months ahead the forecast looks."
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Contest:
    """One horizon's four forecasts and their outcome, by the month in which they are made."""

    horizon: int
    months: pl.Series
    ours: Array
    bls: Array
    own_lags: Array
    trailing_mean: Array
    actual: Array
    history: Array
    n_obs: int
    additional_r2: float | None


def _contests(context: Context) -> list[Contest]:
    core = context.frame(
        "select month, value from core.consumer_price where series_id = ? order by month",
        [CORE_PRICES],
    )
    if core.is_empty():
        raise NotBuilt("monthly core PCE prices (BEA's NipaDataM.txt, or PCEPILFE from FRED)")
    # An interpolated price is known only once its gap has closed, so none is used here.
    index = context.frame(
        """
        select month, 100 * ln(1 + observed_change_pct / 100) as value
        from staging.import_price_effect where markup = 'constant_percent' and scope = 'core'
        """
    )
    rival = context.frame(
        "select month, value from core.import_price where series_id = ?",
        [IMPORTS_LESS_FOOD_AND_FUELS],
    )
    months = calendar(core["month"][0], core["month"][-1])
    prices, ours, rival_prices = (
        to_grid(rows, "value", np.nan, month=months.to_list()) for rows in (core, index, rival)
    )
    inflation, bls = 100 * log_change(prices), 100 * log_change(rival_prices)
    has_started = (months >= as_month(context.setting(FIRST_ORIGIN))).to_numpy()
    least = context.setting(MIN_HISTORY)

    def contest(horizon: int) -> Contest:
        with_ours, with_bls, without = (
            forecast.equation(inflation, horizon, change) for change in (ours, bls, None)
        )
        whole = with_ours.is_complete
        # The equations share their months, so that they differ in the index alone.
        shared = whole & with_bls.is_complete if rival.height else whole
        history = forecast.history(shared, horizon)
        origins = has_started & (history >= least) & np.isfinite(with_ours.regressors).all(axis=1)
        can_fit = whole.sum() >= least and with_ours.outcome[whole].std() > _ROUNDING
        return Contest(
            horizon,
            months,
            ours=forecast.recursive_forecasts(with_ours, shared, origins),
            bls=forecast.recursive_forecasts(with_bls, shared, origins & (rival.height > 0)),
            own_lags=forecast.recursive_forecasts(without, shared, origins),
            trailing_mean=forecast.trailing_mean(inflation),
            actual=with_ours.outcome,
            history=history,
            n_obs=int(shared.sum()),
            additional_r2=forecast.r_squared(with_ours, whole) - forecast.r_squared(without, whole)
            if can_fit
            else None,
        )

    return [contest(horizon) for horizon in forecast.HORIZONS]


@model(
    "marts.inflation_forecast",
    grain="""One row per month and horizon: the forecast of one later month's core PCE inflation
        (the log change on the month before), made from the prices known in that month.""",
    key=["month", "horizon_months"],
    columns=[
        "month: The month in which the forecast is made.",
        _HORIZON,
        "target_month date: The month whose inflation is forecast.",
        "forecast_pct double: Equation 13 with the consumption-weighted import price index.",
        "bls_index_forecast_pct double null: Equation 13 with BLS's index less food and fuels.",
        "no_index_forecast_pct double: Equation 14, from past inflation alone.",
        "actual_pct double null: The inflation that followed; null until it is known.",
        "n_obs integer: Months on which the equations were estimated.",
        "is_latest boolean: Whether this is the horizon's latest forecast.",
        """trailing_mean_forecast_pct double: The benchmark, which needs no model: mean inflation in
            the 12 months to `month`.""",
        """is_stale boolean: Whether it is the latest forecast although core prices go on past its
            month, because import prices end earlier.""",
    ],
    inputs=_INPUTS,
    settings=_SETTINGS,
)
def inflation_forecast(context: Context) -> pl.DataFrame:
    contests = context.once(_contests)
    rows = pl.concat(
        pl.DataFrame(
            {
                "month": each.months,
                "horizon_months": each.horizon,
                "target_month": each.months.dt.offset_by(f"{each.horizon}mo"),
                "forecast_pct": each.ours,
                "bls_index_forecast_pct": each.bls,
                "no_index_forecast_pct": each.own_lags,
                "trailing_mean_forecast_pct": each.trailing_mean,
                "actual_pct": each.actual,
                "n_obs": each.history,
            },
            nan_to_null=True,
        ).drop_nulls("forecast_pct")
        for each in contests
    )
    if rows.is_empty():
        raise NotBuilt(
            f"more than {context.setting(MIN_HISTORY)} months (forecast.min_history) with both "
            f"import prices and core PCE prices, reaching {context.setting(FIRST_ORIGIN)} or later"
        )
    month = pl.col("month")
    is_latest = month == month.max().over("horizon_months")
    is_stale = is_latest & (month < contests[0].months.max())
    return rows.with_columns(is_latest=is_latest, is_stale=is_stale)


@model(
    "marts.forecast_evaluation",
    grain="""One row per horizon: how well the consumption-weighted import price index forecasts
        core PCE inflation (table 1).""",
    key=["horizon_months"],
    columns=[
        _HORIZON,
        "additional_r2 double null (fraction): R2 of equation 13 less that of 14, on all months.",
        "rmse_ratio double null (ratio): Its RMSE over that with BLS's index less food and fuels.",
        "dm_statistic double null: Diebold-Mariano statistic; negative where ours does better.",
        "dm_p_value double null: Its two-sided p-value.",
        "n_forecasts integer: Pairs of forecasts whose outcome is known.",
        "first_month date null: When the first of them was made.",
        "last_month date null: When the last was made.",
        "reason text null: Why the comparison is null, where it is.",
        """rmse_ratio_to_mean double null (ratio): Its RMSE over that of the trailing 12-month mean,
            on all forecasts with a known outcome, however few. Above 1 the mean does better.""",
    ],
    inputs=_INPUTS,
    settings=_SETTINGS,
)
def forecast_evaluation(context: Context) -> pl.DataFrame:
    return pl.DataFrame([_evaluation(each, context) for each in context.once(_contests)])


def _evaluation(contest: Contest, context: Context) -> dict[str, object]:
    is_paired = np.isfinite(contest.ours + contest.bls + contest.actual)
    ours, bls = (
        np.where(is_paired, contest.actual - each, np.nan) for each in (contest.ours, contest.bls)
    )
    made = contest.months.filter(is_paired)
    ratio = statistic = p_value = reason = None
    if not np.isfinite(contest.ours).any():
        reason = (
            f"No forecast could be made: {contest.n_obs} months have import prices and core "
            f"inflation, and each forecast from {context.setting(FIRST_ORIGIN)} on needs "
            f"{context.setting(MIN_HISTORY)} earlier ones (forecast.min_history)."
        )
    elif not np.isfinite(contest.bls).any():
        reason = f"BLS's index less food and fuels ({IMPORTS_LESS_FOOD_AND_FUELS}) is missing."
    elif len(made) < context.setting(MIN_FORECASTS):
        reason = (
            f"Only {len(made)} forecasts have a known outcome, and the comparison needs "
            f"{context.setting(MIN_FORECASTS)} (forecast.min_forecasts)."
        )
    elif np.nanmax(np.abs(ours - bls)) < _ROUNDING:
        reason = "The two indexes give the same forecasts."
    else:
        ratio = float(np.sqrt(np.nanmean(ours**2) / np.nanmean(bls**2)))
        statistic, p_value = forecast.diebold_mariano(ours, bls, contest.horizon)
    return {
        "horizon_months": contest.horizon,
        "additional_r2": contest.additional_r2,
        "rmse_ratio": ratio,
        "dm_statistic": statistic,
        "dm_p_value": p_value,
        "n_forecasts": len(made),
        "first_month": made.min(),
        "last_month": made.max(),
        "reason": reason,
        "rmse_ratio_to_mean": _against_the_mean(contest),
    }


def _against_the_mean(contest: Contest) -> float | None:
    known = np.isfinite(contest.ours + contest.actual)
    ours, mean = (
        np.linalg.norm((contest.actual - each)[known])
        for each in (contest.ours, contest.trailing_mean)
    )
    return float(ours / mean) if mean > _ROUNDING else None
