"""Settings of the quarterly path, after Cagan (1980)."""

import math

from transforms.settings import Setting

_MOST_QUARTERS = 12


def _weights_fault(weights: list[float]) -> str | None:
    are_shares = all(type(weight) in (int, float) and 0 <= weight <= 1 for weight in weights)
    if are_shares and len(weights) <= _MOST_QUARTERS and math.isclose(sum(weights), 1):
        return None
    return f"must be up to {_MOST_QUARTERS} fractions that sum to 1, such as [0.5, 0.3, 0.2]"


WORLD_TRADED_SHARE = Setting(
    "lags.world_traded_share",
    0.2,
    "A good is world-traded when imports plus exports are at least this fraction of its supply.",
    bounds=(0, 1),
)
PRODUCER_WEIGHTS = Setting(
    "lags.producer_weights",
    [0.5, 0.3, 0.2],
    "An assumption, for producers without an estimate: the parts of a cost change that reach "
    "their price in the same quarter, the next, and so on. Left at its default, it gives way to "
    "the pooled estimate.",
    check=_weights_fault,
)
RETAIL_WEIGHTS = Setting(
    "lags.retail_weights",
    [0.5, 0.3, 0.2],
    "An assumption: the same for the step from a good's border or factory price to its shop price.",
    check=_weights_fault,
)
FAST_RETAIL_WEIGHTS = Setting(
    "lags.fast_retail_weights",
    [1.0],
    "The retail step of the tracker's fast path.",
    check=_weights_fault,
)
SLOW_RETAIL_WEIGHTS = Setting(
    "lags.slow_retail_weights",
    [0.2, 0.2, 0.2, 0.2, 0.2],
    "The retail step of the tracker's slow path.",
    check=_weights_fault,
)
USE_ESTIMATES = Setting(
    "lags.use_estimates",
    True,
    "Whether usable estimates from producer prices replace producers' assumed lags.",
)
