"""Direct forecasts of inflation and their accuracy: section 4.2 of Barbiero and Stein.

Arrays run over the same T months and hold NaN where there is no value.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import lagged
from analytics.leontief import Array

HORIZONS = (1, 3, 6, 12)
_OWN_LAGS = 12


@dataclass(frozen=True)
class Equation:
    """Row t holds what is known in month t, and the inflation of month t + h."""

    regressors: Array  # (T, K)
    outcome: Array  # (T,)
    horizon: int

    @property
    def is_complete(self) -> NDArray[np.bool_]:
        return np.isfinite(self.regressors).all(axis=1) & np.isfinite(self.outcome)


def equation(inflation: Array, horizon: int, index_change: Array | None = None) -> Equation:
    """Equation 13: pi_{t+h} = a + b dz_t + sum_{j=0..11} a_j pi_{t-j}. Without dz, equation 14."""
    columns = [np.ones(len(inflation)), *(lagged(inflation, lag) for lag in range(_OWN_LAGS))]
    columns += [] if index_change is None else [index_change]
    return Equation(np.column_stack(columns), lagged(inflation, -horizon), horizon)


def trailing_mean(inflation: Array) -> Array:
    """The naive forecast for any horizon: the mean of the latest 12 months."""
    return np.mean([lagged(inflation, lag) for lag in range(_OWN_LAGS)], axis=0)


def history(sample: NDArray[np.bool_], horizon: int) -> Array:
    """For each month, the number of rows of `sample` whose outcome is known by then."""
    return lagged(np.cumsum(sample).astype(float), horizon, fill=0)


def recursive_forecasts(
    model: Equation, sample: NDArray[np.bool_], origins: NDArray[np.bool_]
) -> Array:
    """The forecast made in each of `origins`, from the rows of `sample` with s + h <= t."""
    forecasts = np.full(len(sample), np.nan)
    regressors, outcome = model.regressors[sample], model.outcome[sample]
    known = history(sample, model.horizon).astype(int)
    for origin in np.flatnonzero(origins):
        coefficients = np.linalg.lstsq(regressors[: known[origin]], outcome[: known[origin]])[0]
        forecasts[origin] = model.regressors[origin] @ coefficients
    return forecasts


def r_squared(model: Equation, sample: NDArray[np.bool_]) -> float:
    regressors, outcome = model.regressors[sample], model.outcome[sample]
    residuals = outcome - regressors @ np.linalg.lstsq(regressors, outcome)[0]
    return float(1 - residuals.var() / outcome.var())


def diebold_mariano(errors: Array, rival_errors: Array, horizon: int) -> tuple[float, float]:
    """The statistic, negative if `errors` are the smaller, and its two-sided p-value.

    d = e^2 - e_rival^2, and DM = c mean(d) / sqrt(V / n). V is the Bartlett (Newey-West) variance
    of d with h - 1 lags, and c the small-sample factor of Harvey, Leybourne and Newbold (1997),
    who take p from Student's t.
    """
    from scipy.special import stdtr

    loss = errors**2 - rival_errors**2
    n, mean = int(np.isfinite(loss).sum()), np.nanmean(loss)
    centred = np.nan_to_num(loss - mean)  # a month without a forecast adds to no covariance
    variance = centred @ centred / n
    for lag in range(1, horizon):
        variance += 2 * (1 - lag / horizon) * (centred[lag:] @ centred[:-lag]) / n
    factor = np.sqrt((n + 1 - 2 * horizon + horizon * (horizon - 1) / n) / n)
    statistic = float(factor * mean / np.sqrt(variance / n))
    return statistic, float(2 * stdtr(n - 1, -abs(statistic)))
