"""Lag weights from price series: the constrained regression of section 2 of Cagan (1980)."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import lagged
from analytics.leontief import Array, ratio
from analytics.regression import Fit, NotEstimable, clustered_least_squares

FEWEST_PERIODS = 16


@dataclass(frozen=True)
class LagFit:
    weights: Array  # f, (K,): they sum to 1
    std_errors: Array  # robust to heteroskedasticity, and clustered by period, (K,)
    n_obs: int
    residual_size: float  # the residuals' standard deviation


def fit_lags(prices: Array, costs: Array, wage_costs: Array, n_lags: int) -> LagFit | None:
    """dp_t - dw_t = c + sum_k f_k dm_t-k, subject to sum_k f_k = 1.

    The three series are changes over successive periods, NaN where unknown. `costs` and
    `wage_costs` are already multiplied by their shares of shipments, which fixes the coefficient
    on wages and the sum of those on materials. None if too few periods are complete.

    Series of shape (T,) are one producer's. Those of shape (P, T) are pooled: the producers share
    the weights, and each has its own constant.
    """
    outcome = np.atleast_2d(prices - wage_costs)
    by_lag = np.array([lagged(np.atleast_2d(costs), lag) for lag in range(n_lags)])
    if np.isfinite(outcome + by_lag.sum(axis=0)).sum() < FEWEST_PERIODS:
        return None
    try:
        fit = _without_last_lag(outcome, by_lag)
        # The last weight's error comes from leaving out the first instead; with two they are one.
        reverse = fit if n_lags == 2 else _without_last_lag(outcome, by_lag[::-1])
    except NotEstimable:
        return None
    free = list(fit.estimates.values())
    if len(free) < n_lags - 1:
        return None
    weights = np.array([*free, 1 - sum(free)])
    std_errors = np.array([*fit.std_errors.values(), reverse.std_errors["0"]])
    residuals = outcome - np.tensordot(weights, by_lag, axes=1)
    return LagFit(weights, std_errors, fit.n_obs, float(np.nanstd(residuals)))


def _without_last_lag(outcome: Array, by_lag: Array) -> Fit:
    """Putting f_K = 1 - the other weights into the equation leaves an ordinary regression."""
    *others, last = by_lag.reshape(len(by_lag), -1)
    terms = {str(lag): costs - last for lag, costs in enumerate(others)}
    producer, period = np.indices(outcome.shape).reshape(2, -1)
    effects = [producer] if len(outcome) > 1 else []
    return clustered_least_squares(outcome.ravel() - last, terms, clusters=period, effects=effects)


def input_price_changes(changes: Array, weights: Array) -> tuple[Array, Array]:
    """Appendix A: the weighted mean of the inputs' price changes, and the weight it covers. (T,)

    `changes` is (T, N) and `weights` (N,). The weight of an input without a price is absorbed by
    the others.
    """
    covered = ~np.isnan(changes) @ weights
    return ratio(np.nan_to_num(changes) @ weights, covered, otherwise=np.nan), covered
