"""Pass-through from one month's cross-section of E categories."""

from dataclasses import dataclass

import numpy as np

from analytics.leontief import Array
from analytics.regression import Fit, NotEstimable, clustered_least_squares

SLOPE = "slope"
_FEWEST_CATEGORIES = 5


@dataclass(frozen=True)
class Slope:
    fit: Fit  # with errors that are robust to heteroskedasticity
    without_each: Array  # the slope when that category is left out; NaN if it was never in, (E,)


def cross_section(excess: Array, effect: Array, weights: Array) -> Slope:
    """excess_i = a + b effect_i, by least squares with positive `weights`. Each array is (E,)."""
    is_in = np.isfinite(excess + effect)
    if is_in.sum() < _FEWEST_CATEGORIES:
        raise NotEstimable("it has too few categories")
    root = np.sqrt(np.where(is_in, weights, np.nan))
    fit = clustered_least_squares(
        root * excess,
        {"constant": root, SLOPE: root * effect},
        clusters=np.arange(len(excess)),
        intercept=False,
    )
    if SLOPE not in fit.estimates:
        raise NotEstimable("the predicted effect does not vary")

    def others(values: Array) -> Array:
        return np.nansum(root**2 * values) - root**2 * values

    total, x, y = others(np.ones(len(excess))), others(effect), others(excess)
    covariance, variance = others(effect * excess) - x * y / total, others(effect**2) - x**2 / total
    return Slope(fit, covariance / np.where(variance > 0, variance, np.nan))
